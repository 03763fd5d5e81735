//! The report's plots, as SVG.

mod axes;
mod curves;
mod gap;
mod grid;
mod scatter;
mod style;

use maud::{PreEscaped, html};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::Report;
use crate::render::html::Part;
use grid::Grid;

/// One plot.
#[derive(Clone, Debug)]
pub struct Plot {
    /// A name for its file, of letters, digits and `.+-_`.
    pub name: String,
    /// What it shows.
    pub caption: String,
    /// A whole SVG document.
    pub svg: String,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A chart without its legend. At this width its text can be read on a phone, and in one column of a paper.
const SIZE: (u32, u32) = (380, 340);
const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);

impl Report {
    /// A cactus plot, a performance profile, the gap over time, any profiles of quality, each method against one, and the grid of cells.
    pub fn plots(&self) -> Vec<Plot> {
        self.charts().into_iter().chain([Grid::of(self).plot()]).collect()
    }

    /// The same for a page, where the grid is a table that a narrow window can scroll.
    pub(crate) fn figures(&self) -> [Part; 2] {
        let charts = html! {
            div.plots {
                @for plot in self.charts() {
                    figure id=(plot.name) {
                        div role="img" aria-label=(plot.caption) { (PreEscaped(&plot.svg)) }
                        figcaption { (plot.caption) }
                    }
                }
            }
        };
        [Part::new("Plots", charts), Grid::of(self).part()]
    }

    fn charts(&self) -> Vec<Plot> {
        let methods = &self.campaign.methods;
        let mut plots = vec![curves::cactus(self), curves::profile(self)];
        plots.extend(gap::plot(self));
        let of_criteria =
            self.study.iter().flat_map(|study| study.gaps.chunk_by(|a, b| a.criterion == b.criterion));
        plots.extend(of_criteria.map(|gaps| curves::quality(self, gaps)));
        if let Some(base) = self.baseline.or(self.campaign.usual_baseline()) {
            let others = methods.iter().filter(|&&method| method != base);
            plots.extend(others.map(|&other| scatter::plot(self, base, other)));
        }
        plots
    }
}

fn plot(name: &str, caption: &str, size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> Plot {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let drawn = area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present());
        drawn.expect("a string takes any drawing");
    }
    Plot { name: name.to_owned(), caption: caption.to_owned(), svg }
}

/// Text of `pixels`. The SVG backend shrinks every font by this factor.
fn font(pixels: f64) -> TextStyle<'static> {
    ("sans-serif", pixels * 1.24).into_font().color(&INK)
}
