//! Turns a sheet of an xlsx or ods workbook into tab-separated text, which is then read as any text is.

mod formula;
mod ods;
mod package;
mod sheet;
mod xlsx;

use super::error::{Cause, Fault, quoted};
use super::{Options, Source, formats, headings};
use sheet::{Cells, Sheet};

/// A workbook of either kind.
trait Book {
    /// Each sheet's name, and whether it is visible.
    fn sheets(&self) -> Vec<(String, bool)>;
    fn fill(&mut self, sheet: &str, cells: &mut Cells) -> Result<(), Cause>;
}

fn damaged(error: impl ToString) -> Cause {
    Cause::DamagedWorkbook(error.to_string().chars().take(200).collect())
}

pub(super) fn read(bytes: &[u8], source: &mut Source) -> Result<(), Fault> {
    let package = package::check(bytes)?;
    let (name, sheet) = match package.is_ods {
        true => choose(ods::Ods::open(bytes)?, package.awaits_calculation, source.options)?,
        false => choose(xlsx::open(bytes)?, package.awaits_calculation, source.options)?,
    };
    source.origin += &format!(", sheet {}", quoted(&name));
    let cases_before = source.input.cases.len();
    let read = formats::read(&sheet.text, source);
    sheet.judge_formulas(read.as_ref().err(), source.used.as_ref(), &mut source.notes)?;
    read?;
    sheet.refuse_inexact_times(source.input.cases.get(cases_before..).unwrap_or_default())
}

/// The sheet that the options name, or else the only visible one with anything in it.
fn choose(
    mut book: impl Book,
    awaits_calculation: bool,
    options: &Options,
) -> Result<(String, Sheet), Cause> {
    let sheets = book.sheets();
    let listed = |names: &mut dyn Iterator<Item = &String>| {
        names.take(20).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
    };
    let mut read = |name: &String| {
        let mut cells = Cells::new(awaits_calculation);
        book.fill(name, &mut cells)?;
        Ok((name.clone(), cells.finish(options.decimal_mark)?))
    };
    if let Some(wanted) = &options.sheet {
        let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let Some((name, _)) =
            sheets.iter().find(|(name, _)| headings::are_same(name, wanted)).or_else(by_number)
        else {
            let sheets = listed(&mut sheets.iter().map(|(name, _)| name));
            return Err(Cause::NoSuchSheet { wanted: quoted(wanted), sheets });
        };
        return read(name);
    }
    let (mut filled, mut last) = (Vec::new(), None);
    for (name, _) in sheets.iter().filter(|&&(_, is_visible)| is_visible) {
        let own = read(name)?;
        if !own.1.text.is_empty() {
            filled.push(name);
            last = Some(own);
        }
    }
    if filled.len() > 1 {
        Err(Cause::UnclearSheet(listed(&mut filled.into_iter())))
    } else {
        last.ok_or(Cause::NoTimes)
    }
}
