//! Turning a stretch of a tape into steps.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::steps::{Step, StepId};
use crate::engine::cpu::arithmetic::{Operands, Vector};
use crate::engine::cpu::compile::{Instruction, Layout, Value};

pub fn translate(body: &[Instruction<Value>], layout: &Layout) -> Vec<Step<Value>> {
    let mut translator = Translator {
        code: RefCell::default(),
        layout,
        variables: variables(body),
        results: FxHashMap::default(),
    };
    for instruction in body {
        translator.instruction(instruction);
    }
    translator.code.into_inner().into_steps()
}

/// The values that are written after they have been written or read.
fn variables(body: &[Instruction<Value>]) -> FxHashSet<Value> {
    let (mut seen, mut variables) = (FxHashSet::default(), FxHashSet::default());
    for instruction in body {
        seen.extend(instruction.inputs());
        let outputs = instruction.outputs().into_iter();
        variables.extend(outputs.filter(|&output| !seen.insert(output)));
    }
    variables
}

struct Translator<'a> {
    code: RefCell<Builder>,
    layout: &'a Layout,
    variables: FxHashSet<Value>,
    /// The step that gives each of the other values that are written.
    results: FxHashMap<Value, StepId>,
}

impl Translator<'_> {
    fn instruction(&mut self, instruction: &Instruction<Value>) {
        match *instruction {
            Instruction::Compute {
                operation,
                operands,
                out,
            } => {
                let mut recording = Recording {
                    operands: operands.map(|operand| self.read(operand)),
                    code: &self.code,
                    result: StepId::default(),
                };
                operation.apply(&mut recording);
                self.write(out, recording.result);
            }
            Instruction::Table { index, out } => {
                let step = Step::Table(self.read(index));
                let entry = self.code.get_mut().pure(step);
                self.write(out, entry);
            }
            Instruction::If { mask, .. } => {
                let mask = self.read(mask);
                self.code.get_mut().begin(Step::If(mask));
            }
            Instruction::EndIf => self.code.get_mut().end(Step::EndIf),
            Instruction::Loop { .. } => self.code.get_mut().begin(Step::Loop),
            Instruction::EndLoop { mask, .. } => {
                let mask = self.read(mask);
                self.code.get_mut().end(Step::EndLoop(mask));
            }
            Instruction::Noise(_) | Instruction::Sample { .. } | Instruction::Call { .. } => {
                unreachable!("a function has none")
            }
        }
    }

    fn read(&mut self, value: Value) -> StepId {
        match self.results.get(&value) {
            Some(&result) => result,
            None if self.variables.contains(&value) => self.code.get_mut().load_variable(value),
            None => self.code.get_mut().pure(Step::Load(value)),
        }
    }

    fn write(&mut self, value: Value, result: StepId) {
        let is_variable = self.variables.contains(&value);
        if !is_variable {
            self.results.insert(value, result);
        }
        if is_variable || self.layout.register(value).is_some() {
            self.code.get_mut().store(value, result);
        }
    }
}

/// Follows an operation's formula once.
struct Recording<'a> {
    operands: [StepId; 3],
    code: &'a RefCell<Builder>,
    result: StepId,
}

impl<'a> Operands<&'a RefCell<Builder>> for &mut Recording<'a> {
    fn map(
        self,
        formula: impl Fn([Vector<&'a RefCell<Builder>>; 3]) -> Vector<&'a RefCell<Builder>>,
    ) {
        self.result = formula(self.operands.map(|id| Vector::new(self.code, id))).value();
    }
}
