//! Recording one `Loop` node. Its body is recorded once, on placeholders for the values that it carries.

use crate::field::{Input, LoopId, LoopSite, Op, Scalar, recorder};

pub struct OpenLoop {
    id: LoopId,
    initial: Vec<Scalar>,
}

impl OpenLoop {
    pub fn new(site: LoopSite) -> Self {
        Self {
            id: recorder::new_loop(site),
            initial: Vec::new(),
        }
    }

    /// Adds a carried value, and returns it as the body sees it.
    pub fn carry(&mut self, initial: Scalar) -> Scalar {
        self.initial.push(initial);
        let slot = self.initial.len() as u32 - 1;
        Scalar::recorded(Op::Carried(self.id, slot, initial.type_of().stored()), &[])
    }

    /// A transformation inside the body cannot reach into earlier iterations, so it assumes that
    /// the carried values it meets do not depend on the position. This checks that they do not.
    /// `next` has the values for a pixel that stays in the loop.
    pub fn assumptions_hold(&self, next: &[Scalar]) -> bool {
        let mut unchecked: Vec<usize> = (0..next.len()).collect();
        while let Some(position) = unchecked
            .iter()
            .position(|&slot| recorder::is_assumed_uniform(self.id, slot as u32))
        {
            let slot = unchecked.swap_remove(position);
            let nodes = Scalar::varying_nodes(&[self.initial[slot], next[slot]]);
            if nodes.iter().any(|(_, node)| {
                matches!(
                    node.op,
                    Op::Input(Input::X | Input::Y | Input::PixelStep(..))
                )
            }) {
                return false;
            }
            recorder::assume_uniform(&nodes);
        }
        true
    }

    /// `next` has the carried values after an iteration, and the loop goes on while `condition`
    /// holds. Returns the `Loop` node, and then the values after the last iteration.
    pub fn close(self, next: &[Scalar], condition: Scalar) -> (Scalar, Vec<Scalar>) {
        let operands = [&[condition], &self.initial[..], next].concat();
        let node = Scalar::recorded(Op::Loop(self.id), &operands);
        let result = |slot: u32| Scalar::recorded(Op::LoopResult(slot), &[node]);
        (node, (0..next.len() as u32).map(result).collect())
    }
}

/// A do-while loop for formulas written in Rust. `body` gives the next values and the condition to go on.
pub fn repeat<const N: usize>(
    site: LoopSite,
    initial: [Scalar; N],
    body: impl FnOnce([Scalar; N]) -> ([Scalar; N], Scalar),
) -> [Scalar; N] {
    let mut open = OpenLoop::new(site);
    let (next, condition) = body(initial.map(|value| open.carry(value)));
    let (_, results) = open.close(&next, condition);
    std::array::from_fn(|slot| results[slot])
}

/// Whether any of these is made from a value that a loop carries.
pub fn depends_on_loop(values: &[Scalar]) -> bool {
    Scalar::varying_nodes(values)
        .iter()
        .any(|(_, node)| matches!(node.op, Op::Carried(..)))
}
