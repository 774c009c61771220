//! Which curves the plot shows, and their values.

use std::sync::Arc;

use crate::engine::{Cpu, Job};
use crate::field::{Inputs, NodeId, Program};
use crate::picture::chart::{Chart, round_out};
use crate::picture::{Grid, Planes, Range, View};
use crate::script::{Named, Scene};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The script's `plot` calls.
    Plots,
    /// The picture along the scan line.
    Section,
    Octaves,
}

pub struct Curves {
    pub subject: Subject,
    names: Vec<String>,
    program: Arc<Program>,
    fixed_x: Option<Range>,
    fixed_y: Option<Range>,
}

impl Curves {
    pub fn new(scene: &Scene, variable: Option<&Named>, octaves: bool) -> Self {
        let (mut subject, mut curves) = match variable {
            Some(variable) => (Subject::Section, variable.components().collect()),
            None if !scene.plots.is_empty() => (Subject::Plots, scene.curves()),
            None => {
                let names =
                    if scene.picture_parts.len() == 1 { &["value"][..] } else { &["red", "green", "blue"] };
                (
                    Subject::Section,
                    names
                        .iter()
                        .zip(&scene.picture_parts)
                        .map(|(&name, &part)| (name.into(), part))
                        .collect(),
                )
            }
        };
        let fixed_x = scene.plot_x.filter(|_| variable.is_none());
        let nodes =
            |curves: &[(String, NodeId)]| -> Vec<NodeId> { curves.iter().map(|(_, node)| *node).collect() };
        let fractal = || {
            scene
                .graph
                .last_fractal(&nodes(&curves))
                .or_else(|| scene.graph.last_fractal(&scene.picture_parts))
        };
        if let Some(fractal) = octaves.then(fractal).flatten() {
            let terms =
                (1..).zip(fractal.terms).map(|(number, term): (u32, NodeId)| (number.to_string(), term));
            (subject, curves) =
                (Subject::Octaves, [("sum".into(), fractal.sum)].into_iter().chain(terms).collect());
        }
        let fixed_y = scene.plot_y.filter(|_| variable.is_none() && subject != Subject::Octaves);
        Self {
            subject,
            program: scene.program(&nodes(&curves)),
            names: curves.into_iter().map(|(name, _)| name).collect(),
            fixed_x,
            fixed_y,
        }
    }

    /// `scan` is the line's height up the picture, from 0 to 1. The y axis covers `at_least`.
    pub fn sample(
        &self,
        cpu: &mut Cpu,
        inputs: Inputs,
        view: &View,
        scan: f64,
        count: usize,
        at_least: Range,
    ) -> Chart {
        let Range { low, high } = self.fixed_x.unwrap_or(Range { low: 0.0, high: inputs.aspect });
        let ends = [0.0, 1.0].map(|share| low + (high - low) * view.x(inputs.aspect, share) / inputs.aspect);
        let mut values = Planes::default();
        cpu.draw(
            &Job { program: self.program.clone(), inputs, grid: Grid::line(ends, count, view.y(scan)) },
            &mut values,
        );
        let needed = values.range();
        let y = match self.fixed_y {
            Some(fixed) => fixed,
            None if at_least.low < at_least.high && needed.join(at_least) == at_least => at_least,
            None => round_out(needed.join(at_least)),
        };
        Chart {
            x: Range { low: ends[0], high: ends[1] },
            y,
            names: self.names.clone(),
            curves: values.planes,
        }
    }
}
