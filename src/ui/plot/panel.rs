//! The 1D plot: braille curves, lined up under the picture, and a legend in the title.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::Marker;
use ratatui::text::{self, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line};

use super::axes::{self, GUTTER, Scale, label};
use crate::picture::Range;
use crate::picture::chart::Chart;
use crate::scene::plots::{PlotKind, PlotSubject};
use crate::ui::Layout;
use crate::ui::theme::{self, DIM, PANEL, RULE, TEXT, span};

/// Columns for a lane's name and height.
const LANE_LABEL: u16 = 11;

pub struct PlotPane<'a> {
    pub subject: &'a PlotSubject,
    pub chart: &'a Chart,
    /// Where the section is taken, to follow the title.
    pub place: &'a str,
    /// Whether the plot's keys work just now.
    pub has_keys: bool,
}

/// The area that the curves take: the picture's own columns, if there is one.
fn field(layout: &Layout) -> Rect {
    let (rows, _) = theme::split_bottom(theme::inside(layout.plot), 1);
    match layout.picture {
        picture if picture.is_empty() => Rect {
            x: layout.plot.x + GUTTER,
            width: rows.width.saturating_sub(GUTTER - 1),
            ..rows
        },
        Rect { x, width, .. } => Rect { x, width, ..rows }.intersection(layout.plot),
    }
}

/// The samples that a curve needs: one for each column of dots.
pub fn samples_for(layout: &Layout) -> usize {
    2 * usize::from(field(layout).width)
}

pub fn draw_empty(panel: Rect, buffer: &mut Buffer) {
    theme::panel(panel, vec![span("plot", TEXT)], buffer);
}

