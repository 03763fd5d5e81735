//! `evenload verify FILE`: checks archives, and the lines that `solve --json --certificate` prints.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use evenload_archive::{Counts, Findings, is_archive};
use evenload_claims::{Claim, Rejection, Scrutiny};
use evenload_problem::certificate::MAX_LONG_BYTES;
use evenload_problem::input;
use evenload_report::visible;
use indicatif::ProgressBar;

use crate::exit::bad_input;
use crate::logging::say;

/// An instance as large as a file may be, and the longest certificate.
const MAX_BYTES: usize = input::MAX_BYTES + MAX_LONG_BYTES;

#[derive(Default)]
struct Tally {
    results: usize,
    optimal: usize,
}

pub(crate) fn run(paths: &[PathBuf], scrutiny: Scrutiny<'_>, bar: &ProgressBar) -> Result<()> {
    let mut tally = Tally::default();
    for path in paths {
        if path == Path::new("-") {
            check_lines("standard input", io::stdin(), scrutiny, &mut tally)?;
        } else {
            let origin = path.display().to_string();
            let file = File::open(path).context(origin.clone()).map_err(bad_input)?;
            let mut start = [0; 2];
            if file.read_exact_at(&mut start, 0).is_ok() && is_archive(&start) {
                check_archive(&origin, &file, scrutiny, bar)?;
            } else {
                check_lines(&origin, file, scrutiny, &mut tally)?;
            }
        }
    }
    bar.finish_and_clear();
    let Tally { results, optimal } = tally;
    if results > 0 {
        let results = evenload_report::plural(results as u64, "result");
        writeln!(io::stdout(), "{results} checked and correct: {optimal} optimal and certified")?;
    }
    Ok(())
}

fn check_archive(origin: &str, file: &File, scrutiny: Scrutiny<'_>, bar: &ProgressBar) -> Result<()> {
    let Findings { campaign, digest, counts, contradictions, warnings } =
        evenload_archive::verify(file, scrutiny)
            .map_err(|error| anyhow!("{origin}: {}", visible(&error.to_string())))?;
    let Counts { results, optimal, certified, certified_bounds, unchecked, stated_effort } = counts;
    let campaign = campaign.name;
    // A closed pipe must not turn a failed check into a quiet success.
    let printed = bar.suspend(|| {
        warnings.iter().for_each(|warning| say(format_args!("warning: {}", visible(warning))));
        writeln!(
            io::stdout(),
            "{origin}: campaign {campaign:?} is whole, and its report follows from its results\n  \
             {results} results: {optimal} optimal, {certified} of them certified; {certified_bounds} other bounds certified; \
             {contradictions} contradicted\n  digest {digest}"
        )?;
        print_unchecked(unchecked)
    });
    ensure!(
        contradictions == 0,
        "{origin}: the archive's own schedules beat {contradictions} of its \
         claimed optima or bounds; its report.html lists them"
    );
    if let Some(effort) = stated_effort {
        bail!(
            "{origin}: the archive calls some results certified whose proofs are too large for this check; \
             to check them, give --effort {effort}"
        );
    }
    Ok(printed?)
}

pub(super) fn print_unchecked(proofs: u64) -> io::Result<()> {
    match proofs {
        0 => Ok(()),
        _ => writeln!(
            io::stdout(),
            "Too large for this effort: {proofs} of the proofs. A larger --effort may check them."
        ),
    }
}

/// Stops at the first line that cannot be read, or whose claims do not hold.
fn check_lines(origin: &str, stream: impl Read, scrutiny: Scrutiny<'_>, tally: &mut Tally) -> Result<()> {
    // PowerShell's `>` writes UTF-16, or UTF-8 with a byte-order mark.
    let mut stream = BufReader::new(DecodeReaderBytesBuilder::new().strip_bom(true).build(stream));
    let (mut bytes, results_before) = (Vec::new(), tally.results);
    for number in 1.. {
        let place = || format!("{origin}, line {number}");
        bytes.clear();
        let read = stream.by_ref().take(MAX_BYTES as u64).read_until(b'\n', &mut bytes);
        match read.with_context(place).map_err(bad_input)? {
            0 => break,
            MAX_BYTES => return Err(bad_input(anyhow!("{}: the line is longer than any result", place()))),
            _ => {}
        }
        // Only names can be other than ASCII, and no claim rests on one.
        let text = String::from_utf8_lossy(&bytes);
        let text =
            text.trim_matches(|letter: char| letter.is_whitespace() || "\u{FEFF}\u{1A}".contains(letter));
        if text.is_empty() {
            continue;
        }
        let claim = Claim::from_json(text)
            .map_err(|error| anyhow!("not a line of `solve --json --certificate`: {}", without_line(&error)))
            .with_context(place)
            .map_err(bad_input)?;
        let place = format!("{} ({})", place(), claim.name);
        let is_optimal = claim.verify(scrutiny).map_err(with_remedy).context(place)?;
        tally.results += 1;
        tally.optimal += usize::from(is_optimal);
    }
    ensure!(tally.results > results_before, bad_input(anyhow!("{origin}: there are no results to check")));
    Ok(())
}

fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref().filter(|rejection: &&Rejection| rejection.is_too_large()) {
        Some(rejection) => {
            anyhow!("{rejection}; the proof may still be correct, and a larger --effort may check it")
        }
        None => error,
    }
}

/// The parser sees one line at a time, so its own line number would mislead.
fn without_line(error: &serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column ", " at column ")
}
