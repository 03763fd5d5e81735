//! From the rules of a file and of the options to those of an instance, and to its number of machines.

use std::collections::HashMap;
use std::mem::take;

use super::Options;
use super::error::{Cause, Fault, quoted};
use super::notes::Notes;
use super::table::{Table, Token};
use super::value::number;
use crate::{Instance, InstanceError, MAX_MACHINES, Rules};

const MOST_NAMES_SHOWN: usize = 12;

/// Puts the rules of `options` into `table`, in place of its own.
pub(super) fn gather(
    table: &mut Table,
    has_count: bool,
    options: &Options,
    notes: &mut Notes,
) -> Result<(), Fault> {
    for (flag, wanted, is_read) in [
        ("--group-column", &options.group_column, !table.groups.is_empty()),
        ("--machine-column", &options.machine_column, !table.machine_cells.is_empty()),
    ] {
        if let Some(wanted) = wanted.as_ref().filter(|_| !is_read && table.rows() > 0) {
            return Err(
                Cause::Layout(format!("there is no column {} here for {flag}", quoted(wanted))).into()
            );
        }
    }
    let (given, own) = (&options.rules, &mut table.rules);
    if let Some(capacity) = own.bin_capacity.take() {
        if has_count || given.capacity.is_some() {
            let why = if has_count { "the machines are counted" } else { "--capacity is given" };
            notes.add(
                capacity.line,
                format!("the capacity {} is not used, since {why}", quoted(&capacity.text)),
            );
        } else {
            own.capacity.get_or_insert(capacity);
        }
    }
    let token = |text: &String| Token::new(text.clone(), 0);
    replace(&mut own.plain.max_jobs, given.max_jobs, "max_jobs", notes);
    replace(&mut own.plain.min_jobs, given.min_jobs, "min_jobs", notes);
    replace(&mut own.plain.equal_counts, given.equal_counts, "equal_counts", notes);
    replace(&mut own.plain.together, given.together.clone(), "together", notes);
    replace(&mut own.plain.pinned, given.pinned.clone(), "pinned", notes);
    replace(&mut own.plain.machine_names, given.machine_names.clone(), "machine_names", notes);
    replace(&mut own.start_loads, given.start_loads.iter().map(token).collect(), "start_loads", notes);
    replace(&mut own.capacity, given.capacity.as_ref().map(token), "capacity", notes);
    Ok(())
}

fn replace<T: Default + PartialEq>(own: &mut T, given: T, key: &str, notes: &mut Notes) {
    if given != T::default() {
        if *own != T::default() && *own != given {
            notes.add(None, format!("the file's `{key}` is not used, since another is given"));
        }
        *own = given;
    }
}

/// The instance of `table`, and whether its fewest machines are to be found. The `amounts` are its starting loads and
/// then its capacity, in the unit of the `times`. The machine count that is `stated` comes with its line.
pub(super) fn instance(
    table: &mut Table,
    (times, mut amounts): (Vec<u64>, Vec<u64>),
    stated: Option<(usize, Option<usize>)>,
    options: &Options,
    notes: &mut Notes,
) -> Result<(Instance, bool), Fault> {
    let mut rules = take(&mut table.rules.plain);
    rules.capacity = table.rules.capacity.as_ref().and_then(|_| amounts.pop());
    rules.start_loads = amounts;
    rules.together.extend(groups(&mut table.groups, notes));
    let listed = rules.machine_names.len().max(rules.start_loads.len());
    let is_open = stated.is_none() && rules.capacity.is_some();
    if is_open && !options.finds_machines {
        return Err(Cause::OnlyCapacity.into());
    }
    let counted = stated.or((listed > 0 && !is_open).then_some((listed, None)));
    if counted.is_none() && !is_open {
        return Err(Cause::NoMachineCount.into());
    }
    let are_names_given = !rules.machine_names.is_empty();
    pin(&table.machine_cells, &mut rules, counted.map(|(machines, _)| machines), notes)?;

    let (machines, line) = counted.unwrap_or((rules.machines_mentioned(), None));
    let plain = Instance::new(machines, times).map_err(|error| Fault { line, cause: error.into() })?;
    if is_open {
        rules.start_loads.resize(machines, 0);
    }
    if !rules.machine_names.is_empty() && (is_open || !are_names_given) {
        rules.machine_names.resize(machines, String::new());
    }
    let instance =
        plain.with_rules(rules).map_err(|error| Fault { line: table.rules.line, cause: error.into() })?;
    Ok((instance, is_open))
}

