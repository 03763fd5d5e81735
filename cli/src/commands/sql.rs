//! `evenload sql`.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use anyhow::Result;
use evenload_coordinator::Asker;
use evenload_proto::v1::{self, Column, ColumnKind};
use evenload_report::{spreadsheet_text, visible};
use serde_json::Value;

use crate::remote::{ManageArgs, only_by_flag, refused};
use crate::table;

#[derive(clap::Args)]
#[command(
    mut_args(only_by_flag),
    after_help = "\
The views are results, cell_summary, combined_optimal, contradictions, campaigns, instances, tasks,
attempts and workers, among others. `evenload database` gives psql and pandas the same access.
With --coordinator, the query must be a SELECT on these views, and may take five minutes.

Examples:
  evenload sql \"select method, count(*) from results where status = 'optimal' group by 1\"
  evenload sql 'select * from combined_optimal' --format csv > all.csv"
)]
pub(crate) struct Args {
    /// One SQL statement, or `-` to read it from standard input
    #[arg(allow_hyphen_values = true)]
    query: String,

    /// How to print the rows
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    manage: ManageArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Aligned columns
    #[value(alias = "table")]
    Text,
    /// CSV with a header. Null is an empty field, and text that a spreadsheet would run as a formula gets a
    /// leading '
    Csv,
    /// A JSON object for each row, one on each line
    Json,
}

pub(crate) fn run(mut args: Args) -> Result<()> {
    if args.query == "-" {
        args.query = io::read_to_string(io::stdin())?;
    }
    match args.format {
        Format::Text => print_text(&args),
        Format::Csv => print_csv(&args),
        Format::Json => print_json(&args),
    }
}

/// Runs the query, and calls `on_part` with each part of its result.
fn parts(args: &Args, mut on_part: impl FnMut(v1::QueryResponse) -> Result<()>) -> Result<()> {
    let sql = args.query.clone();
    match args.manage.direct() {
        Some(database) => database.with_store(async |store| {
            let mut parts = store.query(sql, Asker::Local);
            while let Some(part) = parts.recv().await {
                on_part(part?)?;
            }
            Ok(())
        }),
        None => args.manage.with_client(async |client| {
            let mut parts = client.query(v1::QueryRequest { sql }).await.map_err(refused)?.into_inner();
            while let Some(part) = parts.message().await.map_err(refused)? {
                on_part(part)?;
            }
            Ok(())
        }),
    }
}

/// Calls `on_line` with the headings and then with each row. `guard` keeps users' text from being more.
fn lines(
    args: &Args,
    guard: fn(&str) -> Cow<'_, str>,
    mut on_line: impl FnMut(Vec<Cow<'_, str>>) -> Result<()>,
) -> Result<()> {
    let mut columns = Vec::new();
    parts(args, |part| {
        if columns.is_empty() {
            columns = part.columns;
            on_line(columns.iter().map(|column| guard(&column.name)).collect())?;
        }
        part.rows.iter().try_for_each(|row| {
            let cells =
                row.values.iter().zip(&columns).map(|(value, column)| match (value.text(), column.kind()) {
                    ("t", ColumnKind::Boolean) => "true".into(),
                    ("f", ColumnKind::Boolean) => "false".into(),
                    (text, ColumnKind::Unspecified) => guard(text),
                    (text, _) => text.into(),
                });
            on_line(cells.collect())
        })
    })
}

fn print_text(args: &Args) -> Result<()> {
    let mut all: Vec<Vec<String>> = Vec::new();
    lines(args, visible, |line| {
        all.push(line.into_iter().map(Cow::into_owned).collect());
        Ok(())
    })?;
    Ok(table::write(io::stdout(), &all[0], &all[1..])?)
}

fn print_csv(args: &Args) -> Result<()> {
    let mut out = csv::Writer::from_writer(io::stdout());
    lines(args, spreadsheet_text, |line| Ok(out.write_record(line.iter().map(|cell| cell.as_bytes()))?))?;
    Ok(out.flush()?)
}

fn print_json(args: &Args) -> Result<()> {
    let (mut out, mut columns) = (BufWriter::new(io::stdout()), Vec::new());
    parts(args, |part| {
        columns.extend(part.columns);
        part.rows.iter().try_for_each(|row| {
            let members: Vec<_> = columns.iter().zip(&row.values).map(json_member).collect();
            Ok(writeln!(out, "{{{}}}", members.join(","))?)
        })
    })?;
    Ok(out.flush()?)
}

/// Numbers keep Postgres's digits, since a sum of squares may not fit in a float.
fn json_member((column, value): (&Column, &v1::Value)) -> String {
    let is_finite = |text: &str| !text.contains("NaN") && !text.contains("Infinity");
    let value = match (value.text.as_deref(), column.kind()) {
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
