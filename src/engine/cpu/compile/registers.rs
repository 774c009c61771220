//! Register allocation by linear scan.
//!
//! A value keeps one register from its first write to its last use. Branches need no special care,
//! as they only skip forwards. A loop runs its instructions again, so a value from before a loop
//! that is used inside it lives to the loop's end.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::instruction::Instruction;

/// Returns the register, counted from 0, of each of `inputs` and of each value that is written.
/// The `inputs` are there before the first instruction, and the `outputs` survive the last.
pub fn allocate<T: Copy + Eq + Hash>(
    instructions: &[Instruction<T>],
    inputs: &[T],
    outputs: &[T],
) -> FxHashMap<T, usize> {
    let mut dying_at = vec![Vec::new(); instructions.len()];
    for (value, index) in last_uses(instructions) {
        if !outputs.contains(&value) {
            dying_at[index].push(value);
        }
    }
    let mut registers: FxHashMap<T, usize> = inputs.iter().copied().zip(0..).collect();
    let (mut free, mut unused) = (Vec::new(), inputs.len()..);
    for (instruction, mut dying) in instructions.iter().zip(dying_at) {
        // An output may take the register of a dying input. But a function may write one output
        // before it has read all its inputs.
        if !matches!(instruction, Instruction::Call { .. }) {
            let dying_inputs = dying.extract_if(.., |value| registers.contains_key(value));
            free.extend(dying_inputs.map(|value| registers[&value]));
        }
        for output in instruction.outputs() {
            let take = || free.pop().or_else(|| unused.next()).unwrap_or_default();
            registers.entry(output).or_insert_with(take);
        }
        free.extend(dying.iter().filter_map(|value| registers.get(value)));
    }
    registers
}

