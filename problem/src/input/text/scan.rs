//! Splits plain text into lines that matter and the numbers on them.

use super::decode::line_count;
use crate::MAX_JOBS;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::table::Token;
use crate::input::value::{self, has_unit, is_time, number};
use crate::input::{DecimalMark, Source};

/// The lines or rows that a format, a header and the columns are told from. Titles take only a few.
pub(crate) const SAMPLE: usize = 200;
/// No-break spaces are not among these: they separate thousands.
pub(crate) const SEPARATORS: [char; 5] = [' ', '\t', ';', '|', ','];

/// The numbered lines, trimmed. Empty ones are passed in runs, since each reader looks past all of them.
pub(crate) fn trimmed_lines(mut rest: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut number = 1;
    std::iter::from_fn(move || {
        let from_text = rest.trim_ascii_start();
        number += line_count(&rest.as_bytes()[..rest.len() - from_text.len()]);
        let line;
        (line, rest) = from_text.split_at(from_text.find('\n').unwrap_or(from_text.len()));
        (!line.is_empty()).then_some((number, line.trim()))
    })
}

/// The numbered lines that hold more than a comment or separators.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    trimmed_lines(text).filter_map(|(number, line)| {
        // `#N/A` is a spreadsheet's missing value, and no comment.
        let is_value = |word| number::is_missing(word) && line.starts_with(word);
        let line =
            if words(line).next().is_some_and(is_value) { line } else { without_comment(line).trim_end() };
        let is_blank = line.chars().all(|letter| letter == '"' || SEPARATORS.contains(&letter));
        (!is_blank).then_some((number, line))
    })
}

/// The start of a line, which is enough to tell what it is. One line may be the whole of a large file.
pub(crate) fn start(line: &str) -> &str {
    &line[..line.floor_char_boundary(1 << 16)]
}

/// The starts of the first [`lines`].
pub(crate) fn sample(text: &str) -> impl Iterator<Item = &str> {
    lines(text).map(|(_, line)| start(line)).take(SAMPLE)
}

pub(crate) fn without_comment(line: &str) -> &str {
    if line.starts_with('%') || line.starts_with("//") {
        return "";
    }
    match line.split_once('#') {
        Some(("", rest)) if rest.starts_with([',', ';']) => line,
        Some((before, _)) if before.is_empty() || is_numeric_line(before) => before,
        _ => line,
    }
}

pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(SEPARATORS).map(|word| word.trim_matches('"').trim()).filter(|word| !word.is_empty())
}

/// Whether a line is data. One that is mostly numbers is, so that a slip in it makes it no title.
pub(crate) fn is_numeric_line(line: &str) -> bool {
    let line = start(line);
    let numbers = |first| words(line).take(first).filter(|word| number::is_number(word)).count();
    let is_mostly_numbers = numbers(1) + numbers(4) >= 3 && !line.contains([',', ';', '\t', '|']);
    is_mostly_numbers
        || words(line).take(3).all(number::is_meant_as_time)
        || line.split([',', ';', '\t', '|']).take(3).all(|cell| has_unit(cell.trim().trim_matches('"')))
}

/// The numbers on `lines`, of which no more are kept than an instance and its counts can use.
pub(crate) fn tokens<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    source: &mut Source,
) -> Result<Vec<Token<'a>>, Fault> {
    let mut tokens = Vec::new();
    let mut lines_kept = Vec::new();
    for (line, text) in lines {
        if lines_kept.len() > MAX_JOBS + 2 {
            return Err(Cause::TooManyJobs.at(line));
        }
        lines_kept.push((line, text));
    }
    let commas_separate = commas_separate(&lines_kept, source)?;
    let is_delimiter = |letter| {
        matches!(letter, ';' | '|')
            || letter == ',' && commas_separate
            || source.options.delimiter.map(char::from) == Some(letter) && !matches!(letter, ' ' | '\t')
    };
    let is_alone = matches!(lines_kept[..], [(_, text)] if !text.contains(is_delimiter));
    for (line, text) in lines_kept {
        // A spreadsheet pads short rows with empty cells; only a gap between numbers is a missing one.
        let text = text.trim_matches(|letter: char| is_delimiter(letter) || letter.is_whitespace());
        for cell in text.split(is_delimiter).filter(|_| !text.is_empty()) {
            if cell.trim().is_empty() {
                return Err(Cause::MissingTime.at(line));
            }
            for word in cell_times(cell, source.options.delimiter == Some(b' '), is_alone)
                .map_err(|cause| cause.at(line))?
            {
                if tokens.len() > MAX_JOBS + 2 {
                    return Err(Cause::TooManyJobs.at(line));
                }
                tokens.push(Token::new(word, line));
            }
        }
    }
    Ok(tokens)
}

