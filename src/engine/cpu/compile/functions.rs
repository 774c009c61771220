//! Choosing the stretches of a tape that become functions in machine code.
//!
//! A function takes all the arithmetic between two noise lookups or samples, with any branches and
//! loops that have neither. The interpreter keeps the rest, and runs each piece over a whole block.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instruction::Instruction;
use super::value::Value;
use crate::engine::cpu::arithmetic::Operation;
use crate::field::Op;

/// The most primitives that a function should have. Its code then stays in the processor's
/// instruction cache while a block goes through it.
const MAX_SIZE: u64 = 400;

/// Replaces stretches of linked instructions by `Call`s, whose jumps must be linked again. Also
/// returns the stretch that each function stands for.
pub fn outline<'a>(
    instructions: &'a [Instruction<Value>],
    outputs: &[Value],
) -> (Vec<Instruction<Value>>, Vec<&'a [Instruction<Value>]>) {
    // The first and the last instruction that name each value.
    let mut mentions: FxHashMap<Value, (usize, usize)> = FxHashMap::default();
    for (index, instruction) in instructions.iter().enumerate() {
        for value in instruction
            .inputs()
            .into_iter()
            .chain(instruction.outputs())
        {
            mentions.entry(value).or_insert((index, index)).1 = index;
        }
    }
    let (mut outer, mut bodies, mut next) = (Vec::new(), Vec::new(), 0);
    for range in stretches(instructions) {
        let is_seen_outside = |value: Value| {
            let (first, last) = mentions[&value];
            first < range.start || last >= range.end || outputs.contains(&value)
        };
        let body = &instructions[range.clone()];
        outer.extend_from_slice(&instructions[next..range.start]);
        outer.push(call(bodies.len(), body, is_seen_outside));
        bodies.push(body);
        next = range.end;
    }
    outer.extend_from_slice(&instructions[next..]);
    (outer, bodies)
}

fn stretches(instructions: &[Instruction<Value>]) -> Vec<Range<usize>> {
    // With the sizes added up, that of a whole branch or loop is one subtraction.
    let mut offsets = vec![0];
    for instruction in instructions {
        offsets.push(offsets[offsets.len() - 1] + u64::from(size(instruction)));
    }
    let fits = |range: Range<usize>| offsets[range.end] - offsets[range.start] <= MAX_SIZE;
    let (mut stretches, mut start): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
    while let Some(instruction) = instructions.get(start) {
        let end = match *instruction {
            Instruction::If { end, .. } | Instruction::Loop { end } => end + 1,
            _ => start + 1,
        };
        let ends_region = matches!(
            instruction,
            Instruction::EndIf | Instruction::EndLoop { .. }
        );
        if ends_region || !fits(start..end) {
            start += 1;
            continue;
        }
        match stretches.last_mut() {
            Some(last) if last.end == start && fits(last.start..end) => last.end = end,
            _ => stretches.push(start..end),
        }
        start = end;
    }
    stretches
}

/// Roughly how many primitives an instruction comes to. What cannot be compiled never fits.
fn size(instruction: &Instruction<Value>) -> u32 {
    let op = match *instruction {
        Instruction::Noise(_) | Instruction::Sample { .. } => return u32::MAX,
        Instruction::Compute { operation, .. } => match operation {
            Operation::Unary(op) => Op::Unary(op),
            Operation::Binary(op) => Op::Binary(op),
            Operation::Integer(op) => Op::Integer(op),
            _ => return 1,
        },
        _ => return 1,
    };
    4 * op.cost() - 3
}

fn call(
    function: usize,
    body: &[Instruction<Value>],
    is_seen_outside: impl Fn(Value) -> bool,
) -> Instruction<Value> {
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    let (mut seen, mut written) = (FxHashSet::default(), FxHashSet::default());
    for instruction in body {
        inputs.extend(
            instruction
                .inputs()
                .into_iter()
                .filter(|&it| seen.insert(it)),
        );
        for value in instruction.outputs() {
            seen.insert(value);
            if is_seen_outside(value) && written.insert(value) {
                outputs.push(value);
            }
        }
    }
    Instruction::Call {
        function,
        inputs,
        outputs,
    }
}
