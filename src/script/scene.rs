//! What a run of a script leaves behind.

use std::sync::Arc;

use super::{Diagnostic, Param};
use crate::engine::Drawn;
use crate::field::{BufferId, BufferPlan, Graph, NodeId, Program, Site, Varies};
use crate::picture::Range;

/// A field with the name that the script gave it.
#[derive(Clone, Debug)]
pub struct Named {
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

#[derive(Debug)]
pub struct Scene {
    pub graph: Graph,
    /// Absent in a scene of plots alone.
    pub picture: Option<Arc<Program>>,
    pub plots: Vec<Named>,
    pub plot_x: Option<Range>,
    pub plot_y: Option<Range>,
    /// The top-level variables that hold fields.
    pub variables: Vec<Named>,
    pub params: Vec<Param>,
    /// The nodes of `picture`, in `graph`.
    pub picture_parts: Vec<NodeId>,
    pub warnings: Vec<Diagnostic>,
    pub buffers: Vec<Arc<BufferPlan>>,
    /// The script's own, in the order of their ids, each with the warning to give if it spoils.
    pub(super) named_buffers: Vec<(Named, Diagnostic)>,
    pub(super) fractals: Vec<FractalCall>,
    /// For each loop's site, the warning to give if a pixel runs out of turns there.
    pub(super) loops: Vec<Diagnostic>,
}

impl Scene {
    /// The warnings for what only drawing could show.
    pub fn warnings_about(&self, drawn: Drawn) -> Vec<Diagnostic> {
        let ran_out = drawn
            .ran_out
            .and_then(|Site(index)| self.loops.get(index as usize));
        let spoilt = drawn
            .spoilt
            .and_then(|BufferId(id)| self.named_buffers.get(usize::from(id).checked_sub(1)?));
        ran_out
            .into_iter()
            .chain(spoilt.map(|(_, warning)| warning))
            .cloned()
            .collect()
    }

    pub fn program(&self, outputs: &[NodeId]) -> Arc<Program> {
        Arc::new(Program::new(&self.graph, outputs))
    }

    /// The picture, or a variable in its place.
    pub fn shown(&self, variable: Option<&Named>) -> Option<Arc<Program>> {
        variable
            .map(|variable| self.program(&variable.parts))
            .or_else(|| self.picture.clone())
    }

    /// What the picture and the plots change with, or a variable in their place. Buffers step whatever is shown.
    pub fn varies(&self, variable: Option<&Named>) -> Varies {
        let of = |parts: &[NodeId]| self.graph.varies_together(parts);
        let shown = match variable {
            Some(variable) => of(&variable.parts),
            None => self
                .plots
                .iter()
                .fold(of(&self.picture_parts), |all, plot| all | of(&plot.parts)),
        };
        self.buffers.iter().fold(shown, |all, plan| Varies {
            time: true,
            ..all | plan.start.varies() | plan.step.varies()
        })
    }

    pub fn variable(&self, name: &str) -> Option<&Named> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// A name and a node for each curve; a plotted vector has one for each component.
    pub fn curves(&self) -> Vec<(String, NodeId)> {
        self.plots.iter().flat_map(Named::components).collect()
    }
}

impl Named {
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
