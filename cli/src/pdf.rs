//! A plot as PDF, with its font inside, so that it looks the same on a machine with none.

use anyhow::{Result, anyhow};
use svg2pdf::usvg;

pub(crate) struct Converter(usvg::Options<'static>);

impl Converter {
    pub(crate) fn new() -> Self {
        let mut options = usvg::Options::default();
        options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
        options.fontdb_mut().set_sans_serif_family("DejaVu Sans");
        // A coordinator's SVG must not make this process read a file.
        options.image_href_resolver.resolve_string = Box::new(|_, _| None);
        Self(options)
    }

    pub(crate) fn pdf(&self, svg: &str) -> Result<Vec<u8>> {
        let tree = usvg::Tree::from_str(svg, &self.0)?;
        svg2pdf::to_pdf(&tree, Default::default(), Default::default()).map_err(|error| anyhow!("{error}"))
    }
}