/// Returns the index of the instruction after which each value is dead.
fn last_uses<T: Copy + Eq + Hash>(instructions: &[Instruction<T>]) -> FxHashMap<T, usize> {
    let (mut first_writes, mut last_uses) = (FxHashMap::default(), FxHashMap::default());
    let mut open_loops: Vec<(usize, usize)> = Vec::new();
    for (index, instruction) in instructions.iter().enumerate() {
        let outputs = instruction.outputs();
        for &output in &outputs {
            first_writes.entry(output).or_insert(index);
        }
        for value in instruction.inputs().into_iter().chain(outputs) {
            let is_from_before = |start| first_writes.get(&value).is_none_or(|&at| at < start);
            let outermost = open_loops.iter().find(|&&(start, _)| is_from_before(start));
            last_uses.insert(value, outermost.map_or(index, |&(_, end)| end));
        }
        match *instruction {
            Instruction::Loop { end } => open_loops.push((index, end)),
            Instruction::EndLoop { .. } => _ = open_loops.pop(),
            _ => {}
        }
    }
    last_uses
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::instruction::link_jumps;
    use super::*;
    use crate::engine::cpu::arithmetic::Operation;
    use crate::field::{Edge, Filter, Sampling, TextureId};

    const INPUTS: [u32; 2] = [0, 1];
    /// It is read and never written, so it has no register.
    const UNIFORM: u32 = 2;

    fn copy(from: u32, to: u32) -> Instruction<u32> {
        Instruction::compute(Operation::Copy, &[from], to)
    }

    struct Generator {
        random: Rng,
        instructions: Vec<Instruction<u32>>,
        last_value: u32,
    }

    impl Generator {
        fn new_value(&mut self) -> u32 {
            self.last_value += 1;
            self.last_value
        }

        /// Appends instructions that read the values in `scope`, and adds their results to it.
        fn body(&mut self, scope: &mut Vec<u32>, depth: u32) {
            for _ in 0..self.random.u8(1..6) {
                let [a, b, c] = [(); 3].map(|()| scope[self.random.usize(..scope.len())]);
                let [out, other] = [(); 2].map(|()| self.new_value());
                match self.random.u8(..if depth < 3 { 5 } else { 3 }) {
                    0 => {
                        self.instructions.push(Instruction::compute(
                            Operation::Select,
                            &[a, b, c],
                            out,
                        ));
                        scope.push(out);
                    }
                    1 => {
                        self.instructions.push(Instruction::Call {
                            function: 0,
                            inputs: vec![a, b, c],
                            outputs: vec![out, other],
                        });
                        scope.extend([out, other]);
                    }
                    2 => {
                        self.instructions.push(Instruction::Sample {
                            sampling: Sampling {
                                texture: TextureId::Image(0),
                                filter: Filter::Linear,
                                edge: Edge::Clamp,
                            },
                            coordinates: vec![a, b],
                            channels: vec![(0, out), (1, other)],
                        });
                        scope.extend([out, other]);
                    }
                    // What a branch computes is read after it, by the select that it serves.
                    3 => {
                        self.instructions.push(Instruction::If { mask: a, end: 0 });
                        self.body(scope, depth + 1);
                        self.instructions.push(Instruction::EndIf);
                    }
                    _ => {
                        self.instructions.extend([
                            copy(a, out),
                            copy(b, other),
                            Instruction::Loop { end: 0 },
                        ]);
                        scope.extend([out, other]);
                        let mut inner = scope.clone();
                        self.body(&mut inner, depth + 1);
                        let [a, b, mask] =
                            [(); 3].map(|()| inner[self.random.usize(..inner.len())]);
                        self.instructions.extend([
                            copy(a, out),
                            copy(b, other),
                            Instruction::EndLoop { mask, start: 0 },
                        ]);
                    }
                }
            }
        }
    }

    /// Runs every branch once and every loop twice, and tracks which value each register holds.
    fn assert_reads_find_their_values(
        instructions: &[Instruction<u32>],
        outputs: &[u32],
        seed: u64,
    ) {
        let registers = allocate(instructions, &INPUTS, outputs);
        let mut held: FxHashMap<usize, u32> = INPUTS
            .iter()
            .map(|input| (registers[input], *input))
            .collect();
        let check = |held: &FxHashMap<usize, u32>, value: u32| {
            assert!(
                value == UNIFORM || held[&registers[&value]] == value,
                "seed {seed} lost {value}"
            );
        };
        let (mut index, mut has_repeated) = (0, vec![false; instructions.len()]);
        while let Some(instruction) = instructions.get(index) {
            let (inputs, outputs) = (instruction.inputs(), instruction.outputs());
            inputs.iter().for_each(|&input| check(&held, input));
            held.extend(outputs.iter().map(|out| (registers[out], *out)));
            if let Instruction::Call { .. } = instruction {
                inputs.iter().for_each(|&input| check(&held, input));
            }
            if let Instruction::EndLoop { start, .. } = *instruction {
                has_repeated[index] ^= true;
                if has_repeated[index] {
                    index = start;
                }
            }
            index += 1;
        }
        outputs.iter().for_each(|&output| check(&held, output));
    }

    #[test]
    fn no_live_value_is_overwritten_across_branches_and_loops() {
        for seed in 0..2000 {
            let mut generator = Generator {
                random: Rng::with_seed(seed),
                instructions: Vec::new(),
                last_value: UNIFORM,
            };
            let mut scope = vec![INPUTS[0], INPUTS[1], UNIFORM];
            generator.body(&mut scope, 0);
            link_jumps(&mut generator.instructions);
            let outputs = generator.random.choose_multiple(scope, 2);
            assert_reads_find_their_values(&generator.instructions, &outputs, seed);
        }
    }

    #[test]
    fn a_chain_of_any_length_needs_one_register() {
        let chain: Vec<Instruction<u32>> = (0..100).map(|a| copy(a, a + 1)).collect();
        let registers = allocate(&chain, &[0], &[100]);
        assert_eq!(Vec::from_iter(registers.into_values()), [0; 101]);
    }
}
