//! Whether a file's first numbers are a header or times.
//!
//! A header is read as one where it fits in two ways at once, such as by its job count and by
//! `--machines`. Where it only may be one, the file is refused. A weaker sign gets a note.

use std::cell::Cell;

use super::bin_packing::{self, Shape};
use crate::input::error::{Cause, Fault};
use crate::input::table::Token;
use crate::input::value::number;
use crate::input::{Format, Source};

/// With fewer jobs, a header that fits may still be chance.
const TELLING_JOBS: usize = 5;
/// Numbers this many times smaller or larger than all the rest are not of their kind.
const FAR: usize = 3;
const AS_LIST: &str = "if every number is a time, give --input-format list";

struct Leading<'a> {
    tokens: &'a [Token<'a>],
    first: usize,
    /// Unless it is no whole number.
    second: Option<usize>,
    /// The token that a refusal is about.
    at_fault: Cell<usize>,
}

/// The layout of plain numbers that have no heading.
pub(super) fn layout(tokens: &[Token], source: &mut Source) -> Result<Format, Fault> {
    let count = |index: usize| number::count(&tokens[index].text);
    let Some(first) = (tokens.len() >= 3).then(|| count(0)).flatten().filter(|&first| first > 0) else {
        return Ok(if bin_packing::shape(tokens) == Some(Shape::WithBestKnown) {
            Format::BinPacking
        } else {
            Format::List
        });
    };
    let leading = Leading { tokens, first, second: count(1), at_fault: Cell::new(0) };
    let mut note = None;
    let layout = match source.options.machine_count() {
        Some(machines) => leading.with_machines(machines, &mut note),
        None if source.options.settles_machines() => leading.with_capacity(),
        None => leading.alone(source.options.finds_machines, &mut note),
    };
    let layout = layout.map_err(|cause| cause.at(tokens[leading.at_fault.get()].line))?;
    note.into_iter().for_each(|note| source.notes.add(tokens[0].line, note));
    Ok(layout)
}

