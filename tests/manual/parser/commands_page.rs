//! Writes the manual's list of commands and flags from the parser.

use std::{env, fs};

use clap::{Arg, Command};

use super::commands;
use super::pages::checkout;

const PAGE: &str = "docs/reference/commands.md";
const MARK: &str =
    "<!-- `make docs` writes all that follows from the parser. To change it, edit the help in cli/src. -->\n";
const TABLE_HEAD: &str = "| argument | meaning |\n| --- | --- |\n";

/// Such as `campaign create`.
fn name(command: &Command) -> &str {
    command.get_bin_name().unwrap().trim_start_matches("evenload ")
}

fn link(text: &str, heading: &str) -> String {
    format!("[{text}](#{})", heading.to_lowercase().replace(' ', "-"))
}

fn sentence(text: impl ToString) -> String {
    format!("{}.", text.to_string().trim_end_matches('.').replace('\n', " "))
}

fn arguments(command: &Command) -> impl Iterator<Item = &Arg> {
    command.get_arguments().filter(|argument| !argument.is_hide_set() && argument.get_id() != "help")
}

fn row(argument: &Arg) -> String {
    let short = argument.get_short().map(|letter| format!("-{letter}, ")).unwrap_or_default();
    let help = argument.get_long_help().or(argument.get_help()).expect("every argument has help").to_string();
    // A default that the parser does not apply itself is written at the end of the help.
    let mut meaning = match help.strip_suffix(']').and_then(|help| help.rsplit_once(" [d")) {
        Some((help, default)) => format!("{} {}", sentence(help), sentence(format!("D{default}"))),
        None => sentence(help),
    };
    let mut add = |label: &str, items: Vec<String>| {
        if !items.is_empty() {
            meaning += &format!(" {label}: {}.", items.join(", "));
        }
    };
    if argument.get_action().takes_values() {
        let values = argument.get_possible_values().into_iter().filter(|value| !value.is_hide_set());
        let values = values.map(|value| match value.get_help() {
            Some(help) => format!("`{}` ({help})", value.get_name()),
            None => format!("`{}`", value.get_name()),
        });
        add("Values", values.collect());
        add(
            "Default",
            argument.get_default_values().iter().map(|it| format!("`{}`", it.display())).collect(),
        );
    }
    add("Alias", argument.get_visible_aliases().iter().flatten().map(|it| format!("`--{it}`")).collect());
    add("Variable", argument.get_env().iter().map(|it| format!("`{}`", it.display())).collect());
    let [usage, meaning] = [format!("{short}{argument}"), meaning].map(|cell| cell.replace('|', "\\|"));
    format!("| `{usage}` | {meaning} |\n")
}

/// A flag that several commands have under one heading of their help is described once, under that heading. If they
/// describe it in different ways, that is the commonest way, and the other commands keep their own rows.
fn shared_flags(commands: &[Command]) -> Vec<(&str, String)> {
    let all = || commands.iter().flat_map(arguments).filter(|it| it.get_help_heading().is_some());
    let headed: Vec<_> = all().map(|it| (it.get_help_heading().unwrap(), row(it))).collect();
    let uses = |flag: &&(&str, String)| headed.iter().filter(|other| other == flag).count();
    let mut shared = Vec::new();
    for argument in all() {
        let namesakes = all().zip(&headed).filter(|(other, _)| other.get_long() == argument.get_long());
        let commonest = namesakes.map(|(_, flag)| flag).max_by_key(uses).unwrap();
        if uses(&commonest) > 1 && !shared.contains(commonest) {
            shared.push(commonest.clone());
        }
    }
    shared.sort_by_key(|(heading, _)| headed.iter().position(|(other, _)| other == heading));
    shared
}

/// The closing text of a command's help, with its indented examples as code.
fn closing_text(command: &Command) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("Example")).collect();
    let parts = lines.chunk_by(|a, b| a.starts_with("  ") == b.starts_with("  ")).map(|lines| {
        let text =
            lines.iter().map(|line| line.strip_prefix("  ").unwrap_or(line)).collect::<Vec<_>>().join("\n");
        match text.trim() {
            "" => String::new(),
            code if lines[0].starts_with("  ") => format!("\n```sh\n{code}\n```\n"),
            prose => format!("\n{prose}\n"),
        }
    });
    parts.collect()
}

fn section(command: &Command, shared: &[(&str, String)]) -> String {
    let about = sentence(command.get_long_about().or(command.get_about()).unwrap());
    let usage = command.clone().render_usage().to_string().replace("Usage: ", "").replace("\n       ", "\n");
    let mut text = format!("\n### `{}`\n\n{about}\n\n```text\n{usage}\n```\n", name(command));
    let is_shared =
        |it: &&Arg| it.get_help_heading().is_some_and(|heading| shared.contains(&(heading, row(it))));
    let (common, own): (Vec<_>, Vec<_>) = arguments(command).partition(is_shared);
    if !own.is_empty() {
        text += &format!("\n{TABLE_HEAD}{}", own.into_iter().map(row).collect::<String>());
    }
    let groups = shared.chunk_by(|a, b| a.0 == b.0).filter_map(|group| {
        let heading = group[0].0;
        let taken = common.iter().filter(|it| it.get_help_heading() == Some(heading));
        let flags: Vec<_> = taken.map(|it| format!("`--{}`", it.get_long().unwrap_or_default())).collect();
        let link = link(&heading.to_lowercase(), heading);
        match flags.len() {
            0 => None,
            count if count == group.len() => Some(link),
            _ => Some(format!("{link} (only {})", flags.join(", "))),
        }
    });
    text + &format!("\nShared flags: {}.\n", groups.collect::<Vec<_>>().join("; ")) + &closing_text(command)
}

fn generated() -> String {
    let commands = commands();
    let shared = shared_flags(&commands);
    let mut text = "\n## The commands\n\n| command | purpose |\n| --- | --- |\n".to_owned();
    for command in &commands {
        let link = link(&format!("`{}`", name(command)), name(command));
        text += &format!("| {link} | {} |\n", command.get_about().unwrap());
    }
    text.extend(commands.iter().map(|command| section(command, &shared)));
    text += "\n## Shared flags\n";
    for group in shared.chunk_by(|a, b| a.0 == b.0) {
        text += &format!("\n### {}\n\n{TABLE_HEAD}", group[0].0);
        text.extend(group.iter().map(|(_, row)| row.as_str()));
    }
    text
}

#[test]
fn the_commands_page_is_what_the_parser_gives() {
    let path = checkout().join(PAGE);
    let page = fs::read_to_string(&path).unwrap();
    let (by_hand, written) = page.split_once(MARK).expect("the page has the mark");
    if env::var_os("EVENLOAD_WRITE_DOCS").is_some() {
        fs::write(path, [by_hand, MARK, &generated()].concat()).unwrap();
    } else {
        assert!(written == generated(), "{PAGE} is out of date: run `make docs`");
    }
}
