//! Recording steps, so that none is computed twice.

use rustc_hash::FxHashMap;

use super::steps::{Step, StepId};
use crate::engine::cpu::arithmetic::Primitive;
use crate::engine::cpu::compile::{Uniform, Value};

#[derive(Default)]
pub struct Builder {
    steps: Vec<Step<Value>>,
    /// The steps that are sure to have run by now.
    available: FxHashMap<Step<Value>, StepId>,
    /// Where each open branch and loop begins.
    open: Vec<usize>,
    /// What each variable is known to hold.
    variables: FxHashMap<Value, StepId>,
    /// For some booleans, the mask of the lanes in which they are true.
    truths: FxHashMap<StepId, StepId>,
}

impl Builder {
    pub fn into_steps(self) -> Vec<Step<Value>> {
        self.steps
    }

    pub fn next_id(&self) -> StepId {
        StepId::new(self.steps.len())
    }

    fn push(&mut self, step: Step<Value>) -> StepId {
        self.steps.push(step);
        StepId::new(self.steps.len() - 1)
    }

    /// Adds a step whose value depends on nothing but its operands.
    pub fn pure(&mut self, step: Step<Value>) -> StepId {
        let next = self.next_id();
        let id = *self.available.entry(step).or_insert(next);
        if id == next { self.push(step) } else { id }
    }

    pub fn constant(&mut self, bits: u32) -> StepId {
        self.pure(Step::Load(Value::constant(bits)))
    }

    pub fn load_variable(&mut self, variable: Value) -> StepId {
        let next = self.next_id();
        let id = *self.variables.entry(variable).or_insert(next);
        if id == next {
            self.push(Step::Load(variable));
        }
        id
    }

    pub fn store(&mut self, to: Value, value: StepId) {
        self.variables.insert(to, value);
        self.push(Step::Store(to, value));
    }

    /// Begins a branch or a loop.
    pub fn begin(&mut self, step: Step<Value>) {
        if step == Step::Loop {
            self.variables.clear();
        }
        self.open.push(self.steps.len());
        self.push(step);
    }

    pub fn end(&mut self, step: Step<Value>) {
        let start = self.open.pop().expect("a function ends only what it began");
        for inner in &self.steps[start..] {
            if matches!(inner, Step::Compute(..) | Step::Table(_)) {
                self.available.remove(inner);
            }
        }
        self.variables.clear();
        self.push(step);
    }

    pub fn as_constant(&self, id: StepId) -> Option<u32> {
        match self.steps[id] {
            Step::Load(Value::Uniform(Uniform::Constant(bits))) => Some(bits),
            _ => None,
        }
    }

    /// The operands of a step, if it applies this primitive.
    pub fn operands_of(&self, id: StepId, wanted: Primitive) -> Option<[StepId; 3]> {
        match self.steps[id] {
            Step::Compute(primitive, operands) if primitive == wanted => Some(operands),
            _ => None,
        }
    }

    pub fn truth(&self, boolean: StepId) -> Option<StepId> {
        self.truths.get(&boolean).copied()
    }

    pub fn set_truth(&mut self, boolean: StepId, mask: StepId) {
        self.truths.insert(boolean, mask);
    }
}
