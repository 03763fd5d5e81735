//! Takes off what is around the data, and keeps the line numbers: Markdown's fences, and a list's brackets.

use super::scan;
use crate::input::Source;
use crate::input::error::{Cause, Fault};
use crate::input::value::number;

/// What is inside the fences, if there are any.
pub(crate) fn without_fences(text: &str, source: &mut Source) -> Result<Option<String>, Fault> {
    let is_fence = |line: &str| ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
    if !text.contains("```") && !text.contains("~~~") {
        return Ok(None);
    }
    let fences: Vec<usize> =
        (1..).zip(text.lines()).filter(|(_, line)| is_fence(line)).map(|(line, _)| line).take(3).collect();
    let (open, close) = match fences[..] {
        [] => return Ok(None),
        [open, close] => (open, close),
        [open] => return Err(Cause::UnclosedFence.at(open)),
        [.., third] => return Err(Cause::SeveralFences.at(third)),
    };
    let outside = (1..)
        .zip(text.lines())
        .find(|&(line, text)| !(open..=close).contains(&line) && !text.trim().is_empty());
    if let Some((line, _)) = outside {
        source.notes.add(line, "the text outside the code fence was skipped");
    }
    let inside = text.lines().take(close - 1).skip(open).flat_map(|line| [line, "\n"]);
    Ok(Some(std::iter::repeat_n("\n", open).chain(inside).collect()))
}

/// The times of a list as programs write one: `{4, 7}`, `(4, 7)`, `c(4, 7)`, `p = np.array([4, 7]);`.
pub(crate) fn without_brackets(text: &str) -> Option<String> {
    let (line, inside) = inside_brackets(text)?;
    // A space after each comma shows that it is no decimal mark, unless semicolons do the separating.
    let comma = if inside.contains(';') { "," } else { ", " };
    let mut list = "\n".repeat(line - 1);
    list.extend(inside.split(',').flat_map(|item| [comma, item]).skip(1));
    Some(list)
}

/// What such a list has in its brackets, and the line on which they open.
pub(crate) fn inside_brackets(text: &str) -> Option<(usize, &str)> {
    const OPENING: [char; 3] = ['[', '{', '('];
    const CLOSING: [char; 3] = [']', '}', ')'];
    let (line, first) = scan::lines(text).next()?;
    let value = first.rsplit_once('=').or(first.rsplit_once("<-")).map_or(first, |(_, value)| value);
    let lead = &value[..=value.rfind(OPENING)?];
    if !lead
        .chars()
        .all(|letter| letter.is_alphabetic() || "._! ".contains(letter) || OPENING.contains(&letter))
    {
        return None;
    }
    let start = value.as_ptr().addr() - text.as_ptr().addr() + lead.len();
    let (inside, rest) = text[start..].split_once(CLOSING)?;
    let is_list = scan::lines(rest)
        .all(|(_, line)| line.chars().all(|letter| CLOSING.contains(&letter) || "; ".contains(letter)))
        && !inside.contains("\":")
        && scan::lines(inside)
            .next()
            .and_then(|(_, line)| scan::words(line).next())
            .is_some_and(number::is_meant_as_time);
    is_list.then_some((line, inside))
}
