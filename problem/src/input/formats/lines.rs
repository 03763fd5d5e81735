//! What the formats with a job on each line share: blank lines, comments and titles.

use crate::input::error::{Cause, Fault, quoted};
use crate::input::notes::{Alike, Notes};
use crate::input::table::{Table, Token};
use crate::input::text::scan::{self, SAMPLE, SEPARATORS};

pub(super) enum Line {
    Job {
        name: String,
        time: String,
    },
    /// A line that the format has, and that holds no job.
    Passed,
    /// One that is meant as a job, with what is wrong with it.
    Broken(&'static str),
    /// Above the first job this is a title, and below it an error.
    Other,
}

/// The numbered lines that are not blank, nor plainly comments. A name may start with `#`, but not with `# `.
pub(super) fn filled(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_filled = |line: &str| {
        !line.chars().all(|letter| "\"#".contains(letter) || SEPARATORS.contains(&letter))
            && !["# ", "// "].iter().any(|mark| line.starts_with(mark))
    };
    scan::trimmed_lines(text).filter(move |(_, line)| is_filled(line))
}

pub(super) fn sample(text: &str) -> impl Iterator<Item = &str> + Clone {
    filled(text).map(|(_, line)| scan::start(line)).take(SAMPLE)
}

/// The jobs on `lines`, each of which should look like the `example`.
pub(super) fn table<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    example: &str,
    notes: &mut Notes,
    mut read: impl FnMut(&'a str) -> Line,
) -> Result<Table<'static>, Fault> {
    let (mut table, mut titles) = (Table::default(), Alike::default());
    for (line, text) in lines {
        match read(text) {
            Line::Job { name, time } => table.push(Some(name), Token::new(time, line))?,
            Line::Passed => {}
            Line::Other if text.starts_with('#') => {}
            Line::Other if table.rows() == 0 => titles.add_title(line, text),
            Line::Other => {
                return Err(
                    Cause::Layout(format!("{} is not a line such as {example:?}", quoted(text))).at(line)
                );
            }
            Line::Broken(why) => return Err(Cause::Layout(format!("{} {why}", quoted(text))).at(line)),
        }
    }
    notes.add_alike(titles);
    if table.rows() == 0 { Err(Cause::NoTimes.into()) } else { Ok(table) }
}
