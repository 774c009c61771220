//! A program's plain evaluation, one place at a time: what engines are tested against.

use rustc_hash::FxHashMap;

use crate::field::{Inputs, LoopId, MAX_ITERATIONS, NodeId, Op, Program, Statement, schedule};

pub struct Reference<'a> {
    program: &'a Program,
    inputs: Inputs,
    lines: Vec<Statement>,
    values: Vec<f64>,
    round: fn(f64) -> f64,
}

impl<'a> Reference<'a> {
    /// What varies by pixel is rounded to single precision, as on the engines.
    pub fn new(program: &'a Program, inputs: Inputs) -> Self {
        let lines = schedule(&program.graph, &program.outputs, |id| {
            program.graph.is_varying(id)
        });
        Self {
            program,
            inputs,
            lines,
            values: program.uniforms(&inputs),
            round: |value| f64::from(value as f32),
        }
    }

    pub fn in_double_precision(self) -> Self {
        Self {
            round: |value| value,
            ..self
        }
    }

    pub fn at(&mut self, place: [f32; 2]) -> Vec<f32> {
        let graph = &self.program.graph;
        let mut carried: FxHashMap<LoopId, Vec<f64>> = FxHashMap::default();
        let (mut next, mut turns_left, mut starts) = (0, MAX_ITERATIONS, Vec::new());
        while let Some(&line) = self.lines.get(next) {
            next += 1;
            let value = |id: NodeId| (self.round)(self.values[id.index()]);
            let values = |ids: &[NodeId]| ids.iter().map(|&id| value(id)).collect();
            match line {
                Statement::Compute(id) => {
                    self.values[id.index()] = match (
                        graph[id].op,
                        graph[id].args().first().map(|&arg| graph[arg].op),
                    ) {
                        (Op::Carried(whole, slot), _)
                        | (Op::LoopResult(slot), Some(Op::Loop(whole))) => carried
                            .get(&whole)
                            .map_or(f64::NAN, |values| values[slot as usize]),
                        _ => self.program.apply(id, &self.inputs, place, value),
                    };
                }
                Statement::If { condition, is } if (value(condition) != 0.0) != is => {
                    next = self.past_block(next)
                }
                Statement::If { .. } | Statement::EndIf => {}
                Statement::Loop(id, whole) => {
                    carried.insert(whole, values(graph[id].loop_parts().1));
                    if turns_left == 0 {
                        next = self.past_block(next);
                    } else {
                        turns_left -= 1;
                        starts.push(next);
                    }
                }
                Statement::EndLoop(id, whole) => {
                    let (goes_on, _, nexts) = graph[id].loop_parts();
                    carried.insert(whole, values(nexts));
                    match starts.last() {
                        Some(&start) if value(goes_on) != 0.0 && turns_left > 0 => {
                            (next, turns_left) = (start, turns_left - 1)
                        }
                        _ => _ = starts.pop(),
                    }
                }
            }
        }
        self.program
            .outputs
            .iter()
            .map(|id| self.values[id.index()] as f32)
            .collect()
    }

    /// The line after the end of the block that `line` is the first of.
    fn past_block(&self, mut line: usize) -> usize {
        let mut depth = 1;
        while depth > 0 {
            match self.lines[line] {
                Statement::If { .. } | Statement::Loop(..) => depth += 1,
                Statement::EndIf | Statement::EndLoop(..) => depth -= 1,
                Statement::Compute(_) => {}
            }
            line += 1;
        }
        line
    }
}
