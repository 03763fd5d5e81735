//! The report's plots, as SVG.

mod axes;
mod curves;
mod grid;
mod scatter;

use evenload_problem::Method;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::Report;

/// One plot.
#[derive(Clone, Debug)]
pub struct Plot {
    /// A name for its file, of letters, digits and hyphens.
    pub name: String,
    /// What it shows.
    pub caption: String,
    /// A whole SVG document.
    pub svg: String,
    pub(crate) is_wide: bool,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const SIZE: (u32, u32) = (560, 400);
const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);

impl Report {
    /// A cactus plot, a performance profile, each method against one, and the grid of cells.
    pub fn plots(&self) -> Vec<Plot> {
        let methods = &self.campaign.methods;
        let mut plots = vec![curves::cactus(self), curves::profile(self)];
        if let Some(&base) = methods.iter().find(|&&method| method == Method::Bnb).or(methods.first()) {
            let others = methods.iter().filter(|&&method| method != base);
            plots.extend(others.map(|&other| scatter::plot(self, base, other)));
        }
        plots.push(grid::plot(self));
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
    Plot { name: name.to_owned(), caption: caption.to_owned(), svg, is_wide: size.0 > SIZE.0 }
}

/// Text of `pixels`. The SVG backend shrinks every font by this factor.
fn font(pixels: f64) -> TextStyle<'static> {
    ("sans-serif", pixels * 1.24).into_font().color(&INK)
}

/// The colours of Okabe and Ito, which stay apart under the common kinds of colour blindness.
fn colour(method: Method) -> RGBColor {
    match method {
        Method::Milp => RGBColor(0xE6, 0x9F, 0x00),
        Method::Miq1 => RGBColor(0x00, 0x9E, 0x73),
        Method::Miq2 => RGBColor(0xCC, 0x79, 0xA7),
        Method::Bnb => RGBColor(0x00, 0x72, 0xB2),
        Method::BnbRange => RGBColor(0xD5, 0x5E, 0x00),
        Method::BnbMakespan => RGBColor(0x00, 0x00, 0x00),
    }
}

/// A shape of the method's own at a pixel, so that no reader depends on colour alone.
fn mark(area: &Area, method: Method, at: (i32, i32)) -> Drawn {
    let style = if method.is_model() { colour(method).stroke_width(2) } else { colour(method).filled() };
    let shifted =
        |corners: &[(i32, i32)]| corners.iter().map(|(x, y)| (at.0 + x, at.1 + y)).collect::<Vec<_>>();
    let corners = match method {
        Method::Milp | Method::Bnb => return area.draw(&Circle::new(at, 4, style)),
        Method::Miq1 | Method::BnbRange => shifted(&[(-4, -4), (4, -4), (4, 4), (-4, 4), (-4, -4)]),
        Method::Miq2 | Method::BnbMakespan => shifted(&[(0, -5), (5, 4), (-5, 4), (0, -5)]),
    };
    if style.filled {
        area.draw(&Polygon::new(corners, style))
    } else {
        area.draw(&PathElement::new(corners, style))
    }
}
