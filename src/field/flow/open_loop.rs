//! Recording a loop: its body is recorded once, on stand-ins for the values that it carries.

use crate::field::{Input, LoopId, LoopSite, Op, Scalar, recorder};

pub struct OpenLoop {
    id: LoopId,
    firsts: Vec<Scalar>,
}

impl OpenLoop {
    pub fn new(site: LoopSite) -> Self {
        Self {
            id: recorder::new_loop(site),
            firsts: Vec::new(),
        }
    }

    /// Adds a value, and returns it as the body sees it.
    pub fn carry(&mut self, first: Scalar) -> Scalar {
        self.firsts.push(first);
        Scalar::recorded(Op::Carried(self.id, self.firsts.len() as u32 - 1), &[])
    }

    /// A pass inside the body cannot move a carried value, so it is right only if the values that
    /// it met are the same at every place. `nexts` are those of a pixel that stays in the loop.
    pub fn passes_are_right(&self, nexts: &[Scalar]) -> bool {
        let mut checked = vec![false; nexts.len()];
        let is_due = |slot: &usize, checked: &[bool]| {
            !checked[*slot] && recorder::is_taken_as_even(self.id, *slot as u32)
        };
        while let Some(slot) = (0..nexts.len()).find(|slot| is_due(slot, &checked)) {
            checked[slot] = true;
            let nodes = recorder::varying_nodes(
                [self.firsts[slot], nexts[slot]]
                    .iter()
                    .filter_map(|value| value.as_field()),
            );
            if nodes.iter().any(|(_, node)| {
                matches!(node.op, Op::Input(Input::X | Input::Y | Input::Stride(..)))
            }) {
                return false;
            }
            recorder::take_as_even(&nodes);
        }
        true
    }

    /// `nexts` are the values after a turn, in order. Returns them as they are after the last.
    pub fn close(self, nexts: &[Scalar], goes_on: Scalar) -> Vec<Scalar> {
        let whole = Scalar::recorded(
            Op::Loop(self.id),
            &[&[goes_on], &self.firsts[..], nexts].concat(),
        );
        (0..nexts.len() as u32)
            .map(|slot| Scalar::recorded(Op::LoopResult(slot), &[whole]))
            .collect()
    }
}

/// Takes turns while `turn` gives a condition that holds, and at least one.
pub fn repeat<const N: usize>(
    site: LoopSite,
    firsts: [Scalar; N],
    turn: impl FnOnce([Scalar; N]) -> ([Scalar; N], Scalar),
) -> [Scalar; N] {
    let mut open = OpenLoop::new(site);
    let (nexts, goes_on) = turn(firsts.map(|first| open.carry(first)));
    let finals = open.close(&nexts, goes_on);
    std::array::from_fn(|slot| finals[slot])
}
