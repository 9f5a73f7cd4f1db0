//! The live view of one station.

mod fields;
mod signal;
mod view;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph};
pub(crate) use view::View;

const SIGNAL_HEIGHT: u16 = 7;
/// On a lower terminal the fields get the signal's room.
const MIN_HEIGHT_FOR_SIGNAL: u16 = 18;

/// Draws the fields from line `scroll` on, or as near to that as fills their box. Returns that line.
pub(crate) fn draw(frame: &mut Frame, view: &View, scroll: usize) -> usize {
    let area = frame.area();
    let mut top_lines = vec![fields::headline(view)];
    top_lines.extend(fields::notices(view, area.width.into()));
    let signal_height = if area.height < MIN_HEIGHT_FOR_SIGNAL { 0 } else { SIGNAL_HEIGHT };
    let [top, middle, lower, help] = Layout::vertical([
        Constraint::Length(top_lines.len() as u16),
        Constraint::Fill(1),
        Constraint::Length(signal_height),
        Constraint::Length(1),
    ])
    .areas(area);
    let [left, right] = Layout::horizontal([Constraint::Fill(7), Constraint::Fill(3)]).areas(lower);

    frame.render_widget(Paragraph::new(top_lines), top);
    signal::draw_signal(frame, left, view);
    signal::draw_mix(frame, right, view);
    let tuning = if view.can_tune { "   ← → tune" } else { "" };
    frame.render_widget(format!(" q quits   ↑ ↓ scroll{tuning}").dim(), help);
    draw_fields(frame, middle, view, scroll)
}

fn draw_fields(frame: &mut Frame, area: Rect, view: &View, scroll: usize) -> usize {
    let mut block = Block::bordered().title(" Station ");
    let inner = block.inner(area);
    let mut lines = fields::station_lines(view, inner.width.into());
    let hidden = lines.len().saturating_sub(inner.height.into());
    let scroll = scroll.min(hidden);
    if scroll > 0 {
        block = block.title_top(Line::from(format!(" ↑ {scroll} more ")).right_aligned());
    }
    if scroll < hidden {
        let below = hidden - scroll;
        block = block.title_bottom(Line::from(format!(" ↓ {below} more ")).right_aligned());
    }
    frame.render_widget(Paragraph::new(lines.split_off(scroll)).block(block), area);
    scroll
}

#[cfg(test)]
mod tests {
    use ratatui::Terminal;
    use ratatui::backend::TestBackend;

    use super::*;
    use crate::fm::front_end::Finding;
    use crate::rds::station::StationDecoder;
    use crate::rds::{RawGroup, Reception};

    /// A station that has had two names, and tells of this many other networks.
    fn view(networks: u16) -> View {
        let mut groups = Vec::new();
        for name in [b"EARLIER ", b"EARLIER ", b"MY\x1BRADIO", b"MY\x1BRADIO"] {
            for (segment, pair) in (0..).zip(name.as_chunks().0) {
                groups.push([0x6204, 0x0140 | segment, 0xE0CD, u16::from_be_bytes(*pair)]);
            }
        }
        for network in 0..networks {
            groups.extend([[0x6204, 0xE14D, 0x2800, 0x7000 + network]; 2]);
        }
        let recent: Vec<Reception> =
            groups.iter().map(|words| RawGroup::from(*words).into()).collect();
        let mut decoder = StationDecoder::new();
        decoder.process(&recent, &mut Vec::new());
        View {
            frequency_hz: Some(98.5e6),
            findings: vec![Finding::Echo { delay_us: 25.0, level_db: -3.0 }],
            station: decoder.station().cloned(),
            recent,
            ..View::default()
        }
    }

    fn screen(view: &View, width: u16, height: u16, scroll: usize) -> String {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal.draw(|frame| _ = draw(frame, view, scroll)).unwrap();
        terminal.backend().to_string()
    }

    #[test]
    fn shows_what_matters_on_a_usual_terminal() {
        let shown = screen(&view(0), 80, 24, 0);
        for text in [
            "98.50 MHz",
            "MY RADIO",
            "PI 6204 certain, heard 16×",
            "echo of 25 us",
            "Pop music",
            "Earlier names      EARLIER",
            "Groups: 16",
            "0A 100%",
            "clean 100%",
            "lost 0%",
        ] {
            assert!(shown.contains(text), "{text} is not in\n{shown}");
        }
    }

    #[test]
    fn what_does_not_fit_can_be_scrolled_to() {
        let view = view(30);
        let top = screen(&view, 100, 30, 0);
        assert!(
            top.contains("Pop music") && top.contains("more") && !top.contains("701D"),
            "{top}"
        );
        let end = screen(&view, 100, 30, usize::MAX);
        assert!(end.contains("701D") && end.contains("MY RADIO") && !end.contains("Pop music"));
    }

    #[test]
    fn a_small_terminal_keeps_the_headline() {
        for (width, height) in [(30, 40), (300, 4)] {
            assert!(screen(&view(1), width, height, 0).contains("MY RADIO"));
        }
        // Too small to show anything, but no reason to panic.
        screen(&view(1), 1, 1, 0);
        screen(&view(1), 3, 50, 9);
    }
}
