//! Which of a scene's fields the plot shows, and how.

use super::fractals::{self, Fractal};
use super::{Named, Scene, Value};
use crate::engine::{Curves, Octaves};
use crate::field::{NodeId, Op};

/// Each variable that is weighed for the plot takes a walk through the graph.
const CANDIDATES: usize = 24;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Curves,
    Octaves,
    Spectrum,
}

/// What the user has asked of the plot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wish {
    pub kind: Kind,
    /// Steps from the first of the things that there are to plot.
    pub steps: i32,
}

/// What the plot has come to show.
#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    pub kind: Kind,
    pub title: String,
    /// Its place among the things that there are to plot, from 1, and their number.
    pub place: (usize, usize),
    /// What a spectrum is held against.
    pub octaves: Octaves,
}

type Lines = Vec<(String, NodeId)>;

enum Choice<'a> {
    /// The script's `plot` calls.
    Plots,
    Variable(&'a Named),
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
pub fn choose(scene: &Scene, variable: Option<&Named>, wish: Wish) -> (Subject, Curves) {
    let shown = variable.map_or_else(
        || [nodes(&scene.curves()), scene.picture_parts.clone()].concat(),
        |variable| variable.parts.clone(),
    );
    let fractals = fractals::of(scene, &shown);
    let choices = choices(scene, variable, &fractals);
    let index = wish.steps.rem_euclid(choices.len() as i32) as usize;
    let fractal = match (&choices[index], wish.kind) {
        (Choice::Fractal(fractal), _) => Some(*fractal),
        (_, Kind::Curves) | (Choice::Variable(_) | Choice::Channels, Kind::Spectrum) => None,
        _ => fractals.first(),
    };
    let mut lines = match (fractal, &choices[index]) {
        (Some(fractal), _) => vec![(fractal.name(scene), fractal.sum)],
        (_, Choice::Plots) => scene.curves(),
        (_, Choice::Variable(variable)) => variable.components().collect(),
        _ => channels(&scene.picture_parts),
    };
    let is_own = fractal.is_none() && matches!(choices[index], Choice::Plots);
    let (kind, title) = match (wish.kind, fractal) {
        (Kind::Curves, _) => (Kind::Curves, if is_own { "plot" } else { "section" }.into()),
        (Kind::Octaves, None) => (Kind::Curves, "no fractal to take apart: section".into()),
        (Kind::Octaves, Some(fractal)) => {
            let title = format!(
                "each octave of {}",
                std::mem::replace(&mut lines[0].0, "sum".into())
            );
            lines.extend(
                (1..)
                    .zip(&fractal.terms)
                    .map(|(number, &term): (u32, _)| (number.to_string(), term)),
            );
            (Kind::Octaves, title)
        }
        (Kind::Spectrum, _) => {
            // Green has most of a colour's brightness.
            let line = lines.swap_remove(usize::from(lines.len() > 2 && lines[1].0 == "green"));
            let title = format!("spectrum of {}", line.0);
            lines = vec![line];
            lines.extend(fractal.map(|fractal| ("first octave".into(), fractal.terms[0])));
            (Kind::Spectrum, title)
        }
    };
    let subject = Subject {
        kind,
        title,
        place: (index + 1, choices.len()),
        octaves: octaves_of(scene, fractal),
    };
    let curves = Curves {
        fixed_x: scene.plot_x.filter(|_| variable.is_none()),
        fixed_y: scene.plot_y.filter(|_| {
            variable.is_none() && kind == Kind::Curves && (is_own || fractal.is_none())
        }),
        ..curves_of(scene, lines)
    };
    (subject, curves)
}

/// Never empty: a scene has plots or a picture.
fn choices<'a>(
    scene: &'a Scene,
    variable: Option<&'a Named>,
    fractals: &'a [Fractal],
) -> Vec<Choice<'a>> {
    let mut choices: Vec<Choice> = match variable {
        Some(variable) => vec![Choice::Variable(variable)],
        None => (!scene.plots.is_empty())
            .then_some(Choice::Plots)
            .into_iter()
            .collect(),
    };
    choices.extend(
        scene
            .named_buffers
            .iter()
            .filter(|_| variable.is_none())
            .map(|(buffer, _)| Choice::Variable(buffer)),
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
            .map(Choice::Fractal),
    );
    if choices.is_empty() && scene.picture_parts.len() > 1 {
        choices.extend(noisiest(scene).map(Choice::Variable));
    }
    if variable.is_none() && scene.picture.is_some() {
        choices.push(Choice::Channels);
    }
    choices
}

/// Of the last scalar variables that the picture is made from, the first with the most noise in it.
fn noisiest(scene: &Scene) -> Option<&Named> {
    let graph = &scene.graph;
    let used = graph.needed_by(&scene.picture_parts);
    let lookups = |variable: &Named| {
        let needed = graph.needed_by(&variable.parts);
        needed
            .iter()
            .filter(|&&id| matches!(graph[id].op, Op::Noise(_)))
            .count()
    };
    let is_used = |variable: &&Named| matches!(variable.parts[..], [id] if graph.varies(id).place && used.binary_search(&id).is_ok());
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
fn octaves_of(scene: &Scene, fractal: Option<&Fractal>) -> Octaves {
    let in_panel = |name: &str| match scene.params.iter().find(|param| param.name == name)?.value {
        Value::Number(number) if scene.fractals.is_empty() => Some(number),
        _ => None,
    };
    match fractal {
        Some(Fractal { terms, call, .. }) => Octaves {
            count: Some(terms.len() as f64),
            gain: call.gain,
            lacunarity: call.lacunarity,
        },
        None => Octaves {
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
