//! Passes that shorten or reorder a list of instructions.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::instruction::Instruction;
use super::value::Value;

/// Drops what neither the `outputs` nor a branch or a loop depends on. That includes the nodes that
/// were fused into a noise instruction, and carried values that nothing reads.
pub fn remove_unneeded(
    mut instructions: Vec<Instruction<Value>>,
    outputs: &[Value],
) -> Vec<Instruction<Value>> {
    let mut writers: FxHashMap<Value, SmallVec<[usize; 2]>> = FxHashMap::default();
    let mut needed = outputs.to_vec();
    for (index, instruction) in instructions.iter().enumerate() {
        for output in instruction.outputs() {
            writers.entry(output).or_default().push(index);
        }
        if instruction.is_control() {
            needed.extend(instruction.inputs());
        }
    }
    let mut is_kept: Vec<bool> = instructions.iter().map(Instruction::is_control).collect();
    while let Some(value) = needed.pop() {
        for index in writers.remove(&value).unwrap_or_default() {
            is_kept[index] = true;
            needed.extend(instructions[index].inputs());
        }
    }
    let mut is_kept = is_kept.into_iter();
    instructions.retain(|_| is_kept.next() == Some(true));
    instructions
}

/// Merges the instructions of a basic block that sample one texture at one position.
pub fn merge_samples(all: Vec<Instruction<Value>>) -> Vec<Instruction<Value>> {
    let (mut merged, mut first_samples) = (Vec::with_capacity(all.len()), FxHashMap::default());
    for instruction in all {
        match &instruction {
            Instruction::Sample {
                sampling,
                coordinates,
                channels: more,
            } => match first_samples.entry((*sampling, coordinates.clone())) {
                Entry::Vacant(entry) => _ = entry.insert(merged.len()),
                Entry::Occupied(first) => {
                    if let Instruction::Sample { channels, .. } = &mut merged[*first.get()] {
                        channels.extend(more);
                    }
                    continue;
                }
            },
            _ if instruction.is_control() => first_samples.clear(),
            _ => {}
        }
        merged.push(instruction);
    }
    merged
}

/// Moves noise past the arithmetic that does not need it. The positions of several octaves are then
/// computed in one pass.
pub fn delay_noise(all: Vec<Instruction<Value>>) -> Vec<Instruction<Value>> {
    /// With more, their positions would crowd the first-level cache.
    const MAX_DELAYED: usize = 4;
    let mut ordered = Vec::with_capacity(all.len());
    let mut delayed: Vec<Instruction<Value>> = Vec::new();
    for instruction in all {
        let is_noise = matches!(instruction, Instruction::Noise(_));
        if is_noise && delayed.len() + 1 < MAX_DELAYED {
            delayed.push(instruction);
            continue;
        }
        let overlap = |a: &[Value], b: &[Value]| a.iter().any(|value| b.contains(value));
        let must_follow = |noise: &Instruction<Value>| {
            overlap(&noise.outputs(), &instruction.inputs())
                || overlap(&noise.inputs(), &instruction.outputs())
        };
        if is_noise || instruction.is_control() || delayed.iter().any(must_follow) {
            ordered.append(&mut delayed);
        }
        ordered.push(instruction);
    }
    ordered.append(&mut delayed);
    ordered
}
