//! Pictures as PNG or SVG files, with a font that needs nothing installed.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::io::sink::Output;

/// The only font family there is; plotters also takes it by default.
pub(crate) const FONT: &str = "sans-serif";

/// Something to draw, on either kind of canvas.
pub(crate) trait Plot {
    /// Width and height in pixels.
    fn size(&self) -> (u32, u32);

    /// Draws on a white canvas.
    fn draw<B: DrawingBackend>(&self, canvas: &DrawingArea<B, Shift>) -> DrawResult<(), B>;
}

#[derive(Clone, Copy, Debug)]
enum Format {
    Png,
    Svg,
}

/// Where a picture goes. As the type of an argument, it refuses a bad name before any work is done.
#[derive(Clone, Debug)]
pub(crate) struct PlotFile {
    path: PathBuf,
    format: Format,
}

impl std::str::FromStr for PlotFile {
    type Err = io::Error;

    fn from_str(name: &str) -> io::Result<Self> {
        let path = PathBuf::from(name);
        let format = match path.extension().unwrap_or_default() {
            extension if extension.eq_ignore_ascii_case("png") => Format::Png,
            extension if extension.eq_ignore_ascii_case("svg") => Format::Svg,
            _ => {
                let reason = "the name of a picture must end in .png or .svg";
                return Err(io::Error::new(ErrorKind::InvalidInput, reason));
            }
        };
        Ok(Self { path, format })
    }
}

impl PlotFile {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn save(&self, plot: &impl Plot) -> io::Result<()> {
        plotters::style::register_font(FONT, FontStyle::Normal, epaint_default_fonts::HACK_REGULAR)
            .map_err(|_| io::Error::other("the built-in font is damaged"))?;
        let bytes = match self.format {
            Format::Png => png(plot)?,
            Format::Svg => svg(plot)?,
        };
        Output::save(&self.path, &bytes)
    }
}

fn png(plot: &impl Plot) -> io::Result<Vec<u8>> {
    let (width, height) = plot.size();
    let mut pixels = vec![0; 3 * width as usize * height as usize];
    paint(plot, BitMapBackend::with_buffer(&mut pixels, (width, height)))?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}

fn svg(plot: &impl Plot) -> io::Result<Vec<u8>> {
    let mut text = String::new();
    paint(plot, SVGBackend::with_string(&mut text, plot.size()))?;
    Ok(text.into_bytes())
}

fn paint(plot: &impl Plot, backend: impl DrawingBackend) -> io::Result<()> {
    let canvas = backend.into_drawing_area();
    let painted = canvas.fill(&WHITE).and_then(|()| plot.draw(&canvas));
    painted.and_then(|()| canvas.present()).map_err(|error| io::Error::other(error.to_string()))
}
