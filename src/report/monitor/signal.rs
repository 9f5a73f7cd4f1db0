//! The monitor's lower part: how well the groups come in, and which they are.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Paragraph, Sparkline};

use super::view::View;
use crate::rds::BlockState;

/// The graph of Eb/N0 runs between these.
const GRAPH_FLOOR_DB: f32 = -5.0;
const GRAPH_CEILING_DB: f32 = 25.0;
/// Clean, repaired, from memory and lost. Each has its own shape, for those who see no colour.
const MARKS: [(&str, Color, &str); 4] = [
    ("█", Color::Green, "clean"),
    ("▆", Color::Yellow, "repaired"),
    ("▄", Color::Magenta, "from memory"),
    ("_", Color::Red, "lost"),
];
/// Of one group type and its share.
const MIX_CELL_WIDTH: usize = 10;

pub(super) fn draw_signal(frame: &mut Frame, area: Rect, view: &View) {
    let ebn0 = view.ebn0_db.map_or("-".into(), |db| format!("{db:.1} dB"));
    let errors = view.error_percentage.map_or("-".into(), |share| format!("{share:.0}%"));
    let block = Block::bordered().title(format!(" Signal: Eb/N0 {ebn0}, block errors {errors} "));
    let rows = [Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)];
    let [graph, strip, legend] = Layout::vertical(rows).areas(block.inner(area));
    frame.render_widget(block, area);
    let last = |count: u16| &view.recent[view.recent.len().saturating_sub(count.into())..];

    let height = |db: f32| ((db - GRAPH_FLOOR_DB) * 10.0) as u64;
    let heights = last(graph.width).iter().map(|group| group.ebn0_db.map_or(0, height));
    let sparkline = Sparkline::default().data(heights).max(height(GRAPH_CEILING_DB));
    frame.render_widget(sparkline.cyan(), graph);

    let mark = |state: BlockState| {
        let (shape, colour, _) = MARKS[state as usize];
        shape.fg(colour)
    };
    let marks = last(strip.width / 4).iter().flat_map(|group| group.states).map(mark);
    frame.render_widget(marks.collect::<Line>(), strip);

    let Some(station) = &view.station else { return };
    let mut keys = Line::default();
    for ((shape, colour, name), share) in MARKS.iter().zip(station.statistics().block_percentages())
    {
        keys.extend([shape.fg(*colour), Span::from(format!(" {name} {share:.0}% "))]);
    }
    frame.render_widget(keys, legend);
}

/// The commonest types first, down each column.
pub(super) fn draw_mix(frame: &mut Frame, area: Rect, view: &View) {
    let statistics = view.station.as_ref().map(|station| station.statistics());
    let groups = statistics.map_or(0, |statistics| statistics.groups());
    let block = Block::bordered().title(format!(" Groups: {groups} "));
    let mut mix: Vec<_> = statistics.iter().flat_map(|it| it.group_counts()).collect();
    mix.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let total: u64 = mix.iter().map(|(_, count)| count).sum();

    let inner = block.inner(area);
    let height = usize::from(inner.height);
    let room = height * ((usize::from(inner.width) + 1) / MIX_CELL_WIDTH);
    let mut lines = vec![Line::default(); height];
    for (index, (kind, count)) in mix.iter().take(room).enumerate() {
        let share = 100.0 * *count as f64 / total as f64;
        let cell = [format!("{:>3}", kind.to_string()).cyan(), format!("{share:4.0}%  ").into()];
        lines[index % height].extend(cell);
    }
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
