//! The part of a graph that some outputs need.
//!
//! What does not vary by pixel is computed here, once a frame and in double precision, which
//! keeps `sin(time)` smooth after days. Engines compute the rest in single precision.

mod reference;
mod schedule;

use rustc_hash::FxHashMap;

use crate::field::{Binary, Dependencies, Graph, Input, Node, NodeId, Op};

pub use reference::Reference;
pub use schedule::{Statement, schedule};

/// The inputs that are the same for every pixel of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inputs {
    pub time: f64,
    pub aspect: f64,
    pub mouse: [f64; 2],
    /// A pixel's width and height, in the units of `pos`.
    pub pixel: [f64; 2],
    /// Along one side of a pixel.
    pub samples: f64,
}

impl Inputs {
    /// The mouse is at the centre until it has moved.
    pub fn at(time: f64, aspect: f64, mouse: Option<[f64; 2]>) -> Self {
        Self {
            time,
            aspect,
            mouse: mouse.unwrap_or([aspect / 2.0, 0.5]),
            pixel: [0.0; 2],
            samples: 1.0,
        }
    }
}

/// How many turns a loop is taken to have, for want of knowing.
const USUAL_TURNS: u32 = 24;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub graph: Graph,
    pub outputs: Vec<NodeId>,
}

impl Program {
    pub fn new(source: &Graph, outputs: &[NodeId]) -> Self {
        Self::copy(source, outputs, Graph::add_constant, Graph::add_distinct)
    }

    /// The same results from fewer nodes, in a shape that depends on the constants' values.
    pub fn simplified(&self) -> Self {
        let mut constants: FxHashMap<u64, NodeId> = FxHashMap::default();
        let add_constant = |graph: &mut Graph, value: f64| {
            *constants
                .entry(value.to_bits())
                .or_insert_with(|| graph.add_constant(value))
        };
        let add = |graph: &mut Graph, node: Node| match (node.op, node.args()) {
            (Op::Binary(Binary::Mul | Binary::Pow), &[a, b]) if graph.constant(b) == Some(1.0) => a,
            (Op::Binary(Binary::Mul), &[a, b]) if graph.constant(a) == Some(1.0) => b,
            (Op::Binary(Binary::Pow), &[a, b]) if graph.constant(b) == Some(2.0) => {
                graph.add(Node::new(Op::Binary(Binary::Mul), [a, a]))
            }
            (Op::Select, &[condition, a, b]) => match graph.constant(condition) {
                Some(value) => {
                    if value != 0.0 {
                        a
                    } else {
                        b
                    }
                }
                None => graph.add(node),
            },
            _ => graph.add(node),
        };
        let folded = Self::copy(&self.graph, &self.outputs, add_constant, add);
        Self::new(&folded.graph, &folded.outputs)
    }

    fn copy(
        source: &Graph,
        outputs: &[NodeId],
        mut add_constant: impl FnMut(&mut Graph, f64) -> NodeId,
        add: impl Fn(&mut Graph, Node) -> NodeId,
    ) -> Self {
        let needed = source.needed_by(outputs);
        let mut graph = Graph::with_capacity(needed.len());
        let mut copies = vec![NodeId::default(); source.len()];
        for id in needed {
            copies[id.index()] = match source.constant(id) {
                Some(value) => add_constant(&mut graph, value),
                None => add(&mut graph, source[id].map_args(|arg| copies[arg.index()])),
            };
        }
        Self {
            graph,
            outputs: outputs.iter().map(|id| copies[id.index()]).collect(),
        }
    }

    /// Rough cost of computing each varying node once, in additions.
    pub fn size(&self) -> u32 {
        let per_pixel = self
            .graph
            .iter()
            .filter(|(id, _)| self.graph.is_varying(*id));
        per_pixel.map(|(_, node)| node.op.cost()).sum()
    }

    /// Rough cost of one pixel, in additions.
    pub fn cost(&self) -> u32 {
        if !self.graph.has_loops() {
            return self.size();
        }
        let in_loops = self
            .graph
            .iter()
            .zip(self.graph.enclosing_loops())
            .filter(|(_, loops)| !loops.is_empty());
        self.size() + USUAL_TURNS * in_loops.map(|((_, node), _)| node.op.cost()).sum::<u32>()
    }

    /// What its outputs change with.
    pub fn dependencies(&self) -> Dependencies {
        self.graph.dependencies_of_all(&self.outputs)
    }

    /// Whether no output is a value from inside a loop.
    pub fn is_closed(&self) -> bool {
        let loops = self.graph.enclosing_loops();
        self.outputs.iter().all(|id| loops[id.index()].is_empty())
    }

    /// The value of every node that does not vary by pixel, by node index.
    pub fn uniforms(&self, inputs: &Inputs) -> Vec<f64> {
        let mut values = vec![0.0; self.graph.len()];
        for (id, _) in self
            .graph
            .iter()
            .filter(|(id, _)| !self.graph.is_varying(*id))
        {
            values[id.index()] = self.apply(id, inputs, [0.0; 2], |arg| values[arg.index()]);
        }
        values
    }

    /// One node's value from its arguments'. Loops are for the caller to run.
    fn apply(
        &self,
        id: NodeId,
        inputs: &Inputs,
        place: [f32; 2],
        value: impl Fn(NodeId) -> f64,
    ) -> f64 {
        let node = &self.graph[id];
        let arg = |index: usize| value(node.args()[index]);
        let noise = |node: &Node| match node.op {
            Op::Noise(lookup) => lookup.apply(
                &node
                    .args()
                    .iter()
                    .map(|&arg| value(arg))
                    .collect::<smallvec::SmallVec<[f64; 9]>>(),
            ),
            _ => [0.0; 5],
        };
        match node.op {
            Op::Constant(_) => self.graph.constant(id).unwrap_or_default(),
            Op::Input(Input::X) => place[0].into(),
            Op::Input(Input::Y) => place[1].into(),
            Op::Input(Input::Time) => inputs.time,
            Op::Input(Input::Aspect) => inputs.aspect,
            Op::Input(Input::MouseX) => inputs.mouse[0],
            Op::Input(Input::MouseY) => inputs.mouse[1],
            Op::Input(Input::Stride(axis, along)) if axis == along => {
                inputs.pixel[usize::from(axis)]
            }
            Op::Input(Input::Stride(..)) => 0.0,
            Op::Input(Input::Samples) => inputs.samples,
            Op::Input(Input::Probe(_))
            | Op::Carried(..)
            | Op::Loop(_)
            | Op::LoopResult(_)
            | Op::Read(..)
            | Op::CellSize(_) => f64::NAN,
            Op::Unary(op) => op.apply(arg(0)),
            Op::Binary(op) => op.apply(arg(0), arg(1)),
            Op::Select => arg(if arg(0) != 0.0 { 1 } else { 2 }),
            Op::Noise(_) => noise(node)[0].into(),
            Op::Slope(axis) => noise(&self.graph[node.args()[0]])[1 + usize::from(axis)].into(),
        }
    }
}
