//! Eye diagrams of one packet: the discriminator's output, laid over itself three bits at a time.

use biphase_dsp::taps::{kaiser, sinc};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::report::plot::{FONT, Plot};

const TRACE_BITS: usize = 3;
const TRACE_SAMPLES: usize = 2 * TRACE_BITS;
/// Points for each sample of a smooth trace, and the samples on either side that make one.
const SMOOTHING: usize = 8;
const SMOOTHING_REACH: usize = 6;
const PANEL_PIXELS: (u32, u32) = (720, 480);
const GREY: RGBColor = RGBColor(90, 90, 90);
const TAN: RGBColor = RGBColor(210, 160, 100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Diagram {
    Samples,
    Smooth,
    LateOnTop,
    EarlyOnTop,
    EndsSamples,
    EndsSmooth,
}

impl Diagram {
    fn title(self) -> &'static str {
        match self {
            Self::Samples => "All samples",
            Self::Smooth => "All samples, smoothed",
            Self::LateOnTop => "Early (red) to late (blue), late on top",
            Self::EarlyOnTop => "Early (red) to late (blue), early on top",
            Self::EndsSamples => "First tenth (grey) and last tenth (tan)",
            Self::EndsSmooth => "First and last tenth, smoothed",
        }
    }

    /// Which of `count` traces are drawn, in order, and in what colour.
    fn traces(self, count: usize) -> Vec<(usize, RGBAColor)> {
        let is_early = |trace: usize| trace < count / 10;
        let at_an_end = |trace: usize| is_early(trace) || trace >= count - count / 10;
        let colour = |trace: usize| match self {
            Self::Samples | Self::Smooth | Self::EndsSmooth => Palette99::pick(trace).mix(0.8),
            Self::LateOnTop | Self::EarlyOnTop => {
                let opacity = (8.0 / (count as f64).sqrt()).min(0.7);
                HSLColor(2.0 / 3.0 * trace as f64 / count as f64, 0.9, 0.45).mix(opacity)
            }
            Self::EndsSamples => if is_early(trace) { GREY } else { TAN }.mix(0.6),
        };
        let ends_only = matches!(self, Self::EndsSamples | Self::EndsSmooth);
        let shown = (0..count).filter(|trace| !ends_only || at_an_end(*trace));
        let mut traces: Vec<_> = shown.map(|trace| (trace, colour(trace))).collect();
        if self == Self::EarlyOnTop {
            traces.reverse();
        }
        traces
    }
}

/// Diagrams side by side, two to a row.
pub(crate) struct Eyes {
    /// In millions, as levels are; [`SMOOTHING`] points a sample.
    curve: Vec<f64>,
    diagrams: Vec<Diagram>,
}

impl Eyes {
    pub(crate) fn new(values: &[i32], diagrams: Vec<Diagram>) -> Self {
        let weights: [[f64; 2 * SMOOTHING_REACH + 1]; SMOOTHING] = std::array::from_fn(|part| {
            std::array::from_fn(|tap| {
                let time = tap as f64 - SMOOTHING_REACH as f64 - part as f64 / SMOOTHING as f64;
                sinc(time) * kaiser(time / SMOOTHING_REACH as f64, 50.0)
            })
        });
        let point = |n: usize| {
            let taps = weights[n % SMOOTHING].iter().zip(n / SMOOTHING..);
            let value = |at: usize| values.get(at.checked_sub(SMOOTHING_REACH)?);
            taps.filter_map(|(weight, at)| Some(weight * f64::from(*value(at)?) / 1e6)).sum()
        };
        Self { curve: (0..values.len() * SMOOTHING).map(point).collect(), diagrams }
    }

    /// Rows and columns.
    fn grid(&self) -> (usize, usize) {
        (self.diagrams.len().div_ceil(2), self.diagrams.len().min(2))
    }

    fn draw_panel<B: DrawingBackend>(
        &self,
        diagram: Diagram,
        panel: &DrawingArea<B, Shift>,
    ) -> DrawResult<(), B> {
        let peak = 1.05 * self.curve.iter().fold(1e-6, |peak, value| value.abs().max(peak));
        let mut chart = ChartBuilder::on(panel)
            .caption(diagram.title(), (FONT, 20))
            .margin(14)
            .x_label_area_size(40)
            .y_label_area_size(70)
            .build_cartesian_2d(0.0..TRACE_BITS as f64, -peak..peak)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("bits").y_desc("level").label_style((FONT, 15));
        mesh.max_light_lines(0).x_labels(7).y_labels(9).draw()?;

        let points = TRACE_SAMPLES * SMOOTHING;
        let samples_only = matches!(diagram, Diagram::Samples | Diagram::EndsSamples);
        let step = if samples_only { SMOOTHING } else { 1 };
        for (trace, colour) in diagram.traces(self.curve.len().saturating_sub(1) / points) {
            let point =
                |n: usize| (n as f64 / (2 * SMOOTHING) as f64, self.curve[trace * points + n]);
            chart.draw_series(LineSeries::new((0..=points).step_by(step).map(point), colour))?;
        }
        Ok(())
    }
}

impl Plot for Eyes {
    fn size(&self) -> (u32, u32) {
        let (rows, columns) = self.grid();
        (PANEL_PIXELS.0 * columns as u32, PANEL_PIXELS.1 * rows as u32)
    }

    fn draw<B: DrawingBackend>(&self, canvas: &DrawingArea<B, Shift>) -> DrawResult<(), B> {
        let panels = canvas.split_evenly(self.grid());
        for (diagram, panel) in self.diagrams.iter().zip(&panels) {
            self.draw_panel(*diagram, panel)?;
        }
        Ok(())
    }
}
