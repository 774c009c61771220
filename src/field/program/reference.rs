//! The reference interpreter, which evaluates one position at a time. Engines are tested against it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::apply::apply;
use crate::field::{
    Inputs, LoopId, LoopOperands, NodeId, Op, Program, Statement, Texture, TextureId, Type,
    schedule,
};

pub struct Reference<'a> {
    program: &'a Program,
    inputs: Inputs,
    statements: Vec<Statement>,
    values: Vec<f64>,
    table: Arc<[f32]>,
    textures: Vec<Texture>,
    max_iterations: u32,
    round: fn(Type, f64) -> f64,
}

impl<'a> Reference<'a> {
    /// What varies by pixel is rounded to single precision, as on the engines.
    pub fn new(program: &'a Program, inputs: Inputs) -> Self {
        let statements = schedule(&program.graph, &program.outputs, |id| {
            program.graph.is_varying(id)
        });
        Self {
            program,
            inputs,
            statements,
            values: program.uniforms(&inputs),
            table: program.table(&inputs),
            textures: program.graph.images().collect(),
            max_iterations: program.graph.max_iterations(),
            round: Type::round,
        }
    }

    pub fn in_double_precision(self) -> Self {
        Self {
            round: |_, value| value,
            ..self
        }
    }

    /// Without this it has only the images, and buffers read as NaN.
    #[cfg(test)]
    pub fn with_textures(self, textures: Vec<Texture>) -> Self {
        Self { textures, ..self }
    }

    pub fn at(&mut self, position: [f32; 2]) -> Vec<f32> {
        let texture = |id: TextureId| self.textures.iter().find(|texture| texture.id == id);
        let graph = &self.program.graph;
        let mut carried: FxHashMap<LoopId, Vec<f64>> = FxHashMap::default();
        let (mut next, mut iterations_left, mut starts) = (0, self.max_iterations, Vec::new());
        while let Some(&statement) = self.statements.get(next) {
            next += 1;
            let value = |id: NodeId| (self.round)(graph.type_of(id), self.values[id.index()]);
            let values = |ids: &[NodeId]| -> Vec<f64> { ids.iter().map(|&id| value(id)).collect() };
            match statement {
                Statement::Compute(id) => {
                    self.values[id.index()] = match (graph[id].op, graph.carried_slot(id)) {
                        (_, Some((loop_id, slot))) => carried
                            .get(&loop_id)
                            .map_or(f64::NAN, |values| values[slot]),
                        (Op::Table, _) => {
                            let index = value(graph[id].args()[0]) as usize;
                            self.table[index.min(self.table.len() - 1)].into()
                        }
                        (Op::Sample(sampling, channel), _) => texture(sampling.texture)
                            .map_or(f64::NAN, |it| {
                                it.sample(sampling, channel, &values(graph[id].args()))
                            }),
                        (Op::TexelSize(id, axis), _) => texture(id)
                            .map_or(f64::NAN, |it| 1.0 / it.scale[usize::from(axis)] as f64),
                        _ => apply(graph, id, &self.inputs, position, value),
                    };
                }
                Statement::If { condition, is } if (value(condition) != 0.0) != is => {
                    next = self.past_block(next)
                }
                Statement::If { .. } | Statement::EndIf => {}
                Statement::Loop(id, loop_id) => {
                    carried.insert(loop_id, values(graph[id].loop_operands().initial));
                    if iterations_left == 0 {
                        next = self.past_block(next);
                    } else {
                        iterations_left -= 1;
                        starts.push(next);
                    }
                }
                Statement::EndLoop(id, loop_id) => {
                    let LoopOperands {
                        condition,
                        next: next_values,
                        ..
                    } = graph[id].loop_operands();
                    carried.insert(loop_id, values(next_values));
                    match starts.last() {
                        Some(&start) if value(condition) != 0.0 && iterations_left > 0 => {
                            (next, iterations_left) = (start, iterations_left - 1)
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

    /// The index after the end of the block whose first statement has this index.
    fn past_block(&self, mut statement: usize) -> usize {
        let mut depth = 1;
        while depth > 0 {
            match self.statements[statement] {
                Statement::If { .. } | Statement::Loop(..) => depth += 1,
                Statement::EndIf | Statement::EndLoop(..) => depth -= 1,
                Statement::Compute(_) => {}
            }
            statement += 1;
        }
        statement
    }
}
