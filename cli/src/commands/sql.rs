//! `evenload sql`.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use anyhow::Result;
use evenload_coordinator::{Column, ColumnKind, QueryEvent, Store};
use evenload_report::{spreadsheet_text, visible};
use serde_json::Value;

use crate::database::DatabaseArgs;
use crate::table;

#[derive(clap::Args)]
#[command(after_help = "\
The views are results, cell_summary, combined_optimal, contradictions, campaigns, instances, tasks,
attempts and workers, among others. `evenload database` gives psql and pandas the same access.

Examples:
  evenload sql \"select method, count(*) from results where status = 'optimal' group by 1\"
  evenload sql 'select * from combined_optimal' --format csv > all.csv")]
pub(crate) struct Args {
    /// One SQL statement, or `-` to read it from standard input
    #[arg(allow_hyphen_values = true)]
    query: String,

    /// How to print the rows
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    database: DatabaseArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Aligned columns
    #[value(alias = "table")]
    Text,
    /// With a header. Null is an empty field, and text that a spreadsheet would run gets a leading '
    Csv,
    /// An object a line
    Json,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let query = if args.query == "-" { io::read_to_string(io::stdin())? } else { args.query };
    args.database.with_store(async |store| match args.format {
        Format::Text => print_text(store, &query).await,
        Format::Csv => print_csv(store, &query).await,
        Format::Json => print_json(store, &query).await,
    })
}

/// Calls `on_line` with the headings and then with each row. `guard` keeps users' text from being more.
async fn lines(
    store: &Store,
    query: &str,
    guard: fn(&str) -> Cow<'_, str>,
    mut on_line: impl FnMut(Vec<Cow<'_, str>>) -> Result<()>,
) -> Result<()> {
    let mut columns = Vec::new();
    let on_event = |event: QueryEvent<'_>| match event {
        QueryEvent::Columns(described) => {
            columns = described;
            on_line(columns.iter().map(|column| guard(&column.name)).collect())
        }
        QueryEvent::Row(values) => {
            let cells = values.into_iter().zip(&columns).map(|(value, column)| match (value, column.kind) {
                (Some("t"), ColumnKind::Boolean) => "true".into(),
                (Some("f"), ColumnKind::Boolean) => "false".into(),
                (Some(text), ColumnKind::Text) => guard(text),
                _ => value.unwrap_or_default().into(),
            });
            on_line(cells.collect())
        }
    };
    store.query(query, on_event).await
}

async fn print_text(store: &Store, query: &str) -> Result<()> {
    let mut all: Vec<Vec<String>> = Vec::new();
    let keep = |line: Vec<Cow<'_, str>>| {
        all.push(line.into_iter().map(Cow::into_owned).collect());
        Ok(())
    };
    lines(store, query, visible, keep).await?;
    Ok(table::write(io::stdout(), &all[0], &all[1..])?)
}

async fn print_csv(store: &Store, query: &str) -> Result<()> {
    let mut out = csv::Writer::from_writer(io::stdout());
    lines(store, query, spreadsheet_text, |line| {
        Ok(out.write_record(line.iter().map(|cell| cell.as_bytes()))?)
    })
    .await?;
    Ok(out.flush()?)
}

async fn print_json(store: &Store, query: &str) -> Result<()> {
    let (mut out, mut columns) = (BufWriter::new(io::stdout()), Vec::new());
    let on_event = |event: QueryEvent<'_>| -> Result<()> {
        match event {
            QueryEvent::Columns(described) => columns = described,
            QueryEvent::Row(values) => {
                let members: Vec<_> = columns.iter().zip(values).map(json_member).collect();
                writeln!(out, "{{{}}}", members.join(","))?;
            }
        }
        Ok(())
    };
    store.query(query, on_event).await?;
    Ok(out.flush()?)
}

/// Numbers keep Postgres's digits, since a sum of squares may not fit in a float.
fn json_member((column, value): (&Column, Option<&str>)) -> String {
    let is_finite = |text: &str| !text.contains("NaN") && !text.contains("Infinity");
    let value = match (value, column.kind) {
        (None, _) => "null".to_owned(),
        (Some(text), ColumnKind::Boolean) => (text == "t").to_string(),
        (Some(text), ColumnKind::Number) if is_finite(text) => text.to_owned(),
        (Some(text), ColumnKind::NumberArray) if is_finite(text) && text.starts_with('{') => {
            text.replace('{', "[").replace('}', "]").replace("NULL", "null")
        }
        (Some(text), ColumnKind::Json) => text.replace(['\n', '\r'], " "),
        (Some(text), _) => Value::from(text).to_string(),
    };
    format!("{}:{value}", Value::from(column.name.as_str()))
}
