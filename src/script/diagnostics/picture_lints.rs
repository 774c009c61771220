//! Lints for calls that are mistakes only if the picture turns out a certain way.

use super::problem::{Problem, Span};
use crate::field::{self, Vector};

/// Only this many of the latest calls are kept, because the picture is made last.
const MAX_CALLS: usize = 20;

enum NotedCall {
    /// The noise function of this name was given this constant as its position.
    NoiseAtPoint(&'static str, f64),
    /// `rotate` returned this vector, which is long enough to be a colour.
    Rotate(Vector),
    /// `palette` returned this colour.
    Palette(Vector),
}

#[derive(Default)]
pub struct PictureLints(Vec<(Span, NotedCall)>);

impl PictureLints {
    pub fn note_noise_at_point(&mut self, span: Span, function: &'static str, position: f64) {
        self.note(span, NotedCall::NoiseAtPoint(function, position));
    }

    pub fn note_palette(&mut self, span: Span, color: Vector) {
        self.note(span, NotedCall::Palette(color));
    }

    /// Returns a warning at once if `input` is already known to be a colour.
    pub fn note_rotate(&mut self, span: Span, input: Vector, output: Vector) -> Option<Problem> {
        let mut calls = self.0.iter();
        if calls.any(|(_, call)| matches!(call, NotedCall::Palette(color) if *color == input)) {
            return Some(rotated_color());
        }
        if output.len() > 2 {
            self.note(span, NotedCall::Rotate(output));
        }
        None
    }

    pub fn check(self, picture: Vector, has_plots: bool) -> impl Iterator<Item = (Span, Problem)> {
        let mut nodes = picture.iter().filter_map(|part| part.as_field());
        let is_flat = nodes.all(|id| !field::dependencies(id).varying);
        self.0
            .into_iter()
            .filter_map(move |(span, call)| match call {
                NotedCall::NoiseAtPoint(name, number) if is_flat && !has_plots => {
                    let problem = problem!(
                        "this is `{name}` at the one position {number}, so the picture is flat",
                        "write `{name}().scale({number})`, or `{name}(pos * {number})`"
                    );
                    Some((span, problem))
                }
                NotedCall::Rotate(output) if output == picture => Some((span, rotated_color())),
                _ => None,
            })
    }

    fn note(&mut self, span: Span, call: NotedCall) {
        if self.0.len() == MAX_CALLS {
            self.0.remove(0);
        }
        self.0.push((span, call));
    }
}

fn rotated_color() -> Problem {
    problem!(
        "`rotate` rotates a colour's red and green, and not its picture",
        "write `.spin(angle)`"
    )
}