impl Leading<'_> {
    /// With no `--machines`, the file must have a machine count, or else a capacity for one who `finds_machines`.
    fn alone(&self, finds_machines: bool, note: &mut Option<String>) -> Result<Format, Cause> {
        let as_bins =
            format!("--input-format bin-packing{}", if finds_machines { "" } else { " and --machines" });
        let (first, after_two, shape) = (self.first, self.tokens.len() - 2, bin_packing::shape(self.tokens));
        match (self.second, shape) {
            (Some(second), _) if second == after_two => {
                if shape.is_some() && first > second {
                    let advice = format!("if it is a bin's capacity, give {as_bins}");
                    *note = Some(format!("{first} was read as the machine count; {advice}"));
                }
                Ok(Format::CountsFirst)
            }
            (Some(second), Some(shape @ Shape::CountThenCapacity)) if second < first => {
                Err(Cause::Layout(format!(
                    "this could be {first} jobs on {second} machines, or bin packing with {}; \
                 give --input-format jobs-then-machines, or {as_bins}",
                    shape.header(self.tokens)
                )))
            }
            (_, Some(shape)) if finds_machines && self.is_surely(shape) => {
                *note = Some(format!("this was read as bin packing, with {}", shape.header(self.tokens)));
                Ok(Format::BinPacking)
            }
            (_, Some(shape)) => Err(Cause::Layout(format!(
                "this is bin packing, with {}, and has no machine count; give {as_bins}",
                shape.header(self.tokens)
            ))),
            (Some(second @ 1..), _) if first == after_two && (self.ends_line(2) || second <= first) => {
                *note =
                    Some(format!("{first} and {second} were read as the job count and the machine count"));
                Ok(Format::JobsThenMachines)
            }
            _ if first == after_two + 1 && self.ends_line(1) => Err(Cause::Layout(format!(
                "{first} seems to be the job count, and there is no machine count; give --input-format job-count-first and --machines"
            ))),
            _ => Err(match self.miscount(None) {
                Some(miscount) => {
                    Cause::Layout(format!("{miscount}; correct it, or {AS_LIST} and --machines"))
                }
                None if self.stands_apart(1) => Cause::Layout(format!(
                    "{first} stands apart from the other numbers; if it is the machine count, give \
                     --input-format machine-count-first; {AS_LIST} and --machines"
                )),
                None => Cause::NoMachineCount,
            }),
        }
    }

    /// With `--capacity` alone the numbers are times, unless the first could be a header.
    fn with_capacity(&self) -> Result<Format, Cause> {
        let (first, after_two) = (self.first, self.tokens.len() - 2);
        let format = match bin_packing::shape(self.tokens) {
            Some(_) => Format::BinPacking,
            None if self.second == Some(after_two) => Format::CountsFirst,
            None if first == after_two && self.ends_line(2) => Format::JobsThenMachines,
            None if first == after_two + 1 && self.ends_line(1) => Format::JobCountFirst,
            None => return Ok(Format::List),
        };
        Err(Cause::Layout(format!(
            "the first numbers could be counts or times; say which with --input-format {} or --input-format list",
            format.name()
        )))
    }

    /// Whether a header that fits is no chance.
    fn is_telling(&self) -> bool {
        self.tokens.len() - 2 >= TELLING_JOBS && self.ends_line(2)
    }

    fn is_surely(&self, shape: Shape) -> bool {
        match shape {
            Shape::WithDemands | Shape::WithBestKnown => true,
            Shape::CountThenCapacity => self.is_telling(),
            Shape::CapacityThenCount => false,
        }
    }

    fn with_machines(&self, machines: usize, note: &mut Option<String>) -> Result<Format, Cause> {
        let (first, after_two) = (self.first, self.tokens.len() - 2);
        let doubt = |header: String, format: Format| {
            Cause::Layout(format!(
                "{header}, or times; say which with --input-format {} or --input-format list",
                format.name()
            ))
        };
        let is_telling = self.is_telling();
        let mut read_as = |header: String, format: Format, is_certain: bool| {
            if !is_certain {
                return Err(doubt(format!("the first numbers could be {header}"), format));
            }
            *note = Some(format!("the first numbers were read as {header}; {AS_LIST}"));
            Ok(format)
        };
        let counts = |jobs: usize, machines: usize| format!("counts of {jobs} jobs and {machines} machines");
        match (self.second, bin_packing::shape(self.tokens)) {
            (Some(second), _) if second == after_two && first == machines => {
                return read_as(counts(second, first), Format::CountsFirst, is_telling);
            }
            (Some(second), _) if first == after_two && second == machines => {
                return read_as(counts(first, second), Format::JobsThenMachines, is_telling);
            }
            (_, Some(shape)) => {
                return read_as(shape.header(self.tokens), Format::BinPacking, self.is_surely(shape));
            }
            (Some(second), _)
                if second == after_two || first == after_two && second <= first && self.ends_line(2) =>
            {
                let (jobs, stated) = if second == after_two { (second, first) } else { (first, second) };
                return Err(Cause::Layout(format!(
                    "the first numbers could be {}, but --machines says {machines}; leave that flag out, or {AS_LIST}",
                    counts(jobs, stated)
                )));
            }
            _ => {}
        }
        if first == after_two + 1 && self.ends_line(1) {
            return Err(doubt(format!("{first} could be the job count"), Format::JobCountFirst));
        }
        if let Some(miscount) = self.miscount(Some(machines)) {
            return Err(Cause::Layout(format!("{miscount}; correct it, or {AS_LIST}")));
        }
        if first == machines && (self.stands_apart(1) || self.ends_line(1) && self.is_far(1)) {
            return Err(doubt(format!("{first} could be the machine count"), Format::MachineCountFirst));
        }
        if self.stands_apart(1) {
            return Err(Cause::Layout(format!(
                "{first} stands apart as a header would; take it out, or {AS_LIST}"
            )));
        }
        *note = self.weak_sign(machines).map(|sign| format!("the first number was read as a time; {sign}"));
        Ok(Format::List)
    }

    /// Numbers that stand as a header does, with a job count that is wrong.
    fn miscount(&self, machines: Option<usize>) -> Option<String> {
        let (first, after_two) = (self.first, self.tokens.len() - 2);
        let disagree = |stated, found| {
            self.at_fault.set(usize::from(stated != first));
            Some(format!(
                "this could be a header, in which {}",
                Cause::CountDisagrees { stated, found, advice: "" }
            ))
        };
        if let Some(second) = self.second {
            let (is_far, has_lines) = (self.is_far(2), self.ends_line(2));
            let is_header = |stated_machines| {
                is_far
                    || has_lines
                        && machines.map_or(stated_machines <= after_two, |given| given == stated_machines)
            };
            let has_capacity = has_lines
                && after_two >= TELLING_JOBS
                && bin_packing::holds(&self.tokens[1], &self.tokens[2..]);
            if is_near(second, after_two) && is_header(first) {
                return disagree(second, after_two);
            }
            if is_near(first, after_two) && (is_header(second) || has_capacity) {
                return disagree(first, after_two);
            }
            if self.stands_apart(2) || has_lines && is_far && [Some(first), Some(second)].contains(&machines)
            {
                return disagree(if machines == Some(second) { first } else { second }, after_two);
            }
        }
        let is_count = is_near(first, after_two + 1) && Some(first) != machines;
        (is_count && (self.stands_apart(1) || self.ends_line(1) && self.is_far(1)))
            .then(|| disagree(first, after_two + 1))?
    }

    fn weak_sign(&self, machines: usize) -> Option<String> {
        let (first, after_one) = (self.first, self.tokens.len() - 1);
        if first == after_one {
            Some("if it is the job count, give --input-format job-count-first".to_owned())
        } else if first == machines
            && (self.ends_line(1)
                || self.is_far(1)
                || self.second.is_some_and(|second| is_near(second, after_one)))
        {
            Some("if it is the machine count alone, give --input-format machine-count-first".to_owned())
        } else {
            let may_count = |count| is_near(count, after_one) && after_one >= TELLING_JOBS;
            let is_suspect =
                self.ends_line(2) && (may_count(first) || self.is_far(2)) || first == after_one - 1;
            is_suspect.then(|| format!("if it starts a header, take that out: {after_one} numbers follow it"))
        }
    }

    fn ends_line(&self, count: usize) -> bool {
        self.tokens[count - 1].line != self.tokens[count].line
    }

    /// Whether the first `count` numbers end their line, and the lines below are not like theirs.
    fn stands_apart(&self, count: usize) -> bool {
        let widths = |tokens: &[Token]| {
            tokens.chunk_by(|left, right| left.line == right.line).take(3).map(<[_]>::len).collect::<Vec<_>>()
        };
        let (own, below) = (widths(&self.tokens[..count]), widths(&self.tokens[count..]));
        let are_alike = below.len() == 3 && below.iter().all(|&width| width == below[0]);
        self.ends_line(count) && (below[0] >= 3 || are_alike && !own.contains(&below[0]))
    }

    /// Whether the first `count` numbers are all far below, or each far from, the rest.
    fn is_far(&self, count: usize) -> bool {
        let rest = self.tokens[count..].iter().filter_map(|token| number::whole_part(&token.text));
        let (least, most) =
            rest.fold((usize::MAX, 0), |(least, most), value| (least.min(value), most.max(value)));
        let mut leading = [Some(self.first), self.second].into_iter().take(count);
        self.tokens.len() >= count + 3
            && leading.all(|value| {
                value.is_some_and(|value| value.saturating_mul(FAR) <= least || value / FAR >= most.max(1))
            })
    }
}

/// Whether a count is slightly off, as after a line was added or lost.
fn is_near(stated: usize, found: usize) -> bool {
    stated.abs_diff(found) <= (found / 20).max(if found < 10 { 1 } else { 2 })
}
