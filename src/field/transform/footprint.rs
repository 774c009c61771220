//! A cheap estimate of how far a texture's coordinates move from one pixel to the next.
//!
//! A GPU compares neighbouring pixels, which here would mean marching each ray three times. So this
//! takes derivatives, and counts noise, textures and whatever a loop gives as flat. The estimate
//! for a point on a ray is then the width of the pixel at that distance.

use rustc_hash::FxHashMap;

use super::derivative::chain_rule;
use crate::field::{Binary, Input, Node, NodeId, Op, Scalar, Unary, Vector, recorder};

/// Remembers each node's steps, so that the many samples of one shader share them.
#[derive(Default)]
pub struct Footprints(FxHashMap<NodeId, [Option<Scalar>; 2]>);

impl Footprints {
    /// How much each part of `position` grows in the step across, and in the step up.
    pub fn steps(&mut self, position: Vector) -> [Vector; 2] {
        let roots: Vec<NodeId> = position.iter().filter_map(|it| it.as_field()).collect();
        let is_flat = |op: Op| {
            matches!(
                op,
                Op::LoopResult(_) | Op::Noise(_) | Op::Gradient(_) | Op::Sample(..)
            )
        };
        let is_new = |id: NodeId, op: Op| !is_flat(op) && !self.0.contains_key(&id);
        for (id, node) in recorder::varying_nodes(&roots, is_new) {
            let steps = [0, 1].map(|along| match node.op {
                Op::Input(Input::X) => Some(Input::PixelStep(0, along).into()),
                Op::Input(Input::Y) => Some(Input::PixelStep(1, along).into()),
                _ => chain_rule(id, &node, |arg| self.step(arg, along))
                    .map(|step| bounded(step, &node)),
            });
            self.0.insert(id, steps);
        }
        let step = |part: Scalar, along: u8| self.step(part.as_field()?, along);
        [0, 1].map(|along| position.map(|part| step(part, along).unwrap_or(Scalar::ZERO)))
    }

    fn step(&self, id: NodeId, along: u8) -> Option<Scalar> {
        self.0.get(&id)?[usize::from(along)]
    }
}

/// A hash has an enormous derivative, but a wave or a `fract` can differ only so much between two
/// pixels. The limits are about the mean difference of two unrelated values.
fn bounded(step: Scalar, node: &Node) -> Scalar {
    let is_floor_of = |floor: NodeId, of: NodeId| {
        recorder::with_graph(|graph| graph[floor] == Node::new(Op::Unary(Unary::Floor), [of]))
    };
    let limit = match (node.op, node.args()) {
        (Op::Unary(op), _) if op.is_wave() => 0.8,
        (Op::Binary(Binary::Sub), &[a, b]) if is_floor_of(b, a) => 0.35,
        _ => return step,
    };
    step.clamp(-limit, limit)
}
