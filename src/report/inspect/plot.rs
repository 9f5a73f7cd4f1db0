//! The spectra, the constellation and the eye, in one picture.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::fm::front_end::Spectra;
use crate::rds::measure::{Pictures, TRACE_POINTS};
use crate::report::plot::{FONT, Plot};

const INK: RGBColor = RGBColor(20, 80, 160);
const BEFORE_INK: RGBColor = RGBColor(215, 110, 30);
/// In pixels.
const SPECTRUM_HEIGHT: u32 = 420;
const SYMBOLS_HEIGHT: u32 = 480;
/// The most that the plot of the channel spans.
const CHANNEL_RANGE_DB: f64 = 110.0;
/// The symbols' plots reach this many times their root mean square.
const REACH: f64 = 2.0;

type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

fn chart<'a, B: DrawingBackend>(
    area: &'a DrawingArea<B, Shift>,
    [title, across, up]: [&str; 3],
    x: Range<f64>,
    y: Range<f64>,
) -> DrawResult<Chart<'a, B>, B> {
    let mut builder = ChartBuilder::on(area);
    builder.caption(title, (FONT, 20)).margin(14).x_label_area_size(44).y_label_area_size(66);
    let mut chart = builder.build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(across)
        .y_desc(up)
        .label_style((FONT, 14))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    Ok(chart)
}

fn draw_channel<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    spectra: &Spectra,
) -> DrawResult<(), B> {
    let khz = |bin: usize| (spectra.first_hz + bin as f64 * spectra.bin_hz) / 1e3;
    let levels = || spectra.before_db.iter().chain(&spectra.after_db).map(|db| f64::from(*db));
    let ceiling = levels().fold(-150.0, f64::max).min(200.0) + 10.0;
    let floor = levels().fold(ceiling - 20.0, f64::min).max(ceiling - CHANNEL_RANGE_DB);
    let titles = ["Channel, before and after the front end", "kHz from the station", "dBFS"];
    let mut chart =
        chart(area, titles, khz(0)..khz(spectra.before_db.len().max(1)), floor..ceiling)?;
    for (label, levels, ink) in
        [("before", &spectra.before_db, BEFORE_INK), ("after", &spectra.after_db, INK)]
    {
        let point = |(bin, db): (usize, &f32)| (khz(bin), f64::from(*db).max(floor).min(ceiling));
        chart
            .draw_series(LineSeries::new(levels.iter().enumerate().map(point), ink))?
            .label(label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], ink.stroke_width(2)));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperLeft).label_font((FONT, 14)).draw()
}

impl Plot for Pictures {
    fn size(&self) -> (u32, u32) {
        let spectra = 1 + u32::from(self.channel.is_some());
        (1200, spectra * SPECTRUM_HEIGHT + SYMBOLS_HEIGHT)
    }

    fn draw<B: DrawingBackend>(&self, canvas: &DrawingArea<B, Shift>) -> DrawResult<(), B> {
        let mut canvas = canvas.clone();
        if let Some(spectra) = &self.channel {
            let (channel, rest) = canvas.split_vertically(SPECTRUM_HEIGHT);
            draw_channel(&channel, spectra)?;
            canvas = rest;
        }
        let (top, bottom) = canvas.split_vertically(SPECTRUM_HEIGHT);
        let (left, right) = bottom.split_horizontally(480);

        let highest_khz = self.spectrum.last().map_or(1.0, |(hz, _)| hz / 1e3);
        let floor =
            self.spectrum.iter().map(|(_, db)| *db).fold(-60.0, f64::min).max(-130.0) - 10.0;
        let curve = self.spectrum.iter().map(|(hz, db)| (hz / 1e3, db.clamp(floor, 0.0)));
        chart(&top, ["MPX spectrum", "kHz", "dBFS"], 0.0..highest_khz, floor..0.0)?
            .draw_series(LineSeries::new(curve, INK))?;

        let power: f64 = self.constellation.iter().map(|point| f64::from(point.re).powi(2)).sum();
        let unit = (power / self.constellation.len().max(1) as f64).sqrt().max(f64::MIN_POSITIVE);
        let scaled = |value: f32| (f64::from(value) / unit).clamp(-REACH, REACH);
        let dots = self
            .constellation
            .iter()
            .map(|it| Circle::new((scaled(it.re), scaled(it.im)), 2, INK.mix(0.3).filled()));
        chart(&left, ["Constellation", "in phase", "quadrature"], -REACH..REACH, -REACH..REACH)?
            .draw_series(dots)?;

        let mut eye = chart(
            &right,
            ["Eye, after the matched filter", "bits", "in phase"],
            -1.0..1.0,
            -REACH..REACH,
        )?;
        for trace in &self.eye {
            let bits = (0..).map(|point| 2.0 * f64::from(point) / (TRACE_POINTS - 1) as f64 - 1.0);
            eye.draw_series(LineSeries::new(bits.zip(trace.map(scaled)), INK.mix(0.2)))?;
        }
        Ok(())
    }
}