/// The times between two delimiters, of which a duration or a size may have spaces in it.
fn cell_times(
    cell: &str,
    spaces_separate: bool,
    is_alone: bool,
) -> Result<impl Iterator<Item = &str>, Cause> {
    let (mut whole, mut words) = (None, Some(cell_words(cell)));
    if !spaces_separate && cell.trim().contains(' ') && cell.contains(char::is_alphabetic) {
        let parts: Vec<String> = cell_words(cell).take(MAX_JOBS).map(Into::into).collect();
        let is_divisible = parts.iter().all(|part| is_time(part));
        match (parts.len(), value::join_parts(parts).len()) {
            (2.., 1) if !(is_alone && is_divisible) => (whole, words) = (Some(cell.trim()), None),
            _ if !is_divisible && is_time(cell.trim()) => (whole, words) = (Some(cell.trim()), None),
            (before, after) if before != after => return Err(Cause::OneDurationOrTwo(quoted(cell.trim()))),
            _ => {}
        }
    }
    Ok(whole.into_iter().chain(words.into_iter().flatten()))
}

/// The numbers between two delimiters. A comma that ends a word is punctuation.
fn cell_words(cell: &str) -> impl Iterator<Item = &str> {
    let cell = cell.trim();
    let is_one_quoted = cell.starts_with('"') && cell.ends_with('"') && cell.matches('"').count() == 2;
    let words = cell.split(move |letter: char| letter.is_ascii_whitespace() && !is_one_quoted);
    words.filter(|word| !word.is_empty()).map(|word| word.trim_end_matches(',').trim_matches('"').trim())
}

/// Whether commas stand between the numbers, as in `4,7,12`, and not within them, as in `4,7 1,25`.
fn commas_separate(lines: &[(usize, &str)], source: &mut Source) -> Result<bool, Fault> {
    if source.options.delimiter.is_some() || source.options.decimal_mark == Some(DecimalMark::Comma) {
        return Ok(source.options.delimiter == Some(b','));
    }
    let words = || {
        let cells =
            lines.iter().flat_map(|&(line, text)| text.split([';', '|']).map(move |cell| (line, cell)));
        cells.flat_map(|(line, cell)| cell_words(cell).map(move |word| (line, word))).take(MAX_JOBS + 3)
    };
    let mut with_commas = words().filter(|(_, word)| word.contains(','));
    let Some((line, first)) = with_commas.next() else {
        return Ok(true);
    };
    if !is_time(first) || with_commas.any(|(_, word)| !is_time(word)) {
        return Ok(true);
    }
    // `100,200,300` alone, or the rows `1,20` and `2,35`, are as likely cells as numbers.
    let is_alone = words().nth(1).is_none();
    let are_numbered_rows = words().nth(lines.len()).is_none()
        && words().all(|(_, word)| word.matches(',').count() == 1)
        && number::count_up(words().map(|(_, word)| word.split(',').next().unwrap_or_default()));
    if source.options.decimal_mark.is_none() && (is_alone || are_numbered_rows) {
        let flags = match (is_alone, value::parse_time(first, DecimalMark::Comma)) {
            (true, Some(_)) => "--decimal-mark comma or --delimiter ,",
            (true, None) => "--decimal-mark point or --delimiter ,",
            (false, _) => "--decimal-mark comma, or --column 2 if the rows are numbered",
        };
        return Err(Cause::OneNumberOrTwo(quoted(first), flags).at(line));
    }
    if source.options.decimal_mark.is_some() {
        return Ok(value::parse_time(first, DecimalMark::Point).is_none());
    }
    let advice = "if commas separate the numbers, give --delimiter , --input-format list";
    source.notes.add(line, format!("{} was read as one number; {advice}", quoted(first)));
    Ok(false)
}
