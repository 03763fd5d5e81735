//! Genomic intervals, whose times are their lengths.
//!
//! BED counts from 0 and leaves out its end. `chr1:101-200` and Picard's list count from 1 and include it.

use std::collections::HashSet;

use super::Reader;
use super::lines::{self, Line};
use crate::MAX_JOBS;
use crate::input::error::Fault;
use crate::input::text::scan;
use crate::input::value::{is_time, number};
use crate::input::{Format, Options, Source, headings};

pub(super) const READER: Reader = Reader { format: Format::Bed, recognises, read };

/// Below this, rows that start with 1 or 2 are as likely a table of times as parts of chromosomes.
const TELLING_END: u64 = 1000;

struct Interval<'a> {
    chromosome: &'a str,
    start: u64,
    end: u64,
    name: Option<&'a str>,
    /// Whether it is written as `chr1:101-200`.
    is_region: bool,
}

fn recognises(text: &str, options: &Options) -> bool {
    let Some(intervals) = sampled(text).filter(|_| !options.names_a_column()) else { return false };
    let titles = || lines::sample(text).take_while(|line| interval(line).is_none());
    if titles().any(|line| !is_setting(line) && cells(line).any(headings::is_of_times)) {
        return false;
    }
    let are_most = |test: fn(&Interval) -> bool| {
        2 * intervals.iter().filter(|interval| test(interval)).count() > intervals.len()
    };
    let goes_along =
        |pair: &[Interval]| pair[0].chromosome == pair[1].chromosome && pair[0].start < pair[1].start;
    let are_numbered = are_most(|interval| is_bare_chromosome(interval.chromosome))
        && lines::sample(text).any(|line| line.contains('\t'))
        && intervals.iter().any(|interval| interval.end >= TELLING_END)
        && (intervals.windows(2).any(goes_along)
            || intervals.iter().any(|interval| !number::is_number(interval.chromosome)));
    are_most(|interval| interval.is_region)
        || intervals.iter().any(|interval| is_chromosome(interval.chromosome))
        || are_numbered
        || titles().any(|line| is_setting(line) || is_header(line))
}

/// Whether a table has the shape of intervals, whatever its first column names.
pub(super) fn may_be(text: &str) -> bool {
    sampled(text).is_some_and(|intervals| {
        intervals.iter().all(|interval| interval.start < interval.end && interval.end >= TELLING_END)
    })
}

/// The first intervals, if most lines are such. In a FASTA index the first is not, though later ones may pass.
fn sampled(text: &str) -> Option<Vec<Interval<'_>>> {
    let data = lines::filled(text)
        .map(|(_, line)| scan::start(line))
        .filter(|line| !is_setting(line) && !line.starts_with('#'))
        .take(scan::SAMPLE);
    let intervals: Vec<_> = data.clone().filter_map(interval).collect();
    let starts_well = intervals.first().is_some_and(|first| first.is_region || first.start <= first.end);
    (starts_well && 2 * intervals.len() >= data.count()).then_some(intervals)
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    source.needs_machines("a list of intervals")?;
    let is_picard = lines::sample(text).any(is_picard_header);
    // A gene's name on each of its exons tells no job from another.
    let mut names = HashSet::new();
    let has_names = (lines::filled(text).filter_map(|(_, line)| interval(line)).take(MAX_JOBS))
        .all(|interval| interval.name.is_some_and(|name| names.insert(name)));
    drop(names);
    let mut from_one = false;
    let table = lines::table(lines::filled(text), "chr1 100 200", &mut source.notes, |line| {
        let Some(Interval { chromosome, start, end, name, is_region }) = interval(line) else {
            let first = line.split([':', '\t', ' ', ',', ';']).next().unwrap_or_default();
            return match line {
                _ if is_setting(line) || is_header(line) => Line::Passed,
                _ if is_chromosome(first) || is_bare_chromosome(first) => {
                    Line::Broken("needs a start and an end, as whole numbers")
                }
                _ => Line::Other,
            };
        };
        if is_region && cells(line).filter_map(region).nth(1).is_some() {
            return Line::Broken("has more than one interval; write each on a line of its own");
        }
        from_one = is_region || is_picard;
        match start.checked_sub(from_one.into()) {
            None => Line::Broken("starts at 0, but this form counts from 1"),
            Some(_) if end < start => Line::Broken("ends before it starts"),
            Some(before) => Line::Job {
                name: name
                    .filter(|_| has_names)
                    .map_or_else(|| format!("{chromosome}:{}-{end}", before + 1), str::to_owned),
                time: (end - before).to_string(),
            },
        }
    })?;
    let length =
        if from_one { "end - start + 1, since both ends belong to it" } else { "end - start, as in BED" };
    source
        .notes
        .add(None, format!("each interval's time is its length, {length}; nothing else on its line counts"));
    source.add(table)
}

