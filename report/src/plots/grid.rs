//! The cells as a grid: a column a cell, a row a method, shaded by the share proved.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, Drawn, INK, Plot, font};
use crate::figures::{count, percent};
use crate::text::visible;
use crate::{Cell, MethodRow, Report};

const CELLS_A_STRIP: usize = 20;
const MAX_STRIPS: usize = 30;
const LABELS_WIDTH: i32 = 110;
const TILE: (i32, i32) = (50, 22);
const TOP: i32 = 34;
/// A strip's name and its rows for M and N, above its tiles.
const HEADING_ROWS: i32 = 3;

/// One hue from light to dark, so that the order survives colour blindness and a grey print.
const RAMP: [[f64; 3]; 2] = [[239.0, 246.0, 252.0], [8.0, 64.0, 129.0]];

pub(super) fn plot(report: &Report) -> Plot {
    let strips: Vec<&[Cell]> =
        report.datasets().flat_map(|cells| cells.chunks(CELLS_A_STRIP)).take(MAX_STRIPS).collect();
    let rows = report.campaign.methods.len() as i32 + i32::from(report.has_models());
    let strip_height = (HEADING_ROWS + rows) * TILE.1 + 10;
    let size = (LABELS_WIDTH + CELLS_A_STRIP as i32 * TILE.0 + 10, TOP + strips.len() as i32 * strip_height);
    let mut caption = "The percentage of each cell's instances proved; darker is more. \
                       A * marks an unfinished cell, and an empty tile one with no result yet."
        .to_owned();
    let shown: usize = strips.iter().map(|strip| strip.len()).sum();
    if shown < report.cells.len() {
        caption += &format!(" These are the first {shown} cells of {}.", report.cells.len());
    }
    super::plot("grid", &caption, (size.0 as u32, size.1 as u32), |area| {
        area.draw_text("Share proved in each cell (%)", &font(15.0), (8, 8))?;
        strips
            .iter()
            .zip(0..)
            .try_for_each(|(strip, index)| draw_strip(area, report, strip, TOP + index * strip_height))
    })
}

fn draw_strip(area: &Area, report: &Report, cells: &[Cell], top: i32) -> Drawn {
    let middle = |row: i32| top + row * TILE.1 + TILE.1 / 2;
    let aligned = |side| font(12.0).pos(Pos::new(side, VPos::Center));
    area.draw_text(&format!("Dataset {}", visible(&cells[0].dataset)), &aligned(HPos::Left), (8, middle(0)))?;
    let methods = report.campaign.methods.iter().map(|method| method.name());
    let labels =
        ["machines", "jobs"].into_iter().chain(methods).chain(report.has_models().then_some("All models"));
    for (label, row) in labels.zip(1..) {
        // A long name is made to fit.
        let size = (LABELS_WIDTH as f64 * 1.6 / label.len() as f64).min(12.0);
        area.draw_text(
            label,
            &font(size).pos(Pos::new(HPos::Right, VPos::Center)),
            (LABELS_WIDTH - 8, middle(row)),
        )?;
    }

    for (cell, column) in cells.iter().zip(0..) {
        let left = LABELS_WIDTH + column * TILE.0;
        let centre = |row| (left + TILE.0 / 2, middle(row));
        area.draw_text(&cell.machines.to_string(), &aligned(HPos::Center), centre(1))?;
        area.draw_text(&cell.jobs.to_string(), &aligned(HPos::Center), centre(2))?;

        let models = || cell.methods.iter().filter(|row| row.method.is_model());
        let all = (cell.all_models, models().any(|row| row.done > 0), models().all(MethodRow::is_finished));
        let tile = |row: &MethodRow| (row.optimal, row.avg_seconds.count > 0, row.is_finished());
        let tiles =
            report.campaign.methods.iter().map(|&method| cell.method(method).map(tile).unwrap_or_default());
        for ((proved, has_begun, is_finished), row) in
            tiles.chain(report.has_models().then_some(all)).zip(HEADING_ROWS..)
        {
            let corners =
                [(left + 1, top + row * TILE.1 + 1), (left + TILE.0 - 1, top + (row + 1) * TILE.1 - 1)];
            if !has_begun {
                area.draw(&Rectangle::new(corners, INK.mix(0.2)))?;
                continue;
            }
            let share = percent(proved, cell.instances);
            let [red, green, blue] =
                [0, 1, 2].map(|i| (RAMP[0][i] + (RAMP[1][i] - RAMP[0][i]) * share as f64 / 100.0) as u8);
            area.draw(&Rectangle::new(corners, RGBColor(red, green, blue).filled()))?;
            let ink = if share > 65 { &WHITE } else { &INK };
            area.draw_text(&count(share, is_finished), &aligned(HPos::Center).color(ink), centre(row))?;
        }
    }
    Ok(())
}
