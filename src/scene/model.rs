//! What a run of a script leaves behind.

use std::sync::Arc;

use super::{BufferPlan, Diagnostic, Param};
use crate::field::{BufferId, Dependencies, Graph, LoopSite, NodeId, Program};
use crate::picture::Range;

/// A field with the name that the script gave it.
#[derive(Clone, Debug)]
pub struct NamedField {
    pub name: String,
    pub parts: Vec<NodeId>,
}

/// A fractal that the script asked for.
#[derive(Clone, Copy, Debug)]
pub struct FractalCall {
    pub function: &'static str,
    pub sum: NodeId,
    /// Whether it has the panel's number of octaves.
    pub follows_panel: bool,
    /// Where they are plain numbers.
    pub gain: Option<f64>,
    pub lacunarity: Option<f64>,
}

/// What there is to say of a picture, besides its values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DrawReport {
    /// A loop in which a pixel ran out of turns.
    pub exhausted_loop: Option<LoopSite>,
    /// A buffer that holds NaN or infinity.
    pub non_finite_buffer: Option<BufferId>,
}

impl DrawReport {
    pub fn or(self, other: Self) -> Self {
        Self {
            exhausted_loop: self.exhausted_loop.or(other.exhausted_loop),
            non_finite_buffer: self.non_finite_buffer.or(other.non_finite_buffer),
        }
    }
}

#[derive(Debug)]
pub struct Scene {
    pub graph: Graph,
    /// Absent in a scene of plots alone.
    pub picture: Option<Arc<Program>>,
    pub plots: Vec<NamedField>,
    pub plot_x: Option<Range>,
    pub plot_y: Option<Range>,
    /// The top-level variables that hold fields.
    pub variables: Vec<NamedField>,
    pub params: Vec<Param>,
    /// The nodes of `picture`, in `graph`.
    pub picture_parts: Vec<NodeId>,
    pub warnings: Vec<Diagnostic>,
    pub buffers: Vec<Arc<BufferPlan>>,
    /// The script's own, in the order of their ids, each with the warning to give if it spoils.
    pub named_buffers: Vec<(NamedField, Diagnostic)>,
    pub fractals: Vec<FractalCall>,
    /// For each loop's site, the warning to give if a pixel runs out of turns there.
    pub loops: Vec<Diagnostic>,
}

impl Scene {
    /// Completes a scene that was put together while its graph was still being recorded.
    pub fn set_graph(&mut self, graph: Graph) {
        self.graph = graph;
        self.picture = (!self.picture_parts.is_empty()).then(|| self.program(&self.picture_parts));
    }

    /// The warnings for what only drawing could show.
    pub fn warnings_about(&self, drawn: DrawReport) -> Vec<Diagnostic> {
        let exhausted_loop = drawn
            .exhausted_loop
            .and_then(|LoopSite(index)| self.loops.get(index as usize));
        let spoilt = drawn
            .non_finite_buffer
            .and_then(|BufferId(id)| self.named_buffers.get(usize::from(id).checked_sub(1)?));
        exhausted_loop
            .into_iter()
            .chain(spoilt.map(|(_, warning)| warning))
            .cloned()
            .collect()
    }

    pub fn program(&self, outputs: &[NodeId]) -> Arc<Program> {
        Arc::new(Program::new(&self.graph, outputs))
    }

    /// The picture, or a variable in its place.
    pub fn shown(&self, variable: Option<&NamedField>) -> Option<Arc<Program>> {
        variable
            .map(|variable| self.program(&variable.parts))
            .or_else(|| self.picture.clone())
    }

    /// What the picture and the plots change with, or a variable in their place. Buffers step whatever is shown.
    pub fn dependencies(&self, variable: Option<&NamedField>) -> Dependencies {
        let of = |parts: &[NodeId]| self.graph.dependencies_of_all(parts);
        let shown = match variable {
            Some(variable) => of(&variable.parts),
            None => self
                .plots
                .iter()
                .fold(of(&self.picture_parts), |all, plot| all | of(&plot.parts)),
        };
        self.buffers.iter().fold(shown, |all, plan| Dependencies {
            time: true,
            ..all | plan.start.dependencies() | plan.step.dependencies()
        })
    }

    pub fn variable(&self, name: &str) -> Option<&NamedField> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// A name and a node for each curve; a plotted vector has one for each component.
    pub fn curves(&self) -> Vec<(String, NodeId)> {
        self.plots.iter().flat_map(NamedField::components).collect()
    }
}

impl NamedField {
    pub fn new(name: &str, parts: Vec<NodeId>) -> Self {
        let name = name.into();
        Self { name, parts }
    }

    pub fn components(&self) -> impl Iterator<Item = (String, NodeId)> {
        let suffixes = if self.parts.len() == 1 {
            &[""][..]
        } else {
            &[".x", ".y", ".z", ".w"]
        };
        suffixes
            .iter()
            .zip(&self.parts)
            .map(|(suffix, &part)| (format!("{}{suffix}", self.name), part))
    }
}