fn interval(line: &str) -> Option<Interval<'_>> {
    if line.starts_with(['#', '@']) {
        return None;
    }
    let cells: Vec<&str> = cells(line).take(5).collect();
    let named = |column: usize| {
        cells.get(column).copied().filter(|name| !["", ".", "+", "-"].contains(name) && !is_time(name))
    };
    if let Some(region) = cells.first().and_then(|first| region(first)) {
        // Beside a time, a region is only a job's name.
        return (!cells.iter().any(|cell| is_time(cell))).then(|| Interval { name: named(1), ..region });
    }
    let [chromosome, start, end, ..] = cells[..] else { return None };
    let name = if matches!(cells.get(3), Some(&("+" | "-"))) { named(4) } else { named(3) };
    Some(Interval { chromosome, start: position(start)?, end: position(end)?, name, is_region: false })
}

/// A chromosome's name may have colons of its own, and a strand may follow.
fn region(word: &str) -> Option<Interval<'_>> {
    let word = [":+", ":-", "(+)", "(-)"].iter().find_map(|strand| word.strip_suffix(strand)).unwrap_or(word);
    let (chromosome, range) = word
        .rsplit_once(':')
        .filter(|(chromosome, _)| !chromosome.is_empty() && !chromosome.contains(','))?;
    let (start, end) = range.split_once(['-', '–']).or(range.split_once(".."))?;
    Some(Interval { chromosome, start: position(start)?, end: position(end)?, name: None, is_region: true })
}

/// A position may have commas between thousands, as a genome browser shows it, or be R's `1e+05`.
fn position(text: &str) -> Option<u64> {
    let whole = match text.contains(',') {
        true => number::is_grouped_by_commas(text).then(|| text.replace(',', "").parse().ok())?,
        false => number::count(text),
    };
    whole.filter(|&whole| whole < usize::MAX).map(|whole| whole as u64)
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    let first = line.split(' ').next().unwrap_or_default();
    let delimiter = match ['\t', ';', ','].into_iter().find(|&delimiter| first.contains(delimiter)) {
        Some(',') if region(first.trim_matches('"')).is_some() => ' ',
        found => found.unwrap_or(' '),
    };
    let cells = line.split(delimiter).map(str::trim).filter(move |cell| delimiter != ' ' || !cell.is_empty());
    cells.map(|cell| cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell))
}

fn is_picard_header(line: &str) -> bool {
    line.get(..3).is_some_and(|start| {
        ["@HD", "@SQ", "@RG", "@PG", "@CO"].iter().any(|tag| tag.eq_ignore_ascii_case(start))
    })
}

/// A line for a genome browser, or of Picard's header.
fn is_setting(line: &str) -> bool {
    let first = scan::words(line).next().unwrap_or_default();
    is_picard_header(line)
        || first.eq_ignore_ascii_case("track") && line.contains('=')
        || first.eq_ignore_ascii_case("browser") && !scan::words(line).nth(1).is_some_and(is_time)
}

fn is_header(line: &str) -> bool {
    let keys: Vec<String> = cells(line).take(3).map(headings::key).collect();
    matches!(&keys[..], [chromosome, start, end]
        if ["chr", "chrom", "chromosome", "contig", "seqname", "seqnames", "scaffold"].contains(&chromosome.as_str())
            && start.contains("start")
            && (end.contains("end") || end == "stop"))
}

/// Such as `chr7`, `chrUn_gl000220`, `scaffold_12` or the accession `NC_000001.11`, and not `chrome`.
fn is_chromosome(name: &str) -> bool {
    let name: String = name.chars().take(50).flat_map(char::to_lowercase).collect();
    let is_numbered =
        |rest: &str| rest.trim_start_matches(['_', '-']).starts_with(|first: char| first.is_ascii_digit());
    let has_prefix = |prefix: &&str| name.strip_prefix(prefix).is_some_and(is_numbered);
    let is_accession = name.split_once('.').is_some_and(|(number, version)| {
        let digits = number.trim_start_matches(|letter: char| letter.is_ascii_alphabetic() || letter == '_');
        digits.len() >= 6
            && digits.len() < number.len()
            && digits.parse::<u64>().is_ok()
            && version.parse::<u8>().is_ok()
    });
    let is_lettered = |rest: &str| {
        rest.starts_with("un")
            || (1..=4).contains(&rest.len()) && rest.chars().all(|letter| "ivxymtzwc".contains(letter))
    };
    ["chr", "chromosome", "scaffold", "contig", "ctg"].iter().any(has_prefix)
        || is_accession
        || name.strip_prefix("chr").is_some_and(is_lettered)
}

/// Ensembl's names have no `chr`.
fn is_bare_chromosome(name: &str) -> bool {
    name.parse::<u8>().is_ok_and(|number| (1..=40).contains(&number))
        || ["X", "Y", "MT", "2L", "2R", "3L", "3R"].iter().any(|known| known.eq_ignore_ascii_case(name))
}
