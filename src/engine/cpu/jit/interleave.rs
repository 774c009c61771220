//! Repeating each step for each vector of a group, and giving places their addresses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::{Address, GROUP_LEN};
use super::steps::{Step, StepId};
use crate::engine::cpu::arithmetic::Primitive;
use crate::engine::cpu::compile::{Layout, Value};

/// Also returns how many of the layout's scratch vectors the function's own variables take.
pub fn interleave(steps: &[Step<Value>], layout: &mut Layout) -> (Vec<Step<Address>>, usize) {
    let (is_needed, is_shared) = (find_needed(steps), find_shared(steps, layout));
    let mut variables: FxHashMap<(Value, usize), usize> = FxHashMap::default();
    let mut address = |place: Value, member: usize| {
        let next = variables.len();
        let (index, member) = match (place, layout.register(place)) {
            (Value::Uniform(uniform), _) => (layout.uniform(uniform), None),
            (_, Some(start)) => (start, Some(member as u8)),
            _ => {
                let number = *variables.entry((place, member)).or_insert(next);
                (layout.scratch(number), None)
            }
        };
        Address { index, member }
    };
    let mut all: Vec<Step<Address>> = Vec::with_capacity(steps.len() * GROUP_LEN);
    let mut push = |step: Step<Address>| {
        all.push(step);
        StepId::new(all.len() - 1)
    };
    let mut copies = vec![[StepId::default(); GROUP_LEN]; steps.len()];
    for (index, step) in steps.iter().enumerate().filter(|(at, _)| is_needed[*at]) {
        let count = if is_shared[index] { 1 } else { GROUP_LEN };
        let mut any_lane = |mask: StepId| {
            let masks = &copies[mask][..if is_shared[mask] { 1 } else { GROUP_LEN }];
            let or = |a, &b| push(Step::Compute(Primitive::Or, [a, b, a]));
            masks[1..].iter().fold(masks[0], or)
        };
        let control = match *step {
            Step::If(mask) => Some(Step::If(any_lane(mask))),
            Step::EndLoop(mask) => Some(Step::EndLoop(any_lane(mask))),
            Step::EndIf => Some(Step::EndIf),
            Step::Loop => Some(Step::Loop),
            _ => None,
        };
        if let Some(control) = control {
            push(control);
            continue;
        }
        for member in 0..count {
            let copy = |id: StepId| copies[id][member];
            let id = push(match *step {
                Step::Load(place) => Step::Load(address(place, member)),
                Step::Store(place, value) => Step::Store(address(place, member), copy(value)),
                Step::Compute(primitive, operands) => Step::Compute(primitive, operands.map(copy)),
                _ => Step::Table(copy(step.operands()[0])),
            });
            copies[index][member..].fill(id);
        }
    }
    (all, variables.len())
}

fn find_needed(steps: &[Step<Value>]) -> Vec<bool> {
    let mut is_needed: Vec<bool> = steps.iter().map(|step| !step.gives_value()).collect();
    for (index, step) in steps.iter().enumerate().rev() {
        if is_needed[index] {
            step.operands().iter().for_each(|&id| is_needed[id] = true);
        }
    }
    is_needed
}

/// Finds the steps that are the same for the whole group, such as those of a loop's counter. Each
/// of the function's own variables counts as shared until a store shows that it is not.
fn find_shared(steps: &[Step<Value>], layout: &Layout) -> Vec<bool> {
    let mut differing: FxHashSet<Value> = FxHashSet::default();
    loop {
        let (mut is_shared, known) = (Vec::with_capacity(steps.len()), differing.len());
        for step in steps {
            let reads_shared = step.operands().iter().all(|&id| is_shared[id]);
            if let (Step::Store(place, _), false) = (*step, reads_shared) {
                differing.insert(place);
            }
            is_shared.push(match *step {
                Step::Load(place) | Step::Store(place, _) => {
                    layout.register(place).is_none() && !differing.contains(&place)
                }
                Step::Table(_) => true,
                _ => reads_shared,
            });
        }
        if differing.len() == known {
            return is_shared;
        }
    }
}
