//! The output of Slurm's `sacct`: fixed-width or delimited, with or without its header.
//!
//! A job's row covers those of its steps, such as `501.batch` and `501.0`, so they are left out.

use std::collections::HashSet;
use std::ops::Range;

use super::{Reader, lines};
use crate::input::error::{Cause, Fault};
use crate::input::grid::rows::{self, Row};
use crate::input::grid::{Grid, header_row};
use crate::input::notes::Notes;
use crate::input::text::scan;
use crate::input::value::duration::is_duration;
use crate::input::{Format, Options, Source, headings};

pub(super) const READER: Reader = Reader { format: Format::Sacct, recognises, read };

const IDS: &[&str] = &["JobID", "JobIDRaw"];
/// Of these, the first that there is holds the times.
const ELAPSED: &[&str] = &["Elapsed", "ElapsedRaw"];
const OTHER_TIMES: &[&str] = &["CPUTime", "CPUTimeRAW", "TotalCPU", "UserCPU", "Timelimit"];
/// These are blank in a step's row.
const OF_JOBS_ALONE: &[&str] = &["User", "Partition", "Timelimit"];
const STEP_NAMES: &[&str] = &["batch", "extern", "interactive"];
const MAX_FIELDS: usize = 200;

fn is_among(word: &str, known: &[&str]) -> bool {
    known.iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn has_word(line: &str, known: &[&str]) -> bool {
    let words = scan::words(scan::start(line)).flat_map(str::split_whitespace);
    words.take(MAX_FIELDS).any(|word| is_among(word, known))
}

fn has_times(header: &str) -> bool {
    has_word(header, ELAPSED) || has_word(header, OTHER_TIMES)
}

/// The header and its line. A command that was copied with its output names the same fields.
fn header(text: &str) -> Option<(usize, &str)> {
    let is_header =
        |line| (has_word(line, IDS) || has_word(line, &["JobName"])) && !has_word(line, &["sacct"]);
    lines::filled(text).take(scan::SAMPLE).find(|(_, line)| is_header(line))
}

fn recognises(text: &str, _: &Options) -> bool {
    let (lines, mut ids) = (lines::sample(text), HashSet::new());
    let has_step_below_its_job = lines.clone().any(|line| {
        let words = || scan::words(line).take(MAX_FIELDS);
        let is_timed = words().any(is_clock);
        let is_step =
            |id| step(id).is_some_and(|(job, _)| ids.contains(job) && (is_timed || is_named_step(id)));
        let found =
            words().next().is_some_and(is_step) || words().filter(|id| is_named_step(id)).any(is_step);
        ids.extend(words());
        found
    });
    has_step_below_its_job
        || header(text).is_some_and(|(_, header)| {
            has_times(header)
                && (has_word(header, IDS) || lines.filter(|line| has_word(line, STEP_NAMES)).count() > 1)
        })
}

/// The job and the step of an id such as `501.0`, `501_7.batch`, `501+1.extern` or, cut short, `501.bat+`.
fn step(id: &str) -> Option<(&str, &str)> {
    id.split_once('.').filter(|(job, _)| {
        job.starts_with(|first: char| first.is_ascii_digit())
            && job.chars().all(|letter| letter.is_ascii_digit() || "_+".contains(letter))
    })
}

fn is_named_step(id: &str) -> bool {
    step(id).is_some_and(|(_, step)| match step.strip_suffix('+') {
        Some(start) => {
            !start.is_empty() && STEP_NAMES.iter().any(|name| name.starts_with(&start.to_ascii_lowercase()))
        }
        None => is_among(step, STEP_NAMES),
    })
}

fn is_clock(cell: &str) -> bool {
    is_duration(cell) && cell.matches(':').count() == 2
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    source.needs_machines("the output of sacct")?;
    let top = header(text).map_or(0, |(line, _)| line);
    let (spans, delimiter) =
        (spans(text, top), source.options.delimiter.unwrap_or_else(|| rows::delimiter(text)));
    let all_rows = || -> Box<dyn Iterator<Item = Result<Row, Fault>>> {
        match &spans {
            Some(spans) => Box::new(fixed_rows(text, top, spans).map(Ok)),
            None => Box::new(rows::rows(text, delimiter)),
        }
    };
    let sample = Grid::new(all_rows())?.sample;
    let header = sample.iter().find(|row| row.line == top);
    let fields = Fields::of(header, &sample);
    let options = fields.options(header, source.options)?;
    // Whoever lists only steps means them as the jobs.
    let is_job = |row: Row| fields.kind(&row).is_some_and(|kind| kind != Kind::Step);
    let mut sieve = Sieve { has_jobs: all_rows().map_while(Result::ok).any(is_job), ..Sieve::default() };
    let grid =
        Grid::new(all_rows().filter_map(|row| row.and_then(|row| sieve.pass(row, &fields)).transpose()))?;
    let start = header_row::find(&grid.sample, &options)?;
    let table = grid.table(start, &options, &mut source.notes)?;
    sieve.report(&fields, &mut source.notes)?;
    source.add(table.loose(Some(delimiter)))
}

/// Takes the steps out of the rows.
#[derive(Default)]
struct Sieve {
    has_jobs: bool,
    steps: usize,
    /// The first line that may be a job's or a step's.
    doubt: Option<usize>,
    /// That of the last job's row.
    width: Option<usize>,
}

impl Sieve {
    fn pass<'a>(&mut self, row: Row<'a>, fields: &Fields) -> Result<Option<Row<'a>>, Fault> {
        match fields.kind(&row) {
            None => return Ok(Some(row)),
            Some(Kind::Step) if self.has_jobs => {
                self.steps += 1;
                return Ok(None);
            }
            Some(Kind::Unknown) => self.doubt = self.doubt.or(Some(row.line)),
            Some(_) => {}
        }
        // With no rule to cut the cells by, a blank one would shift the rest.
        if self.width.replace(row.cells.len()).is_some_and(|width| width != row.cells.len())
            && fields.top == 0
        {
            let message =
                "this row has more or fewer cells than the last; keep sacct's header, or give it --parsable2";
            return Err(Cause::Layout(message.to_owned()).at(row.line));
        }
        Ok(Some(row))
    }

    fn report(self, fields: &Fields, notes: &mut Notes) -> Result<(), Fault> {
        match (self.doubt, fields.id) {
            (Some(line), Some(_)) if self.steps > 0 || fields.name.is_none() => {
                let message = "this JobID is cut short, so a job cannot be told from a step; \
                               ask sacct for JobID%30, or give it --parsable2";
                return Err(Cause::Layout(message.to_owned()).at(line));
            }
            (Some(_), None) => notes.add(
                None,
                "with no JobID, any step that srun started was read as a job; `sacct -X` lists none",
            ),
            _ => {}
        }
        match self.steps {
            _ if !self.has_jobs => {
                notes.add(None, "every row is a step of a job, so each step was read as a job")
            }
            0 => {}
            steps => notes.add(
                None,
                format!("{steps} of the rows are steps of a job, such as .batch, and were left out"),
            ),
        }
        Ok(())
    }
}

