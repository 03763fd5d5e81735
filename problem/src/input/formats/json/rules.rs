//! The keys that are rules. They stand beside the jobs, or within a key `rules`.

use super::entries::{Lines, is_scalar, members, scalar, values};
use crate::input::error::{Cause, Fault, quoted};
use crate::input::table::{Table, Token};
use crate::input::value::{is_time, number};

const KEYS: [&str; 9] = [
    "max_jobs",
    "min_jobs",
    "equal_counts",
    "together",
    "pinned",
    "start_loads",
    "machine_names",
    "capacity",
    "rules",
];

/// The rule that `key` names. Case and spacing do not count.
pub(super) fn named(key: &str) -> Option<&'static str> {
    let letters = |key: &'_ str| key.replace(['_', '-', ' '], "").to_lowercase();
    let own = (key.len() <= 20 && !key.starts_with('_')).then(|| letters(key))?;
    KEYS.into_iter().find(|known| letters(known) == own)
}

/// Takes an object's members that are rules into `table`.
#[derive(Default)]
pub(super) struct Reader {
    seen: Vec<&'static str>,
}

impl Reader {
    /// Returns whether the member is a rule.
    pub(super) fn take(
        &mut self,
        (key, value): (&str, &str),
        table: &mut Table,
        lines: &mut Lines,
    ) -> Result<bool, Fault> {
        match named(key) {
            Some("rules") if value.starts_with('{') => {
                for (key, value) in members(value) {
                    let unknown = || {
                        Cause::Layout(format!(
                            "{} is no rule; they are {}",
                            quoted(&key),
                            KEYS[..8].join(", ")
                        ))
                    };
                    let rule = named(&key)
                        .filter(|&rule| rule != "rules")
                        .ok_or_else(|| unknown().at(lines.of(value)))?;
                    self.read(rule, value, table, lines)?;
                }
            }
            Some("capacity") if is_scalar(value) && is_time(&scalar(value)) => {
                table.rules.bin_capacity = Some(lines.token(value));
            }
            None | Some("rules" | "capacity") => return Ok(false),
            Some(rule) => self.read(rule, value, table, lines)?,
        }
        Ok(true)
    }

    fn read(
        &mut self,
        key: &'static str,
        value: &str,
        table: &mut Table,
        lines: &mut Lines,
    ) -> Result<(), Fault> {
        let (line, rules) = (lines.of(value), &mut table.rules);
        if value == "null" {
            return Ok(());
        } else if self.seen.contains(&key) {
            return Err(Cause::Json(format!("the key {} is there twice", quoted(key))).at(line));
        }
        self.seen.push(key);
        rules.line.get_or_insert(line);
        let wrong = |expected| Cause::JsonValue { key, expected }.at(line);
        let items = |expected| match value.starts_with('[') && values(value).all(is_scalar) {
            true => Ok(values(value)),
            false => Err(wrong(expected)),
        };
        let count = || number::count(&scalar(value)).map(Some).ok_or_else(|| wrong("a whole number"));
        match key {
            "max_jobs" => rules.plain.max_jobs = count()?,
            "min_jobs" => rules.plain.min_jobs = count()?,
            "equal_counts" => rules.plain.equal_counts = value.parse().map_err(|_| wrong("true or false"))?,
            "together" => {
                let groups = serde_json::from_str(value);
                rules.plain.together =
                    groups.map_err(|_| wrong("an array of arrays of jobs, numbered from 0"))?;
            }
            "pinned" => {
                let expected = "an array with a machine's number from 0, its name, or null for each job";
                let is_name = |item: &str| item.starts_with('"');
                // pandas writes a column that has nulls as 1.0, 2.0 and so on.
                let machine = |item: &str| match is_name(item) || item == "null" {
                    true => Some(None),
                    false => u32::try_from(number::count(item)?).ok().map(Some),
                };
                let machines = items(expected)?.map(machine).collect::<Option<_>>();
                rules.plain.pinned = machines.ok_or_else(|| wrong(expected))?;
                if values(value).any(is_name) {
                    let cell = |item| if is_name(item) { lines.token(item) } else { Token::new("", line) };
                    table.machine_cells = values(value).map(cell).collect();
                }
            }
            "start_loads" => {
                rules.start_loads = items("an array of times")?.map(|it| lines.token(it)).collect()
            }
            "machine_names" => {
                let name = |item| if item == "null" { String::new() } else { scalar(item) };
                rules.plain.machine_names = items("an array of texts")?.map(name).collect();
            }
            _ => rules.capacity = Some(lines.token(value)),
        }
        Ok(())
    }
}
