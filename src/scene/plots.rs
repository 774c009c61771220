//! Which of a scene's fields the plot shows, and how.

use std::sync::Arc;

use super::fractals::{self, Fractal};
use super::{NamedField, ParamValue, Scene};
use crate::field::{NodeId, Op, Program};
use crate::picture::Range;

/// Each variable that is weighed for the plot takes a walk through the graph.
const CANDIDATES: usize = 24;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PlotKind {
    #[default]
    Curves,
    Octaves,
    Spectrum,
}

/// What the user has asked of the plot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlotRequest {
    pub kind: PlotKind,
    /// Steps from the first of the things that there are to plot.
    pub steps: i32,
}

/// What the plot has come to show.
#[derive(Clone, Debug, PartialEq)]
pub struct PlotSubject {
    pub kind: PlotKind,
    pub title: String,
    /// Its place among the things that there are to plot, from 1, and their number.
    pub place: (usize, usize),
    /// What a spectrum is held against.
    pub octaves: OctaveParams,
}

/// The fields that a plot draws.
pub struct Curves {
    /// One for each output of the program.
    pub names: Vec<String>,
    pub program: Arc<Program>,
    pub fixed_x: Option<Range>,
    pub fixed_y: Option<Range>,
}

/// What is known of the octaves that make a field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OctaveParams {
    pub count: Option<f64>,
    pub gain: Option<f64>,
    pub lacunarity: Option<f64>,
}

impl OctaveParams {
    pub fn slope(self) -> Option<f64> {
        let hurst = -self.gain?.abs().ln() / self.lacunarity?.ln();
        Some(-2.0 * hurst - 1.0).filter(|slope| slope.is_finite())
    }

    /// How many times finer the last is than the first.
    pub fn spread(self) -> f64 {
        self.lacunarity
            .unwrap_or(2.0)
            .powf(self.count.unwrap_or(5.0) - 1.0)
            .max(1.0)
    }
}

type Lines = Vec<(String, NodeId)>;

enum Candidate<'a> {
    /// The script's `plot` calls.
    Plots,
    Variable(&'a NamedField),
    Fractal(&'a Fractal),
    Channels,
}

/// The curves of the script's `plot` calls.
pub fn own_curves(scene: &Scene) -> Curves {
    Curves {
        fixed_x: scene.plot_x,
        fixed_y: scene.plot_y,
        ..curves_of(scene, scene.curves())
    }
}

/// The plot for a scene, or for a `variable` in its place.
pub fn choose(
    scene: &Scene,
    variable: Option<&NamedField>,
    wish: PlotRequest,
) -> (PlotSubject, Curves) {
    let shown = variable.map_or_else(
        || [nodes(&scene.curves()), scene.picture_parts.clone()].concat(),
        |variable| variable.parts.clone(),
    );
    let fractals = fractals::of(scene, &shown);
    let choices = choices(scene, variable, &fractals);
    let index = wish.steps.rem_euclid(choices.len() as i32) as usize;
    let fractal = match (&choices[index], wish.kind) {
        (Candidate::Fractal(fractal), _) => Some(*fractal),
        (_, PlotKind::Curves)
        | (Candidate::Variable(_) | Candidate::Channels, PlotKind::Spectrum) => None,
        _ => fractals.first(),
    };
    let mut lines = match (fractal, &choices[index]) {
        (Some(fractal), _) => vec![(fractal.name(scene), fractal.sum)],
        (_, Candidate::Plots) => scene.curves(),
        (_, Candidate::Variable(variable)) => variable.components().collect(),
        _ => channels(&scene.picture_parts),
    };
    let is_own = fractal.is_none() && matches!(choices[index], Candidate::Plots);
    let (kind, title) = match (wish.kind, fractal) {
        (PlotKind::Curves, _) => (
            PlotKind::Curves,
            if is_own { "plot" } else { "section" }.into(),
        ),
        (PlotKind::Octaves, None) => (PlotKind::Curves, "no fractal to take apart: section".into()),
        (PlotKind::Octaves, Some(fractal)) => {
            let title = format!(
                "each octave of {}",
                std::mem::replace(&mut lines[0].0, "sum".into())
            );
            lines.extend(
                (1..)
                    .zip(&fractal.terms)
                    .map(|(number, &term): (u32, _)| (number.to_string(), term)),
            );
            (PlotKind::Octaves, title)
        }
        (PlotKind::Spectrum, _) => {
            // Green has most of a colour's brightness.
            let line = lines.swap_remove(usize::from(lines.len() > 2 && lines[1].0 == "green"));
            let title = format!("spectrum of {}", line.0);
            lines = vec![line];
            lines.extend(fractal.map(|fractal| ("first octave".into(), fractal.terms[0])));
            (PlotKind::Spectrum, title)
        }
    };
    let subject = PlotSubject {
        kind,
        title,
        place: (index + 1, choices.len()),
        octaves: octaves_of(scene, fractal),
    };
    let curves = Curves {
        fixed_x: scene.plot_x.filter(|_| variable.is_none()),
        fixed_y: scene.plot_y.filter(|_| {
            variable.is_none() && kind == PlotKind::Curves && (is_own || fractal.is_none())
        }),
        ..curves_of(scene, lines)
    };
    (subject, curves)
}

/// Never empty: a scene has plots or a picture.
fn choices<'a>(
    scene: &'a Scene,
    variable: Option<&'a NamedField>,
    fractals: &'a [Fractal],
) -> Vec<Candidate<'a>> {
    let mut choices: Vec<Candidate> = match variable {
        Some(variable) => vec![Candidate::Variable(variable)],
        None => (!scene.plots.is_empty())
            .then_some(Candidate::Plots)
            .into_iter()
            .collect(),
    };
    choices.extend(
        scene
            .named_buffers
            .iter()
            .filter(|_| variable.is_none())
            .map(|(buffer, _)| Candidate::Variable(buffer)),
    );
    let plotted = nodes(&scene.curves());
    choices.extend(
        fractals
            .iter()
            .filter(|fractal| {
                if variable.is_some() {
                    fractal.is_used
                } else {
                    plotted != [fractal.sum]
                }
            })
            .map(Candidate::Fractal),
    );
    if choices.is_empty() && scene.picture_parts.len() > 1 {
        choices.extend(noisiest(scene).map(Candidate::Variable));
    }
    if variable.is_none() && scene.picture.is_some() {
        choices.push(Candidate::Channels);
    }
    choices
}

