//! Bin-packing files. Their sizes are the times. Their capacity is a rule only if no machine count is given.

use crate::input::error::{Cause, Fault};
use crate::input::table::{Table, Token};
use crate::input::text::scan;
use crate::input::value::number;
use crate::input::{DecimalMark, Source};

/// How the items follow a header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// BPPLIB: the item count, the capacity, and the sizes.
    CountThenCapacity,
    /// BPPLIB's cutting stock: the same, with a demand beside each size.
    WithDemands,
    CapacityThenCount,
    /// One problem of the OR-Library: the capacity, the count and the best known number of bins.
    WithBestKnown,
}

fn size(token: &Token) -> Option<f64> {
    number::Decimal::parse(&token.text, DecimalMark::Point).map(|value| value.approximate())
}

/// Whether `capacity` can be one for `sizes`.
pub(super) fn holds<'a>(capacity: &Token, sizes: impl IntoIterator<Item = &'a Token<'a>>) -> bool {
    let capacity = size(capacity).unwrap_or(0.0);
    sizes.into_iter().all(|token| size(token).is_some_and(|size| size <= capacity))
}

/// The shape whose count and capacity are both right.
pub(super) fn shape(tokens: &[Token]) -> Option<Shape> {
    let [first, second, rest @ ..] = tokens else { return None };
    let counts = |token: &Token, found: usize| found > 0 && number::count(&token.text) == Some(found);
    let are_pairs = rest.len() % 2 == 0
        && second.line != rest.first()?.line
        && rest
            .chunk_by(|left, right| left.line == right.line)
            .all(|row| matches!(row, [_, demand] if number::count(&demand.text).is_some()));
    if are_pairs && counts(first, rest.len() / 2) && holds(second, rest.iter().step_by(2)) {
        Some(Shape::WithDemands)
    } else if counts(first, rest.len()) && holds(second, rest) {
        Some(Shape::CountThenCapacity)
    } else if counts(second, rest.len()) && holds(first, rest) {
        Some(Shape::CapacityThenCount)
    } else {
        let has_third = rest.len() > 1 && first.line == rest[0].line && first.line != rest[1].line;
        (has_third && counts(second, rest.len() - 1) && holds(first, &rest[1..]))
            .then_some(Shape::WithBestKnown)
    }
}

impl Shape {
    pub(super) fn header(self, tokens: &[Token]) -> String {
        let (count, capacity) = match self {
            Self::CountThenCapacity | Self::WithDemands => (&tokens[0].text, &tokens[1].text),
            Self::CapacityThenCount | Self::WithBestKnown => (&tokens[1].text, &tokens[0].text),
        };
        let demands = if self == Self::WithDemands { " sizes, each with its demand," } else { " items" };
        format!("a count of {count}{demands} and a capacity of {capacity}")
    }
}

pub(super) fn table(mut tokens: Vec<Token>) -> Result<Table, Fault> {
    let line = tokens.first().ok_or(Cause::NoTimes)?.line;
    let shape = shape(&tokens).ok_or(Cause::NotBinPacking.at(line))?;
    let capacity = &tokens[usize::from(matches!(shape, Shape::CountThenCapacity | Shape::WithDemands))];
    let capacity = Token::new(capacity.text.to_string(), capacity.line);
    tokens.drain(..if shape == Shape::WithBestKnown { 3 } else { 2 });
    let (sizes, demands) = match shape {
        Shape::WithDemands => {
            tokens.as_chunks().0.iter().cloned().map(|[size, demand]| (size, demand)).unzip()
        }
        _ => (tokens, Vec::new()),
    };
    let mut table = Table::of(sizes);
    (table.quantities, table.rules.bin_capacity) = (demands, Some(capacity));
    Ok(table)
}

/// Whether the file starts as the OR-Library's do: a problem count, a name, and three numbers.
pub(super) fn is_collection(text: &str) -> bool {
    let lines: Vec<Vec<&str>> =
        scan::lines(text).take(3).map(|(_, line)| scan::words(line).take(4).collect()).collect();
    matches!(&lines[..], [problems, name, header]
        if matches!(problems[..], [count] if number::count(count).is_some())
            && matches!(name[..], [name] if !number::is_meant_as_time(name))
            && header.len() == 3 && header.iter().all(|word| number::is_number(word)))
}

pub(super) fn read_collection(text: &str, source: &mut Source) -> Result<(), Fault> {
    let mut lines = scan::lines(text).peekable();
    let (line, stated) = lines.next().ok_or(Cause::NoTimes)?;
    let stated = Token::new(stated, line).count("problem count")?;
    let mut found = 0;
    while let Some((_, name)) = lines.next() {
        let own_lines = std::iter::from_fn(|| lines.next_if(|(_, line)| scan::is_numeric_line(line)));
        let mut table = table(scan::tokens(own_lines, source)?)?;
        table.name = Some(format!("{}/{name}", source.name));
        source.add(table)?;
        found += 1;
    }
    if found != stated {
        return Err(Cause::ProblemCountDisagrees { stated, found }.at(line));
    }
    source.notes.add(line, "this was read as the OR-Library's bin packing");
    Ok(())
}
