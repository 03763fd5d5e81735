//! The cells as a grid: a column a cell, a row a method, shaded by the share proved.

use maud::html;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, Drawn, INK, Plot, font};
use crate::figures::{count, percent};
use crate::render::html::Part;
use crate::text::visible;
use crate::{Cell, MethodRow, Report};

const TITLE: &str = "Share proved in each cell (%)";
const CELLS_A_STRIP: usize = 20;
const MAX_STRIPS: usize = 30;
const LABELS_WIDTH: i32 = 110;
const TILE: (i32, i32) = (50, 22);
const TOP: i32 = 34;

/// One hue from light to dark, so that the order survives colour blindness and a grey print.
const RAMP: [[f64; 3]; 2] = [[239.0, 246.0, 252.0], [8.0, 64.0, 129.0]];

pub(super) struct Grid {
    strips: Vec<Strip>,
    caption: String,
}

/// Some cells of one dataset.
struct Strip {
    title: String,
    /// Each with its label: M, N, and then the shares.
    rows: Vec<(String, Vec<Tile>)>,
}

enum Tile {
    Heading(u64),
    /// There is no result yet.
    Empty,
    Share {
        text: String,
        shade: RGBColor,
        ink: RGBColor,
    },
}

impl Tile {
    fn share(proved: u64, cell: &Cell, is_finished: bool) -> Self {
        let share = percent(proved, cell.instances);
        let [red, green, blue] =
            [0, 1, 2].map(|i| (RAMP[0][i] + (RAMP[1][i] - RAMP[0][i]) * share as f64 / 100.0) as u8);
        let ink = if share > 65 { WHITE } else { INK };
        Self::Share { text: count(share, is_finished), shade: RGBColor(red, green, blue), ink }
    }

    fn of_models(cell: &Cell) -> Self {
        let models = || cell.methods.iter().filter(|row| row.method.is_model());
        match models().any(|row| row.done > 0) {
            true => Self::share(cell.all_models, cell, models().all(MethodRow::is_finished)),
            false => Self::Empty,
        }
    }
}

impl Grid {
    pub(super) fn of(report: &Report) -> Self {
        let cells: Vec<&[Cell]> =
            report.datasets().flat_map(|cells| cells.chunks(CELLS_A_STRIP)).take(MAX_STRIPS).collect();
        let mut caption = "The percentage of each cell's instances proved; darker is more. \
                           A * marks an unfinished cell, and an empty tile one with no result."
            .to_owned();
        let shown: usize = cells.iter().map(|strip| strip.len()).sum();
        if shown < report.cells.len() {
            caption += &format!(" These are the first {shown} cells of {}.", report.cells.len());
        }
        Self { strips: cells.into_iter().map(|cells| Strip::of(report, cells)).collect(), caption }
    }

    pub(super) fn plot(&self) -> Plot {
        let strip_height = self.strips.first().map_or(0, |strip| (1 + strip.rows.len() as i32) * TILE.1 + 10);
        let top = |index: usize| TOP + index as i32 * strip_height;
        let size = (LABELS_WIDTH + CELLS_A_STRIP as i32 * TILE.0 + 10, top(self.strips.len()));
        super::plot("grid", &self.caption, (size.0 as u32, size.1 as u32), |area| {
            area.draw_text(TITLE, &font(15.0), (8, 8))?;
            self.strips.iter().enumerate().try_for_each(|(index, strip)| strip.draw(area, top(index)))
        })
    }

    pub(super) fn part(&self) -> Part {
        let css = |RGBColor(red, green, blue): RGBColor| format!("#{red:02x}{green:02x}{blue:02x}");
        let body = html! {
            @for strip in &self.strips {
                h3 { (strip.title) }
                div.scroll role="region" tabindex="0" aria-label=(strip.title) {
                    table.grid { tbody {
                        @for (label, tiles) in &strip.rows {
                            tr {
                                th.key.key0.text scope="row" { (label) }
                                @for tile in tiles {
                                    @match tile {
                                        Tile::Heading(number) => td { (number) },
                                        Tile::Empty => td {},
                                        Tile::Share { text, shade, ink } => {
                                            td style={ "background:" (css(*shade)) ";color:" (css(*ink)) } { (text) }
                                        }
                                    }
                                }
                            }
                        }
                    } }
                }
            }
            p.note { (self.caption) }
        };
        Part::new(TITLE, body)
    }
}

impl Strip {
    fn of(report: &Report, cells: &[Cell]) -> Self {
        let row =
            |label: &str, tile: &dyn Fn(&Cell) -> Tile| (label.to_owned(), cells.iter().map(tile).collect());
        let mut rows = vec![
            row("machines", &|cell| Tile::Heading(cell.machines)),
            row("jobs", &|cell| Tile::Heading(cell.jobs)),
        ];
        rows.extend(report.campaign.methods.iter().map(|&method| {
            row(method.name(), &|cell| {
                let begun = cell.method(method).filter(|own| own.avg_seconds.count > 0);
                begun.map_or(Tile::Empty, |own| Tile::share(own.optimal, cell, own.is_finished()))
            })
        }));
        rows.extend(report.has_models().then(|| row("All models", &Tile::of_models)));
        Self { title: format!("Dataset {}", visible(&cells[0].dataset)), rows }
    }

    fn draw(&self, area: &Area, top: i32) -> Drawn {
        let aligned = |size, side| font(size).pos(Pos::new(side, VPos::Center));
        area.draw_text(&self.title, &aligned(12.0, HPos::Left), (8, top + TILE.1 / 2))?;
        for ((label, tiles), row) in self.rows.iter().zip(1..) {
            let top = top + row * TILE.1;
            // A long name is made to fit.
            let size = (LABELS_WIDTH as f64 * 1.6 / label.len() as f64).min(12.0);
            area.draw_text(label, &aligned(size, HPos::Right), (LABELS_WIDTH - 8, top + TILE.1 / 2))?;
            for (tile, column) in tiles.iter().zip(0..) {
                let left = LABELS_WIDTH + column * TILE.0;
                let corners = [(left + 1, top + 1), (left + TILE.0 - 1, top + TILE.1 - 1)];
                let (centred, centre) = (aligned(12.0, HPos::Center), (left + TILE.0 / 2, top + TILE.1 / 2));
                match tile {
                    Tile::Heading(number) => area.draw_text(&number.to_string(), &centred, centre)?,
                    Tile::Empty => area.draw(&Rectangle::new(corners, INK.mix(0.2)))?,
                    Tile::Share { text, shade, ink } => {
                        area.draw(&Rectangle::new(corners, shade.filled()))?;
                        area.draw_text(text, &centred.color(ink), centre)?;
                    }
                }
            }
        }
        Ok(())
    }
}