/// Of the last scalar variables that the picture is made from, the first with the most noise in it.
fn noisiest(scene: &Scene) -> Option<&NamedField> {
    let graph = &scene.graph;
    let used = graph.needed_by(&scene.picture_parts);
    let lookups = |variable: &NamedField| {
        let needed = graph.needed_by(&variable.parts);
        needed
            .iter()
            .filter(|&&id| matches!(graph[id].op, Op::Noise(_)))
            .count()
    };
    let is_used = |variable: &&NamedField| matches!(variable.parts[..], [id] if graph.is_varying(id) && used.binary_search(&id).is_ok());
    let candidates = scene
        .variables
        .iter()
        .rev()
        .filter(is_used)
        .take(CANDIDATES);
    let counted = candidates.map(|variable| (lookups(variable), variable));
    counted
        .filter(|(count, _)| *count > 0)
        .max_by_key(|(count, _)| *count)
        .map(|(_, variable)| variable)
}

/// A sum that the script has written out by hand is taken to follow the panel.
fn octaves_of(scene: &Scene, fractal: Option<&Fractal>) -> OctaveParams {
    let in_panel = |name: &str| match scene.params.iter().find(|param| param.name == name)?.value {
        ParamValue::Number(number) if scene.fractals.is_empty() => Some(number),
        _ => None,
    };
    match fractal {
        Some(Fractal { terms, call, .. }) => OctaveParams {
            count: Some(terms.len() as f64),
            gain: call.gain,
            lacunarity: call.lacunarity,
        },
        None => OctaveParams {
            count: in_panel("octaves"),
            gain: in_panel("gain"),
            lacunarity: in_panel("lacunarity"),
        },
    }
}

fn curves_of(scene: &Scene, lines: Lines) -> Curves {
    Curves {
        program: scene.program(&nodes(&lines)),
        names: lines.into_iter().map(|(name, _)| name).collect(),
        fixed_x: None,
        fixed_y: None,
    }
}

fn channels(parts: &[NodeId]) -> Lines {
    let names = if parts.len() == 1 {
        &["value"][..]
    } else {
        &["red", "green", "blue", "alpha"]
    };
    names
        .iter()
        .zip(parts)
        .map(|(&name, &part)| (name.into(), part))
        .collect()
}

fn nodes(lines: &[(String, NodeId)]) -> Vec<NodeId> {
    lines.iter().map(|(_, node)| *node).collect()
}
