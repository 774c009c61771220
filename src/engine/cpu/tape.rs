//! A program as a list of steps over a few reused registers.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::lowering::{Action, Draft, Source, drafts};
use crate::field::{Input, NodeId, Op, Program};

/// The most vectors in a register.
pub const MAX_BLOCK: usize = 64;

/// Vectors in a register: enough to outweigh starting a step, and few enough for a dozen registers to stay in the nearest cache.
pub const fn block_of(vector_bytes: usize) -> usize {
    if vector_bytes > 32 {
        MAX_BLOCK / 2
    } else {
        MAX_BLOCK
    }
}

/// Vector `i` of an operand is at `start + (i & mask)`: a uniform's mask is zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operand {
    pub start: usize,
    pub mask: usize,
}

#[derive(Debug)]
pub struct Step {
    pub action: Action,
    pub reads: Vec<Operand>,
    pub writes: Vec<Operand>,
    /// For either end of a branch or a loop, the index of the other.
    pub mate: usize,
}

/// Memory holds one vector for each uniform, then the registers.
#[derive(Debug)]
pub struct Tape {
    pub uniforms: Vec<Source>,
    pub memory_len: usize,
    pub x: Operand,
    /// No step writes to it.
    pub y: Operand,
    /// Where each of the caller's ready-made planes goes.
    pub given: Vec<Operand>,
    pub steps: Vec<Step>,
    pub outputs: Vec<Operand>,
    /// How deep its branches and loops nest.
    pub depth: usize,
    /// Whether it has noise that gains from blocks that run down the picture.
    pub runs_down: bool,
}

impl Tape {
    pub fn new(program: &Program, outputs: &[NodeId], given: &[NodeId], block: usize) -> Self {
        let graph = &program.graph;
        let drafts = drafts(graph, outputs, given);
        let outputs: Vec<Source> = outputs.iter().map(|&id| Source::of(graph, id)).collect();
        let (mates, depth) = mates(&drafts);
        let runs_down = drafts.iter().any(|draft| match draft.action {
            Action::Noise { lookup, .. } => lookup.kernel.has_corners(),
            _ => false,
        });

        let mut places: FxHashMap<Source, Operand> = FxHashMap::default();
        let mut uniforms = Vec::new();
        for &source in drafts.iter().flat_map(|draft| &draft.reads).chain(&outputs) {
            if !source.is_varying(graph) && !places.contains_key(&source) {
                places.insert(
                    source,
                    Operand {
                        start: uniforms.len(),
                        mask: 0,
                    },
                );
                uniforms.push(source);
            }
        }
        let mut registers = Registers {
            block,
            end: uniforms.len(),
            free: Vec::new(),
        };
        let (x, y) = (registers.take(), registers.take());
        for (id, node) in graph.iter() {
            match node.op {
                Op::Input(Input::X) => places.insert(Source::Node(id), x),
                Op::Input(Input::Y) => places.insert(Source::Node(id), y),
                _ => None,
            };
        }
        let given = given
            .iter()
            .map(|&id| *places.entry(Source::Node(id)).or_insert(registers.take()))
            .collect();

        let mut last_uses = last_uses(&drafts, &mates);
        let is_y = |source: &Source| matches!(source, Source::Node(id) if graph[*id].op == Op::Input(Input::Y));
        last_uses.retain(|source, _| {
            source.is_varying(graph) && !is_y(source) && !outputs.contains(source)
        });
        let mut ending = vec![SmallVec::<[Source; 2]>::new(); drafts.len()];
        last_uses
            .into_iter()
            .for_each(|(source, index)| ending[index].push(source));

        let mut steps = Vec::with_capacity(drafts.len());
        for ((draft, ending), mate) in drafts.into_iter().zip(ending).zip(mates) {
            let reads = draft.reads.iter().map(|source| places[source]).collect();
            let release = |places: &mut FxHashMap<Source, Operand>, registers: &mut Registers| {
                registers
                    .free
                    .extend(ending.iter().filter_map(|source| places.remove(source)));
            };
            // Arithmetic reads each vector before it writes it, so a result may take an argument's place.
            if !matches!(draft.action, Action::Loop(_) | Action::EndLoop) {
                release(&mut places, &mut registers);
            }
            let writes = draft
                .writes
                .iter()
                .map(|&result| *places.entry(result).or_insert_with(|| registers.take()))
                .collect();
            release(&mut places, &mut registers);
            steps.push(Step {
                action: draft.action,
                reads,
                writes,
                mate,
            });
        }
        let outputs = outputs.iter().map(|source| places[source]).collect();
        Self {
            uniforms,
            // A window is as long as the longest register.
            memory_len: registers.end + MAX_BLOCK - block,
            x,
            y,
            given,
            steps,
            outputs,
            depth,
            runs_down,
        }
    }
}

/// The other end of each branch and loop, and how deep they nest.
fn mates(drafts: &[Draft]) -> (Vec<usize>, usize) {
    let (mut mates, mut open, mut depth) = (vec![0; drafts.len()], Vec::new(), 0);
    for (index, draft) in drafts.iter().enumerate() {
        match draft.action {
            Action::If(_) | Action::Loop(_) => open.push(index),
            Action::EndIf | Action::EndLoop => {
                let start = open.pop().unwrap_or(index);
                (mates[start], mates[index]) = (index, start);
            }
            _ => {}
        }
        depth = depth.max(open.len());
    }
    (mates, depth)
}

/// The step after which each value is needed no more. One from before a loop lasts all its turns.
fn last_uses(drafts: &[Draft], mates: &[usize]) -> FxHashMap<Source, usize> {
    let [mut written_at, mut last_uses] =
        [(); 2].map(|()| FxHashMap::with_capacity_and_hasher(drafts.len(), FxBuildHasher));
    let mut loops: Vec<usize> = Vec::new();
    for (index, draft) in drafts.iter().enumerate() {
        for &source in &draft.writes {
            written_at.entry(source).or_insert(index);
        }
        for &source in draft.reads.iter().chain(&draft.writes) {
            let outermost = loops
                .iter()
                .find(|&start| written_at.get(&source).is_none_or(|at| at < start));
            let last = last_uses.entry(source).or_insert(index);
            *last = outermost.map_or(index, |&start| mates[start]).max(*last);
        }
        match draft.action {
            Action::Loop(_) => loops.push(index),
            Action::EndLoop => _ = loops.pop(),
            _ => {}
        }
    }
    last_uses
}

struct Registers {
    block: usize,
    end: usize,
    free: Vec<Operand>,
}

impl Registers {
    fn take(&mut self) -> Operand {
        self.free.pop().unwrap_or_else(|| {
            self.end += self.block;
            Operand {
                start: self.end - self.block,
                mask: self.block - 1,
            }
        })
    }
}
