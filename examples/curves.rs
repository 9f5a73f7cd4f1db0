//! Draws the picture of `docs/performance.md` for `scripts/bench curves`, from lines of
//! `decoder traffic Eb/N0 delivered wrong` on standard input.

use anyhow::{Context, Result};
use plotters::prelude::*;

const OURS: RGBColor = RGBColor(20, 80, 160);
const PEER: RGBColor = RGBColor(200, 100, 20);
const FONT: &str = "sans-serif";

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("name the SVG file to write")?;
    let table = std::io::read_to_string(std::io::stdin())?;
    plotters::style::register_font(FONT, FontStyle::Normal, epaint_default_fonts::HACK_REGULAR)
        .ok()
        .context("the font is damaged")?;
    let canvas = SVGBackend::new(&path, (960, 400)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let panels =
        [("Groups delivered, % of those sent", 100.0), ("Wrong lines, % of those printed", 50.0)];
    for (column, (area, (title, top))) in canvas.split_evenly((1, 2)).iter().zip(panels).enumerate()
    {
        let mut chart = ChartBuilder::on(area)
            .caption(title, (FONT, 20))
            .margin(12)
            .set_left_and_bottom_label_area_size(44)
            .build_cartesian_2d(-4.0..8.0, 0.0..top)?;
        let whole = |value: &f64| format!("{value:.0}");
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("Eb/N0, dB")
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .label_style((FONT, 15));
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).draw()?;
        for (decoder, colour) in [("biphase", OURS), ("redsea", PEER)] {
            for (traffic, words, width) in
                [("station", "a station", 3), ("random", "random data", 1)]
            {
                let point = |line: &str| {
                    let numbers = line.strip_prefix(&format!("{decoder} {traffic} "))?.split(' ');
                    let numbers: Vec<f64> = numbers.flat_map(str::parse).collect();
                    Some((*numbers.first()?, *numbers.get(1 + column)?))
                };
                let style = colour.stroke_width(width);
                chart
                    .draw_series(LineSeries::new(table.lines().filter_map(point), style))?
                    .label(format!("{decoder}, {words}"))
                    .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
            }
        }
        if column == 1 {
            let mut legend = chart.configure_series_labels();
            legend
                .position(SeriesLabelPosition::UpperRight)
                .background_style(WHITE)
                .label_font((FONT, 16))
                .draw()?;
        }
    }
    Ok(canvas.present()?)
}
