//! Many rows in one statement. Each column is bound as one array, beside its name.

use evenload_claims::Values;
use evenload_problem::Schedule;
use sqlx::error::BoxDynError;
use sqlx::postgres::{PgArguments, PgHasArrayType};
use sqlx::{Arguments, Encode, Postgres, Type};

use super::{StoreError, column, saturated};

pub(super) trait Element<'a>: Encode<'a, Postgres> + Type<Postgres> + PgHasArrayType + 'a {}

impl<'a, T: Encode<'a, Postgres> + Type<Postgres> + PgHasArrayType + 'a> Element<'a> for T {}

pub(super) struct Batch<'a, R> {
    rows: &'a [R],
    names: Vec<&'static str>,
    /// In a select list, `unnest` copies no array into a table first, and pads a short one with nulls.
    expressions: Vec<String>,
    arguments: PgArguments,
    failure: Option<BoxDynError>,
}

impl<'a, R> Batch<'a, R> {
    pub(super) fn of(rows: &'a [R]) -> Self {
        Self {
            rows,
            names: Vec::new(),
            expressions: Vec::new(),
            arguments: PgArguments::default(),
            failure: None,
        }
    }

    /// Returns the parameter, such as `$3`.
    fn bind<T: Element<'a>>(&mut self, values: Vec<T>) -> String {
        self.failure = self.failure.take().or(self.arguments.add(values).err());
        format!("${}", self.arguments.len())
    }

    fn push(mut self, name: &'static str, expression: String) -> Self {
        self.names.push(name);
        self.expressions.push(expression);
        self
    }

    pub(super) fn column<T: Element<'a>>(self, name: &'static str, field: impl Fn(&'a R) -> T) -> Self {
        self.nullable(name, |row| Some(field(row)))
    }

    /// The nulls at the column's end are not sent.
    pub(super) fn nullable<T: Element<'a>>(
        mut self,
        name: &'static str,
        field: impl Fn(&'a R) -> Option<T>,
    ) -> Self {
        let mut values = column(self.rows, field);
        values.truncate(values.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        let parameter = self.bind(values);
        self.push(name, format!("unnest({parameter})"))
    }

    /// Casts the last column, which was sent as text.
    pub(super) fn cast(mut self, to: &str) -> Self {
        self.expressions.last_mut().into_iter().for_each(|last| last.extend(["::", to]));
        self
    }

    /// Three columns, for a ΣC², a range and a makespan.
    pub(super) fn values(self, names: [&'static str; 3], field: impl Fn(&'a R) -> Option<Values>) -> Self {
        self.nullable(names[0], |row| Some(field(row)?.sum_squares?.to_string()))
            .cast("numeric")
            .nullable(names[1], |row| field(row)?.range.map(saturated))
            .nullable(names[2], |row| field(row)?.makespan.map(saturated))
    }

    /// The three criteria and `assignment`. Postgres has no ragged arrays, so each assignment is a slice of one.
    pub(super) fn schedule(mut self, field: impl Fn(&'a R) -> Option<&'a Schedule>) -> Self {
        let (mut machines, mut firsts, mut lasts) = (Vec::new(), Vec::new(), Vec::new());
        for schedule in self.rows.iter().map(&field) {
            firsts.push(schedule.map(|_| machines.len() as i32 + 1));
            machines
                .extend(schedule.map_or(&[][..], Schedule::assignment).iter().map(|&machine| machine as i32));
            lasts.push(machines.len() as i32);
        }
        let (machines, firsts, lasts) = (self.bind(machines), self.bind(firsts), self.bind(lasts));
        self.push("assignment", format!("({machines})[unnest({firsts}):unnest({lasts})]"))
            .values(["sum_squares", "range", "makespan"], |row| Some(field(row)?.criteria().into()))
    }

    /// The columns' names as a list, a `SELECT` that gives the rows in that order, and its arguments.
    pub(super) fn finish(self) -> Result<(String, String, PgArguments), StoreError> {
        match self.failure {
            Some(error) => Err(StoreError::Unstorable(error.to_string())),
            None => {
                Ok((self.names.join(", "), format!("SELECT {}", self.expressions.join(", ")), self.arguments))
            }
        }
    }
}
