//! The [`Scene`] type, which is a graph with names for its outputs.

use std::borrow::Cow;
use std::sync::Arc;

use super::{BufferPlan, BufferWarnings, Diagnostic, Param, ShaderOptions};
use crate::field::{BufferId, Dependencies, Graph, LoopSite, Meaning, NodeId, Program};
use crate::picture::Range;

/// A field with the name that the script gave it.
#[derive(Clone, Debug)]
pub struct NamedField {
    pub name: String,
    pub parts: Vec<NodeId>,
    pub meaning: Option<Meaning>,
}

/// A call to a fractal, which the plot can take apart into octaves.
#[derive(Clone, Debug)]
pub struct FractalCall {
    pub function: Cow<'static, str>,
    pub sum: NodeId,
    /// Whether its number of octaves is that of the `octaves` parameter.
    pub follows_panel: bool,
    /// These two are `None` unless they are constant.
    pub gain: Option<f64>,
    pub lacunarity: Option<f64>,
}

/// The problems that an engine found while it drew a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DrawReport {
    /// A pixel reached the limit on iterations in this loop.
    pub exhausted_loop: Option<LoopSite>,
    /// This buffer holds NaN or infinity.
    pub non_finite_buffer: Option<BufferId>,
    /// This buffer has fewer rows than the scene asked for, to save memory.
    pub coarsened_buffer: Option<BufferId>,
    /// The picture goes beyond this buffer.
    pub exceeded_buffer: Option<BufferId>,
}

impl DrawReport {
    pub fn or(self, other: Self) -> Self {
        Self {
            exhausted_loop: self.exhausted_loop.or(other.exhausted_loop),
            non_finite_buffer: self.non_finite_buffer.or(other.non_finite_buffer),
            coarsened_buffer: self.coarsened_buffer.or(other.coarsened_buffer),
            exceeded_buffer: self.exceeded_buffer.or(other.exceeded_buffer),
        }
    }
}

#[derive(Debug, Default)]
pub struct Scene {
    pub graph: Graph,
    /// This is `None` in a scene that has only plots.
    pub picture: Option<Arc<Program>>,
    pub plots: Vec<NamedField>,
    pub plot_x: Option<Range>,
    pub plot_y: Option<Range>,
    /// These are the top-level variables that hold fields.
    pub variables: Vec<NamedField>,
    /// This is the variable that the settings' probe has asked for, if the run came to it.
    pub probed: Option<NamedField>,
    pub params: Vec<Param>,
    /// A command that draws the scene again needs these too.
    pub shader_options: ShaderOptions,
    /// These are the outputs of `picture`, as nodes of `graph`.
    pub picture_parts: Vec<NodeId>,
    pub picture_meaning: Option<Meaning>,
    pub warnings: Vec<Diagnostic>,
    pub buffers: Vec<Arc<BufferPlan>>,
    /// These are the declared buffers in the order of their ids.
    pub named_buffers: Vec<NamedField>,
    pub buffer_warnings: Vec<BufferWarnings>,
    pub fractals: Vec<FractalCall>,
    /// This has, for each [`LoopSite`], the warning to give if that loop is exhausted.
    pub loops: Vec<Diagnostic>,
}

impl Scene {
    /// Returns the warnings for the problems that only drawing could show.
    pub fn warnings_about(&self, report: DrawReport) -> Vec<Diagnostic> {
        let for_loop = |LoopSite(index)| self.loops.get(index as usize);
        let for_buffer =
            |id: Option<BufferId>| self.buffer_warnings.iter().find(|it| Some(it.id) == id);
        let warnings = [
            report.exhausted_loop.and_then(for_loop),
            for_buffer(report.non_finite_buffer).map(|it| &it.non_finite),
            for_buffer(report.coarsened_buffer).and_then(|it| it.coarsened.as_ref()),
            for_buffer(report.exceeded_buffer).and_then(|it| it.exceeded.as_ref()),
        ];
        warnings.into_iter().flatten().cloned().collect()
    }

    pub fn program(&self, outputs: &[NodeId]) -> Arc<Program> {
        Arc::new(Program::new(&self.graph, outputs))
    }

    /// Returns the program for `variable`, or else for the picture.
    pub fn shown(&self, variable: Option<&NamedField>) -> Option<Arc<Program>> {
        variable
            .map(|variable| self.program(&variable.parts))
            .or_else(|| self.picture.clone())
    }

    /// Returns the inputs that `variable` depends on, or else those of the picture and the plots.
    /// Those of the buffers are added, because buffers step whatever is shown.
    pub fn dependencies(&self, variable: Option<&NamedField>) -> Dependencies {
        let nodes = variable.map_or_else(|| self.outputs(), |variable| variable.parts.clone());
        let shown = self.graph.dependencies_of_all(&nodes);
        self.buffers.iter().fold(shown, |all, plan| Dependencies {
            time: true,
            ..all | plan.start.dependencies() | plan.step.dependencies()
        })
    }

    pub fn variable(&self, name: &str) -> Option<&NamedField> {
        let mut all = self.probed.iter().chain(&self.variables);
        all.find(|variable| variable.name == name)
    }

    /// Returns the nodes of the plots.
    pub(super) fn plotted(&self) -> Vec<NodeId> {
        self.curves().into_iter().map(|(_, node)| node).collect()
    }

    /// Returns the nodes of the plots and of the picture.
    pub fn outputs(&self) -> Vec<NodeId> {
        [self.plotted(), self.picture_parts.clone()].concat()
    }

    /// Returns a name and a node for each curve. A plotted vector has one for each component.
    pub fn curves(&self) -> Vec<(String, NodeId)> {
        self.plots.iter().flat_map(NamedField::components).collect()
    }
}

impl NamedField {
    pub fn new(name: &str, parts: Vec<NodeId>) -> Self {
        Self {
            name: name.into(),
            parts,
            meaning: None,
        }
    }

    /// Whether the live view stretches its values from black to white. That would tilt normals.
    pub fn is_stretched(&self) -> bool {
        self.meaning != Some(Meaning::Normals)
    }

    pub fn components(&self) -> impl Iterator<Item = (String, NodeId)> {
        let suffixes = match self.parts.len() {
            1 => &[""][..],
            _ => &[".x", ".y", ".z", ".w"],
        };
        let names = suffixes
            .iter()
            .map(|suffix| format!("{}{suffix}", self.name));
        names.zip(self.parts.iter().copied())
    }
}
