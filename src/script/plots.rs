//! Which of a scene's fields the plot shows.

use super::{Named, Scene};
use crate::engine::Curves;
use crate::field::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The script's `plot` calls.
    Plots,
    /// The picture along the scan line.
    Section,
    Octaves,
}

/// The curves of a scene, or of a `variable` in its place; with `octaves`, those of its fractal.
pub fn curves(scene: &Scene, variable: Option<&Named>, octaves: bool) -> (Subject, Curves) {
    let (mut subject, mut curves) = match variable {
        Some(variable) => (Subject::Section, variable.components().collect()),
        None if !scene.plots.is_empty() => (Subject::Plots, scene.curves()),
        None => (Subject::Section, channels(&scene.picture_parts)),
    };
    if octaves
        && let Some(fractal) = scene
            .graph
            .last_fractal(&nodes(&curves))
            .or_else(|| scene.graph.last_fractal(&scene.picture_parts))
    {
        subject = Subject::Octaves;
        curves = vec![("sum".into(), fractal.sum)];
        curves.extend(
            fractal
                .terms
                .iter()
                .enumerate()
                .map(|(index, &term)| ((index + 1).to_string(), term)),
        );
    }
    let curves = Curves {
        program: scene.program(&nodes(&curves)),
        names: curves.into_iter().map(|(name, _)| name).collect(),
        fixed_x: scene.plot_x.filter(|_| variable.is_none()),
        fixed_y: scene
            .plot_y
            .filter(|_| variable.is_none() && subject != Subject::Octaves),
    };
    (subject, curves)
}

fn channels(parts: &[NodeId]) -> Vec<(String, NodeId)> {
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

fn nodes(curves: &[(String, NodeId)]) -> Vec<NodeId> {
    curves.iter().map(|(_, node)| *node).collect()
}
