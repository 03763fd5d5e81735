//! A table in a box that scrolls both ways, under a header and beside key columns that stay in view.

use maud::{Markup, html};

use crate::document::{Row, RowKind, Table};
use crate::links;
use crate::text::visible;

/// `links` says where the first rows' keys lead. Each such row is also a target, named after `id`.
pub(crate) fn table(table: &Table, id: &str, label: &str, links: &[Option<String>]) -> Markup {
    let (groups, has_groups) = (table.groups(), table.has_groups());
    let class = |index: usize, is_text: bool| {
        let opens_group =
            has_groups && index >= table.keys && groups.iter().any(|group| group.start == index);
        let key = (index < table.keys).then(|| format!("key key{index}"));
        let classes = [key.as_deref(), is_text.then_some("text"), opens_group.then_some("opens")];
        Some(classes.into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|all| !all.is_empty())
    };
    let classes: Vec<_> =
        table.columns.iter().enumerate().map(|(index, column)| class(index, column.is_text)).collect();
    let row = |place: usize, row: &Row| {
        let link = links.get(place).and_then(Option::as_ref);
        let kind = match row.kind {
            RowKind::Plain => None,
            RowKind::Quoted => Some("quoted"),
            RowKind::Ruled => Some("ruled"),
        };
        let key = row.cells[..table.keys].join(" ");
        html! {
            tr class=[kind] id=[link.map(|_| links::row_anchor(id, place as u64))] data-key=(visible(&key)) {
                @for (index, cell) in row.cells.iter().enumerate() {
                    td class=[&classes[index]] {
                        @match link.filter(|_| index < table.keys) {
                            Some(link) => a href=(link) { (visible(cell)) },
                            None => (visible(cell)),
                        }
                    }
                }
            }
        }
    };
    html! {
        div.scroll role="region" tabindex="0" aria-label=(visible(label)) {
            table style=(key_widths(table)) {
                thead {
                    @if has_groups {
                        tr.groups {
                            @for group in &groups {
                                th class=[class(group.start, false)] colspan=(group.len()) {
                                    span { (table.columns[group.start].group) }
                                }
                            }
                        }
                    }
                    tr {
                        @for (column, class) in table.columns.iter().zip(&classes) {
                            th class=[class] scope="col" { (visible(&column.heading)) }
                        }
                    }
                }
                tbody { @for (place, each) in table.rows.iter().enumerate() { (row(place, each)) } }
            }
        }
    }
}

/// A key column sticks where those before it end, which a page with no script must be told. Names are wrapped
/// to leave a narrow window room for the other columns.
fn key_widths(table: &Table) -> String {
    const REM_OF_PADDING: f64 = 1.3;
    const REM_A_DIGIT: f64 = 0.56;
    const REM_A_LETTER: f64 = 0.66;
    let most_vw = if table.keys == 1 { 45 } else { 28 };
    let width = |(index, characters): (usize, usize)| {
        let whole = |each: f64| format!("{:.1}rem", REM_OF_PADDING + each * characters as f64);
        match table.columns[index].is_text {
            true => format!("--key{index}:min({},{most_vw}vw);", whole(REM_A_LETTER)),
            false => format!("--key{index}:{};", whole(REM_A_DIGIT)),
        }
    };
    table.widths().into_iter().take(table.keys).enumerate().map(width).collect()
}
