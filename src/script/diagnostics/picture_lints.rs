//! Lints for code that is a mistake only if the picture turns out a certain way.

use super::problem::{Problem, Span};
use crate::field::{self, Remainder, Vector, first_inexact_remainder};
use crate::scene::{Blank, Param};

/// Only this many of the latest calls are kept, because the picture is made last.
const MAX_CALLS: usize = 20;
/// Only this many of the earliest remainders are kept, because a hash soon goes wrong if it ever does.
const MAX_REMAINDERS: usize = 2000;

enum NotedCall {
    /// The noise function of this name was given this constant as its position.
    NoiseAtPoint(&'static str, f64),
    /// `rotate` returned this vector, which is long enough to be a colour.
    Rotate(Vector),
    /// `palette` returned this colour.
    Palette(Vector),
}

#[derive(Default)]
pub struct PictureLints {
    calls: Vec<(Span, NotedCall)>,
    remainders: Vec<(Span, Remainder)>,
    last_statement: Span,
    has_adjusted_param: bool,
}

impl PictureLints {
    pub fn note_noise_at_point(&mut self, span: Span, function: &'static str, position: f64) {
        self.note(span, NotedCall::NoiseAtPoint(function, position));
    }

    pub fn note_palette(&mut self, span: Span, color: Vector) {
        self.note(span, NotedCall::Palette(color));
    }

    pub fn note_remainder(&mut self, span: Span, dividends: Vector, divisors: Vector) {
        for (axis, &dividend) in dividends.iter().enumerate() {
            let remainder = Remainder {
                dividend,
                divisor: divisors.part(axis),
            };
            if remainder.may_be_inexact() && self.remainders.len() < MAX_REMAINDERS {
                self.remainders.push((span, remainder));
            }
        }
    }

    /// This is where the scene gives its picture.
    pub fn note_last_statement(&mut self, span: Span) {
        self.last_statement = span;
    }

    pub fn note_param(&mut self, param: &Param) {
        self.has_adjusted_param |= param.value != param.start;
    }

    /// Returns a warning at once if `input` is already known to be a colour.
    pub fn note_rotate(&mut self, span: Span, input: Vector, output: Vector) -> Option<Problem> {
        let mut calls = self.calls.iter();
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
        // A slider may well fade a picture out.
        let blank = Blank::of(picture).filter(|_| !self.has_adjusted_param);
        let blank = blank.map(|blank| Problem::new(blank.message()).hint(blank.hint()));
        let blank = blank.map(|problem| (self.last_statement, problem.about_colors()));
        self.calls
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
            .chain(blank)
    }

    /// A hash that has lost its bits spoils those that follow it, so only the first gets a warning.
    pub fn lost_bits(&self) -> Option<(Span, Problem)> {
        let (spans, remainders): (Vec<_>, Vec<_>) = self.remainders.iter().copied().unzip();
        let (index, bits) = first_inexact_remainder(&remainders)?;
        let problem = problem!(
            "this needs the low bits of a number above 2 ** {bits}, and floats lose those bits",
            "for a hash, write `random(n)` or `random(p)`, or compute it in `uint`s; or take a remainder sooner, to keep the number small"
        );
        Some((spans[index], problem))
    }

    fn note(&mut self, span: Span, call: NotedCall) {
        if self.calls.len() == MAX_CALLS {
            self.calls.remove(0);
        }
        self.calls.push((span, call));
    }
}

fn rotated_color() -> Problem {
    problem!(
        "`rotate` rotates a colour's red and green, and not its picture",
        "write `.spin(angle)`"
    )
}
