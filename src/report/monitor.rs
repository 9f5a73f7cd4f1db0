//! The live view of one station.

use std::collections::VecDeque;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Bar, BarChart, Block, Paragraph, Row, Sparkline, Table, Wrap};

use super::rds::Summary;
use crate::rds::station::StationDecoder;
use crate::rds::{BlockState, Reception};

const HISTORY: usize = 400;
/// The graph of Eb/N0 runs between these.
const GRAPH_DB: (f32, f32) = (-5.0, 25.0);
/// Clean, repaired, from memory and lost. Each has its own shape, for those who see no colour.
const MARKS: [(&str, Color, &str); 4] = [
    ("█", Color::Green, "clean"),
    ("▆", Color::Yellow, "repaired"),
    ("▄", Color::Magenta, "from memory"),
    ("_", Color::Red, "lost"),
];

pub(crate) struct Monitor {
    pub(crate) decoder: StationDecoder,
    rbds: bool,
    /// What to say while nothing is coming.
    pub(crate) status: Option<String>,
    recent: VecDeque<Reception>,
}

impl Monitor {
    pub(crate) fn new(rbds: bool, wants_partial: bool) -> Self {
        Self {
            decoder: StationDecoder::new().with_partial(wants_partial),
            rbds,
            status: None,
            recent: VecDeque::new(),
        }
    }

    pub(crate) fn add(&mut self, reception: &Reception) {
        let decoded = self.decoder.read(reception);
        let lost = std::iter::repeat_n(
            crate::rds::RawGroup::default().into(),
            decoded.groups_skipped.min(HISTORY),
        );
        self.recent.extend(lost.chain([*reception]));
        self.recent.drain(..self.recent.len().saturating_sub(HISTORY));
    }

    pub(crate) fn draw(&self, frame: &mut Frame) {
        let rows = [Constraint::Fill(1), Constraint::Length(9), Constraint::Length(1)];
        let [fields, lower, help] = Layout::vertical(rows).areas(frame.area());
        let [signal, mix] =
            Layout::horizontal([Constraint::Fill(2), Constraint::Fill(1)]).areas(lower);
        self.draw_fields(frame, fields);
        self.draw_signal(frame, signal);
        self.draw_mix(frame, mix);
        frame.render_widget(" q quits".dim(), help);
    }

    fn draw_fields(&self, frame: &mut Frame, mut area: Rect) {
        if let Some(status) = &self.status {
            let [top, rest] =
                Layout::vertical([Constraint::Length(2), Constraint::Fill(1)]).areas(area);
            frame.render_widget(
                Paragraph::new(status.as_str().yellow()).wrap(Wrap { trim: true }),
                top,
            );
            area = rest;
        }
        let rows = self
            .decoder
            .station()
            .into_iter()
            .flat_map(|station| Summary { station, rbds: self.rbds }.rows());
        let rows = rows.map(|(label, value)| Row::new([label.cyan(), value.into()]));
        let table = Table::new(rows, [Constraint::Length(18), Constraint::Fill(1)]);
        frame.render_widget(table.block(Block::bordered().title(" Station ")), area);
    }

    fn draw_signal(&self, frame: &mut Frame, area: Rect) {
        let block = Block::bordered().title(" Signal ");
        let rows = [
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
            Constraint::Length(2),
        ];
        let [figures, graph, strip, legend] = Layout::vertical(rows).areas(block.inner(area));
        frame.render_widget(block, area);
        let last =
            |count: u16| self.recent.iter().skip(self.recent.len().saturating_sub(count.into()));

        let ebn0 = self
            .recent
            .back()
            .and_then(|it| it.ebn0_db)
            .map_or("-".into(), |db| format!("{db:.1} dB"));
        let errors = self.decoder.recent_error_percentage();
        frame.render_widget(
            Line::from(format!("Eb/N0 {ebn0}   block errors {errors:.0}%")).bold(),
            figures,
        );
        let height = |db: f32| ((db - GRAPH_DB.0) * 10.0) as u64;
        let heights = last(graph.width).map(|it| it.ebn0_db.map_or(0, height));
        frame.render_widget(
            Sparkline::default().data(heights).max(height(GRAPH_DB.1)).cyan(),
            graph,
        );

        let mark = |state: BlockState| MARKS[state as usize].0.fg(MARKS[state as usize].1);
        frame.render_widget(
            last(strip.width / 4).flat_map(|it| it.states).map(mark).collect::<Line>(),
            strip,
        );
        let shares = MARKS.iter().zip(self.decoder.statistics().block_percentages());
        let keys = shares.flat_map(|((mark, colour, name), share)| {
            [mark.fg(*colour), Span::from(format!(" {name} {share:.0}%  "))]
        });
        frame.render_widget(
            Paragraph::new(keys.collect::<Line>()).wrap(Wrap { trim: true }),
            legend,
        );
    }

    fn draw_mix(&self, frame: &mut Frame, area: Rect) {
        let mut mix: Vec<_> = self.decoder.statistics().group_counts().collect();
        mix.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let bars: Vec<Bar> =
            mix.iter().map(|(kind, count)| Bar::with_label(format!("{kind:>3}"), *count)).collect();
        let title = format!(" Groups: {} ", self.decoder.statistics().groups());
        frame.render_widget(
            BarChart::horizontal(bars)
                .bar_gap(0)
                .bar_style(Color::Cyan)
                .block(Block::bordered().title(title)),
            area,
        );
    }
}

#[cfg(test)]
mod tests {
    use ratatui::Terminal;
    use ratatui::backend::TestBackend;

    use super::*;
    use crate::rds::RawGroup;

    #[test]
    fn shows_the_station_and_fits_any_terminal() {
        let mut monitor = Monitor::new(false, false);
        for (segment, letters) in (0..).zip([0x4D59, 0x1B52, 0x4144, 0x494F]) {
            monitor.add(&RawGroup::from([0x6204, 0x0140 | segment, 0xE0CD, letters]).into());
        }
        let screen = |width, height| {
            let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
            terminal.draw(|frame| monitor.draw(frame)).unwrap();
            terminal.backend().to_string()
        };
        let usual = screen(80, 24);
        for text in ["6204", "MY RADIO", "Pop music", "Groups: 4", "clean 100%", "q quits"] {
            assert!(usual.contains(text), "{text} is not in\n{usual}");
        }
        assert!(screen(40, 16).contains("MY RADIO"));
        assert!(screen(300, 3).contains("Signal"));
        // Too small to show anything, but no reason to panic.
        screen(1, 1);
        screen(5, 40);
    }
}