impl PlotPane<'_> {
    pub fn draw(&self, layout: &Layout, buffer: &mut Buffer) {
        let (panel, field) = (layout.plot, field(layout));
        let beside_title = self.draw_title(panel, field.height, buffer);
        if field.is_empty() {
            return;
        }
        // With no room on the right, the labels stand on the left, over the curves if they must.
        let margin = Rect {
            x: field.right(),
            width: panel.right() - field.right(),
            ..field
        };
        let is_on_left = margin.width < LANE_LABEL;
        let gutter = |width: u16| {
            if is_on_left {
                Rect {
                    x: panel.x,
                    width,
                    ..field
                }
                .intersection(panel)
            } else {
                Rect { width, ..margin }
            }
        };
        let scale = if self.subject.kind == PlotKind::Spectrum {
            Scale::Log
        } else {
            Scale::Linear
        };
        if self.subject.kind == PlotKind::Octaves {
            self.draw_lanes(
                field,
                gutter(if is_on_left {
                    LANE_LABEL
                } else {
                    margin.width - 1
                }),
                buffer,
            );
        } else {
            self.draw_curves(0..self.chart.curves.len(), self.chart.y, field, buffer);
            axes::draw_y(self.chart.y, scale, gutter(GUTTER), is_on_left, buffer);
        }
        axes::draw_x(self.chart.x, scale, field, buffer);
        if scale == Scale::Log && !is_on_left {
            let room = usize::from(margin.width - 1);
            buffer.set_stringn(margin.x + 1, field.y + field.height / 2, "power", room, DIM);
            buffer.set_stringn(
                margin.x + 1,
                field.bottom(),
                "cycles to a unit of x",
                room,
                DIM,
            );
        }
        let in_margin = match scale {
            Scale::Linear => Rect {
                y: field.bottom(),
                height: 1,
                ..margin
            },
            Scale::Log => Rect {
                x: margin.x + GUTTER,
                width: margin.width.saturating_sub(GUTTER),
                height: 1,
                ..margin
            },
        };
        if self.has_keys {
            self.draw_hints([beside_title, in_margin], buffer);
        }
    }

    /// Returns what is left of the title's row.
    fn draw_title(&self, panel: Rect, rows: u16, buffer: &mut Buffer) -> Rect {
        let Self { subject, chart, .. } = self;
        let place = if subject.kind == PlotKind::Spectrum {
            ""
        } else {
            self.place
        };
        let mut title = vec![span(&format!("{}{place}", subject.title), TEXT)];
        if subject.kind != PlotKind::Octaves {
            title.extend(
                chart.names.iter().enumerate().map(|(index, name)| {
                    span(&format!("  ● {name}"), theme::rgb(chart.color(index)))
                }),
            );
        } else if chart.curves.len() > rows.into() {
            let octaves = chart.curves.len() - 1;
            title.push(span(
                &format!("  (the first {} of {octaves})", rows.saturating_sub(1)),
                DIM,
            ));
        }
        let width_of = |title: &[Span]| title.iter().map(Span::width).sum::<usize>() + 4;
        // A spectrum's figures say more than its name.
        if subject.kind == PlotKind::Spectrum && width_of(&title) > panel.width.into() {
            title.remove(0);
            title[0].content = title[0].content.trim_start().to_owned().into();
        }
        let used = width_of(&title).min(panel.width.into()) as u16;
        theme::panel(panel, title, buffer);
        Rect {
            x: panel.x + used,
            width: panel.width - used,
            height: panel.height.min(1),
            ..panel
        }
    }

    /// In the first of the `places` that takes the most of them.
    fn draw_hints(&self, places: [Rect; 2], buffer: &mut Buffer) {
        let PlotSubject { kind, place, .. } = self.subject;
        let next = format!("next ({} of {})", place.0, place.1);
        let next = (place.1 > 1).then_some(("n", &next[..]));
        let [octaves, spectrum] = [("c", "octaves"), ("C", "spectrum")].map(Some);
        let hints = match kind {
            PlotKind::Curves => [octaves, spectrum, next],
            PlotKind::Octaves => [Some(("c", "back")), spectrum, next],
            PlotKind::Spectrum => [Some(("C", "back")), octaves, next],
        };
        let lines = places.map(|area| {
            let mut line = text::Line::from(" ");
            for hint in hints
                .iter()
                .flatten()
                .map(|(key, action)| theme::hint(key, action))
            {
                if line.width() + hint.iter().map(Span::width).sum::<usize>() <= area.width.into() {
                    line.extend(hint);
                }
            }
            (line, area)
        });
        let most = lines
            .into_iter()
            .rev()
            .max_by_key(|(line, _)| line.spans.len());
        if let Some((line, area)) = most.filter(|(line, _)| line.spans.len() > 1) {
            line.right_aligned().render(area, buffer);
        }
    }

    /// Each curve is stretched to fill a lane of its own, and a bar gives its true height.
    fn draw_lanes(&self, field: Rect, gutter: Rect, buffer: &mut Buffer) {
        let ranges: Vec<Range> = self
            .chart
            .curves
            .iter()
            .take(field.height.into())
            .map(|curve| Range::of(curve.iter().copied()))
            .collect();
        let height_of = |range: &Range| (range.high - range.low).max(0.0);
        let tallest = ranges
            .iter()
            .map(height_of)
            .fold(f64::MIN_POSITIVE, f64::max);
        let (rows, spare) = (
            field.height / ranges.len() as u16,
            field.height % ranges.len() as u16,
        );
        let mut y = field.y;
        for (index, range) in ranges.iter().enumerate() {
            let lane = Rect {
                y,
                height: rows + u16::from((index as u16) < spare),
                ..field
            };
            self.draw_curves(index..index + 1, *range, lane, buffer);
            let (color, height) = (theme::rgb(self.chart.color(index)), height_of(range));
            let room = usize::from(gutter.width.saturating_sub(LANE_LABEL + 1));
            let filled = (height / tallest * room as f64).round() as usize;
            let label = text::Line::from(vec![
                span(&format!(" {:<4}", self.chart.names[index]), color),
                span(
                    &theme::fitted(&label(height, (height / 10.0).clamp(1e-4, 1e4)), 7),
                    DIM,
                ),
                span(&"━".repeat(filled), color),
                span(&"─".repeat(room - filled), RULE),
            ]);
            label.render(
                Rect {
                    y: y + (lane.height - 1) / 2,
                    height: 1,
                    ..gutter
                },
                buffer,
            );
            y = lane.bottom();
        }
    }

    fn draw_curves(
        &self,
        indices: std::ops::Range<usize>,
        range: Range,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        let dots = [
            2.0 * f64::from(area.width) - 1.0,
            4.0 * f64::from(area.height) - 1.0,
        ];
        let canvas = Canvas::default()
            .marker(Marker::Braille)
            .background_color(PANEL)
            .x_bounds([0.0, dots[0]])
            .y_bounds([0.0, dots[1]]);
        let canvas = canvas.paint(|context| {
            for index in indices.clone().rev() {
                let (curve, color) = (
                    &self.chart.curves[index],
                    theme::rgb(self.chart.color(index)),
                );
                let across = |sample: usize| sample as f64 * dots[0] / (curve.len() - 1) as f64;
                for (sample, pair) in curve.windows(2).enumerate() {
                    let [from, to] = [pair[0], pair[1]].map(|value| range.share(value.into()));
                    if from.is_finite()
                        && to.is_finite()
                        && from.max(to) >= -0.001
                        && from.min(to) <= 1.001
                    {
                        let [y1, y2] = [from, to].map(|share| share.clamp(0.0, 1.0) * dots[1]);
                        context.draw(&Line {
                            x1: across(sample),
                            y1,
                            x2: across(sample + 1),
                            y2,
                            color,
                        });
                    }
                }
            }
        });
        canvas.render(area, buffer);
    }
}