/// The columns that tell a job from a step.
struct Fields {
    /// The line of the header, or 0.
    top: usize,
    id: Option<usize>,
    name: Option<usize>,
    of_jobs_alone: Option<usize>,
}

#[derive(PartialEq, Eq)]
enum Kind {
    Job,
    Step,
    Unknown,
}

impl Fields {
    fn of(header: Option<&Row>, sample: &[Row]) -> Self {
        let headed = |names: &[&str]| header?.cells.iter().position(|cell| is_among(cell, names));
        let with_steps =
            || sample.iter().find_map(|row| row.cells.iter().position(|cell| is_named_step(cell)));
        let id = if header.is_some() { headed(IDS) } else { with_steps().or(Some(0)) };
        Self {
            top: header.map_or(0, |row| row.line),
            id,
            name: headed(&["JobName"]),
            of_jobs_alone: headed(OF_JOBS_ALONE),
        }
    }

    /// The user's options, with the columns that they leave open and that sacct settles.
    fn options(&self, header: Option<&Row>, given: &Options) -> Result<Options, Fault> {
        let mut options = given.clone();
        match header {
            None => {
                options.name_column = options.name_column.or(self.id.map(|column| (column + 1).to_string()))
            }
            Some(header)
                if given.column.is_some() || header.cells.iter().any(|cell| headings::is_of_times(cell)) => {}
            Some(header) if has_times(header.text) => {
                options.column =
                    ELAPSED.iter().find(|name| has_word(header.text, &[name])).map(|&name| name.to_owned());
            }
            Some(header) => {
                let message = "there is no field of times; ask sacct for --format JobID,JobName,Elapsed";
                return Err(Cause::Layout(message.to_owned()).at(header.line));
            }
        }
        Ok(options)
    }

