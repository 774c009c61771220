//! Making noise instructions.
//!
//! Each one is a pass over memory, so the products and the sum around a lookup are fused into it.
//! An octave of fBM (scale, look up, weigh, add) is then one instruction.

use super::instruction::Noise;
use super::value::Value;
use crate::field::{Binary, Graph, Input, Lookup, NodeId, Op, Statement};

/// The factor that changes no number.
const ONE: Value = Value::constant(1f32.to_bits());
/// The addend that changes no number, not even the sign of a zero.
const NEGATIVE_ZERO: Value = Value::constant((-0f32).to_bits());

/// The graph's noise lookups, in the order in which a frame lists their lattices.
pub fn lookups(graph: &Graph) -> impl Iterator<Item = (NodeId, Lookup)> {
    graph.iter().filter_map(|(id, node)| match node.op {
        Op::Noise(lookup) => Some((id, lookup)),
        _ => None,
    })
}

pub struct Octaves<'a> {
    graph: &'a Graph,
    lookups: Vec<NodeId>,
    use_counts: Vec<u32>,
    /// The number of the basic block that computes each node.
    basic_blocks: Vec<Option<u32>>,
    /// Whether each node depends on x, and on y.
    depends_on_xy: Vec<[bool; 2]>,
    /// Whether each node is a lookup whose slopes are computed.
    has_slopes: Vec<bool>,
}

impl<'a> Octaves<'a> {
    pub fn new(graph: &'a Graph, outputs: &[NodeId], statements: &[Statement]) -> Self {
        let mut use_counts = vec![0; graph.len()];
        let args = graph.iter().flat_map(|(_, node)| node.args());
        for id in args.chain(outputs) {
            use_counts[id.index()] += 1;
        }
        let (mut basic_blocks, mut current) = (vec![None; graph.len()], 0);
        let mut has_slopes = vec![false; graph.len()];
        for &statement in statements {
            let Statement::Compute(id) = statement else {
                current += 1;
                continue;
            };
            basic_blocks[id.index()] = Some(current);
            if let (Op::Gradient(_), &[lookup]) = (graph[id].op, graph[id].args()) {
                has_slopes[lookup.index()] = true;
            }
        }
        let mut depends_on_xy: Vec<[bool; 2]> = Vec::with_capacity(graph.len());
        for (_, node) in graph.iter() {
            let depends_on = |axis: usize, input: Input| {
                node.op == Op::Input(input)
                    || matches!(node.op, Op::Carried(..))
                    || node
                        .args()
                        .iter()
                        .any(|arg| depends_on_xy[arg.index()][axis])
            };
            depends_on_xy.push([depends_on(0, Input::X), depends_on(1, Input::Y)]);
        }
        Self {
            graph,
            lookups: lookups(graph).map(|(id, _)| id).collect(),
            use_counts,
            basic_blocks,
            depends_on_xy,
            has_slopes,
        }
    }

    /// Matches `noise`, `noise * weight` and `noise * weight + addend`.
    pub fn instruction_for(&self, id: NodeId) -> Option<Noise<Value>> {
        let (node, out) = (&self.graph[id], Value::Node(id));
        let weighted_noise = |[a, b]: [NodeId; 2], addend: Value| {
            let mut orders = [(b, a), (a, b)].into_iter();
            orders.find_map(|(noise, weight)| {
                self.can_fuse(noise, id)
                    .then(|| self.noise(noise, self.value(weight), addend, out))?
            })
        };
        match (node.op, node.args()) {
            (Op::Binary(Binary::Mul), &[a, b]) => weighted_noise([a, b], NEGATIVE_ZERO),
            (Op::Binary(Binary::Add), &[left, right]) => {
                let mut orders = [(right, left), (left, right)].into_iter();
                let (factors, addend) = orders.find_map(|(product, addend)| {
                    Some((self.fusable_factors(product, id)?, self.value(addend)))
                })?;
                weighted_noise(factors, addend)
            }
            _ => self.noise(id, ONE, NEGATIVE_ZERO, out),
        }
    }

    fn value(&self, id: NodeId) -> Value {
        Value::of(self.graph, id)
    }

    /// Returns `None` if the node is not a noise lookup.
    fn noise(&self, id: NodeId, weight: Value, addend: Value, out: Value) -> Option<Noise<Value>> {
        let Op::Noise(lookup) = self.graph[id].op else {
            return None;
        };
        let position = lookup.split(self.graph[id].args()).0;
        let is_axis_aligned = position.iter().enumerate().all(|(axis, coordinate)| {
            let [on_x, on_y] = self.depends_on_xy[coordinate.index()];
            if axis == 1 { !on_x } else { !on_y }
        });
        let factor_out_scale = |&coordinate: &NodeId| match self.fusable_factors(coordinate, id) {
            Some([unscaled, scale] | [scale, unscaled]) if !self.graph.is_varying(scale) => {
                (self.value(unscaled), self.value(scale))
            }
            _ => (self.value(coordinate), ONE),
        };
        let (coordinates, scales) = position.iter().map(factor_out_scale).unzip();
        let slopes = (0..lookup.axes).map(|axis| Value::Gradient(id, axis));
        Some(Noise {
            lookup,
            lattice: self.lookups.partition_point(|&earlier| earlier < id),
            is_axis_aligned,
            coordinates,
            scales,
            weight,
            addend,
            out,
            slopes: slopes.filter(|_| self.has_slopes[id.index()]).collect(),
        })
    }

    /// A node can be fused into its only user, if both are in one basic block.
    fn can_fuse(&self, id: NodeId, user: NodeId) -> bool {
        self.use_counts[id.index()] == 1
            && self.basic_blocks[id.index()] == self.basic_blocks[user.index()]
    }

    /// Returns the node's factors, if it is a product that can be fused into `user`.
    fn fusable_factors(&self, id: NodeId, user: NodeId) -> Option<[NodeId; 2]> {
        match (self.graph[id].op, self.graph[id].args()) {
            (Op::Binary(Binary::Mul), &[a, b]) if self.can_fuse(id, user) => Some([a, b]),
            _ => None,
        }
    }
}