/// The jobs that have each text, in the order of the first. A cell that marks a missing value is emptied.
fn groups(cells: &mut [String], notes: &mut Notes) -> Vec<Vec<usize>> {
    let mut markers = cells.iter_mut().filter(|cell| !cell.is_empty() && number::is_missing(cell)).map(take);
    if let Some(first) = markers.next() {
        notes.add(
            None,
            format!("{} was read as no group, for {} of the jobs", quoted(&first), 1 + markers.count()),
        );
    }
    let (mut groups, mut places) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for (job, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let place = *places.entry(cell).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(job);
    }
    let letters =
        |text: &str| String::from_iter(text.chars().filter(|it| it.is_alphanumeric())).to_lowercase();
    let (mut names, mut seen) = (groups.iter().map(|group| &cells[group[0]]), HashMap::new());
    if let Some((one, other)) = names.find_map(|name| Some((seen.insert(letters(name), name)?, name))) {
        notes.add(
            None,
            format!("{} and {} look alike, but were read as two groups", quoted(one), quoted(other)),
        );
    }
    groups
}

/// Pins each job to the machine in its cell: a name, or a number from 0. If no names are given and some cell is no
/// number, the cells name the machines, of which there are `machines` at most.
fn pin(cells: &[Token], rules: &mut Rules, machines: Option<usize>, notes: &mut Notes) -> Result<(), Fault> {
    let as_number = |text: &str| u32::try_from(number::count(text)?).ok();
    let is_word = |cell: &Token| !number::is_missing(&cell.text) && as_number(&cell.text).is_none();
    let are_naming = rules.machine_names.is_empty() && cells.iter().any(is_word);
    // Where a machine is called 1, the cell 0 is a mistake and no number.
    let are_numbered = !are_naming && rules.machine_names.iter().all(|name| as_number(name).is_none());
    let named = || rules.machine_names.iter().zip(0u32..).filter(|(name, _)| !name.is_empty());
    let in_any_case = named().map(|(name, machine)| (name.to_lowercase(), machine));
    let mut known: HashMap<String, u32> =
        in_any_case.chain(named().map(|(name, at)| (name.clone(), at))).collect();
    let (limit, mut markers) = (machines.unwrap_or(MAX_MACHINES), None);

    rules.pinned.resize(rules.pinned.len().max(cells.len()), None);
    for (job, Token { text, line }) in cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty()) {
        let spelling = || as_number(text).map_or_else(|| text.to_lowercase(), |number| number.to_string());
        let by_name = known.get(&**text).or_else(|| known.get(&spelling())).copied();
        let machine = match by_name.or(as_number(text).filter(|_| are_numbered)) {
            Some(machine) => machine,
            None if number::is_missing(text) => {
                markers.get_or_insert((*line, text));
                continue;
            }
            None if are_naming => {
                let machine = rules.machine_names.len() as u32;
                rules.machine_names.push(text.to_string());
                *known.entry(spelling()).or_insert(machine)
            }
            None => return Err(Cause::UnknownMachine(quoted(text)).at(*line)),
        };
        if machine as usize >= limit && by_name.is_none() {
            return Err(match machines {
                Some(machines) if are_naming => {
                    Cause::MachineTooMany { name: quoted(text), machines }.at(*line)
                }
                Some(machines) => Cause::MachineBeyond { machine, machines }.at(*line),
                None => Cause::from(InstanceError::TooManyMachines(machine as usize + 1)).at(*line),
            });
        }
        rules.pinned[job] = Some(machine);
    }
    if are_naming {
        let (count, first) = (rules.machine_names.len(), rules.machine_names.iter().take(MOST_NAMES_SHOWN));
        let names = Vec::from_iter(first.map(|name| quoted(name).to_string())).join(", ");
        let more = if count > MOST_NAMES_SHOWN {
            format!(" and {} more", count - MOST_NAMES_SHOWN)
        } else {
            String::new()
        };
        notes.add(
            None,
            format!("jobs are pinned to {names}{more}; give --machine-names to refuse a misspelt name"),
        );
    }
    if let Some((line, marker)) = markers.filter(|(_, marker)| *marker != "null") {
        notes.add(
            line,
            format!("{} was read as no machine, here and wherever else it stands", quoted(marker)),
        );
    }
    Ok(())
}
