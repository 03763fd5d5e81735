//! The flags that say how to read instance files, shared by every command that takes them.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use evenload_problem::MAX_MACHINES;
use evenload_problem::input::{
    self, DecimalMark, Encoding, Format, Input, NamePattern, Note, Options, Quantities,
};
use evenload_report::visible;

use crate::rule_args::RuleArgs;

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct InputArgs {
    /// The number of machines, if the file does not give it
    #[arg(long, short = 'm', value_name = "M", help_heading = HEADING)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_MACHINES as u64))]
    machines: Option<usize>,

    /// The files' format. It is needed only if evenload cannot tell it from their content
    #[arg(long, value_name = "FORMAT", help_heading = HEADING, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<Format>()))]
    input_format: Option<Format>,

    /// The sheet of a workbook, as a name or a number counting from 1
    #[arg(long, help_heading = HEADING)]
    sheet: Option<String>,

    /// Round each time to K decimals; without this, nothing is rounded
    #[arg(long, value_name = "K", help_heading = HEADING, value_parser = clap::value_parser!(u32).range(..=30))]
    decimals: Option<u32>,

    /// Read a row of totals as a job, instead of leaving it out
    #[arg(long, help_heading = HEADING)]
    keep_totals: bool,

    /// The column with the times, as a heading or a number counting from 1; in JSON, their key
    #[arg(long, help_heading = HEADING)]
    column: Option<String>,

    /// The column with the jobs' names, as a heading or a number counting from 1
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    name_column: Option<String>,

    /// The column that says how many jobs each row stands for, or `none` to read each row as one job
    /// [default: one headed quantity, qty, copies or demand]
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    quantity_column: Option<String>,

    /// The decimal mark. The other of point and comma then separates thousands
    #[arg(long, value_name = "MARK", help_heading = HEADING, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(DecimalMark::ALL.map(DecimalMark::name))
        .try_map(|name| name.parse::<DecimalMark>()))]
    decimal_mark: Option<DecimalMark>,

    /// The character between cells, or `tab` or `space`
    #[arg(long, value_name = "CHARACTER", help_heading = HEADING, value_parser = delimiter)]
    delimiter: Option<u8>,

    /// The character encoding, such as windows-1251 or shift_jis
    #[arg(long, help_heading = HEADING, value_parser = encoding)]
    encoding: Option<Encoding>,

    /// In folders, read only the files that match, such as '*.txt'; may be repeated
    #[arg(long, value_name = "PATTERN", help_heading = HEADING)]
    include: Vec<NamePattern>,

    /// In folders, leave out the files and folders that match; may be repeated
    #[arg(long, value_name = "PATTERN", help_heading = HEADING)]
    exclude: Vec<NamePattern>,

    #[command(flatten)]
    pub(crate) rules: RuleArgs,
}

const HEADING: &str = "Reading files";

impl InputArgs {
    /// Reads files, folders and `-`, all or nothing. What was skipped or assumed goes to stderr.
    /// One who `finds_machines` also takes instances that have only a capacity.
    pub(crate) fn read(&self, paths: &[PathBuf], finds_machines: bool) -> Result<Input> {
        let (mut all, mut options) = (Input::default(), self.options());
        options.finds_machines = finds_machines;
        for path in paths {
            let input =
                if path == Path::new("-") { read_stdin(&options) } else { input::read_path(path, &options) };
            let input = input.map_err(crate::exit::bad_input)?;
            show_notes(&input.notes);
            all.append(input);
        }
        Ok(all)
    }

    /// Reads a folder a file at a time, and anything else at once. The instances keep their tags.
    pub(crate) fn read_in_parts(
        &self,
        path: &Path,
        each: &mut dyn FnMut(Input) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut options = self.options();
        options.keep_tags = true;
        let read = if path == Path::new("-") {
            read_stdin(&options).map(|input| _ = each(input))
        } else {
            input::read_in_parts(path, &options, each)
        };
        read.map_err(crate::exit::bad_input)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.format = self.input_format;
        options.machines = self.machines;
        options.column.clone_from(&self.column);
        options.name_column.clone_from(&self.name_column);
        options.quantities = match &self.quantity_column {
            None => Quantities::ByHeading,
            Some(column) if column.eq_ignore_ascii_case("none") => Quantities::Ignored,
            Some(column) => Quantities::Column(column.clone()),
        };
        options.decimal_mark = self.decimal_mark;
        options.delimiter = self.delimiter;
        options.encoding = self.encoding;
        options.sheet.clone_from(&self.sheet);
        options.decimals = self.decimals;
        options.keep_totals = self.keep_totals;
        options.include.clone_from(&self.include);
        options.exclude.clone_from(&self.exclude);
        self.rules.apply(&mut options);
        options
    }
}

fn read_stdin(options: &Options) -> Result<Input, input::InputError> {
    if io::stdin().is_terminal() {
        eprintln!("note: reading standard input; end it with Ctrl-D");
    }
    input::read(io::stdin().lock(), "stdin", options)
}

pub(crate) fn show_notes(notes: &[Note]) {
    // A closed standard error is no reason to stop.
    for note in notes {
        let _ = writeln!(io::stderr(), "note: {}", visible(&note.to_string()));
    }
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        b"space" | b" " => Ok(b' '),
        &[character] if character.is_ascii_punctuation() && !b"\".-+".contains(&character) => Ok(character),
        _ => Err("expected one character such as , or ; or else `tab` or `space`"),
    }
}

fn encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::for_label(label).ok_or("expected a name such as utf-8, utf-16le, windows-1252 or shift_jis")
}