    /// Titles, headers and comments have none.
    fn kind(&self, row: &Row) -> Option<Kind> {
        if row.line <= self.top || !row.has_time() || row.starts_as_comment() {
            return None;
        }
        let [id, name, of_jobs_alone] =
            [self.id, self.name, self.of_jobs_alone].map(|column| Some(row.cell(column?)));
        Some(match (id, of_jobs_alone) {
            (Some(id), _) if step(id).is_some() => Kind::Step,
            // A `+` at the end shows that the id was cut short, perhaps before its point.
            (Some(id), _) if !id.ends_with('+') || id.contains('[') => Kind::Job,
            (_, Some("")) => Kind::Step,
            (_, Some(_)) => Kind::Job,
            _ if name.is_some_and(|name| is_among(name, STEP_NAMES)) => Kind::Step,
            _ => Kind::Unknown,
        })
    }
}

/// Where the fields are, by the rule below the header at line `top`.
fn spans(text: &str, top: usize) -> Option<Vec<Range<usize>>> {
    let rule = text.lines().skip(top).find(|line| top > 0 && !line.trim().is_empty())?.trim_end();
    let start = |run: &str| run.as_ptr().addr() - rule.as_ptr().addr();
    let spans = rule.split_whitespace().take(MAX_FIELDS).map(|run| start(run)..start(run) + run.len());
    (rule.contains("- -") && rule.chars().all(|letter| "- ".contains(letter))).then(|| spans.collect())
}

fn fixed_rows<'a>(text: &'a str, top: usize, spans: &[Range<usize>]) -> impl Iterator<Item = Row<'a>> {
    let lines = (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty() && !rows::is_rule(text));
    lines.map(move |(line, text)| {
        // sacct pads by bytes, and an editor by characters.
        let by_bytes = || cut(text, spans, |place| place.min(text.len()));
        let by_characters =
            || cut(text, spans, |place| text.char_indices().nth(place).map_or(text.len(), |(at, _)| at));
        let by_words = || text.split_whitespace().take(MAX_FIELDS + 1).map(str::to_owned).collect();
        let cells =
            (line >= top && !text.contains('\t')).then(|| by_bytes().or_else(by_characters)).flatten();
        Row { line, text, cells: cells.unwrap_or_else(by_words) }
    })
}

/// The cells of `line`, unless it has something between its fields. `offset` gives the byte at a place.
fn cut(line: &str, spans: &[Range<usize>], offset: impl Fn(usize) -> usize) -> Option<Vec<String>> {
    let (mut cells, mut end) = (Vec::new(), 0);
    for span in spans {
        let start = offset(span.start);
        line.get(end..start).filter(|gap| gap.trim().is_empty())?;
        end = offset(span.end);
        cells.push(line.get(start..end)?.trim().to_owned());
    }
    line[end..].trim().is_empty().then_some(cells)
}
