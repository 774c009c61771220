//! Drawing a job: compiling its program, and sharing its tiles among threads.

use std::sync::Arc;

use rayon::prelude::*;

use super::InstructionSet;
use super::cache::nodes_to_cache;
use super::compile::{VirtualTape, lookups};
use super::pool::{pool, threads};
use super::tiers::{TieredTape, Tiering};
use super::vm::{FrameData, Tile, tiles};
use crate::engine::Job;
use crate::field::basis::Lattice;
use crate::field::{Inputs, NodeId, Pointer, Program};
use crate::picture::{Grid, Planes};
use crate::scene::DrawReport;
use crate::system::Cancelled;

/// This much work, counted in additions, is worth handing to another thread.
const TASK_COST: usize = 1 << 20;

pub struct Cpu {
    instruction_set: InstructionSet,
    threaded: bool,
    caches: bool,
    tiering: Tiering,
    compiled: Option<Compiled>,
}

struct Compiled {
    source: Arc<Program>,
    simplified: Program,
    /// This tape fills `cache`, if anything is worth caching.
    cache_tape: Option<TieredTape>,
    frame_tape: TieredTape,
    cache: Planes,
    /// The grid and the static inputs that `cache` holds values for.
    cache_key: (Grid, Inputs),
    /// The rough cost of a pixel, in additions.
    cost: usize,
}

impl Default for Cpu {
    fn default() -> Self {
        Self::new(InstructionSet::chosen(), true)
    }
}

impl Cpu {
    /// A threaded engine shares its larger draws among the pool's threads.
    pub fn new(instruction_set: InstructionSet, threaded: bool) -> Self {
        Self {
            instruction_set,
            threaded,
            caches: false,
            tiering: Tiering::chosen(),
            compiled: None,
        }
    }

    /// Keeps what does not vary with time for as long as the program and the grid stay the same.
    pub fn with_cache(self) -> Self {
        Self {
            caches: true,
            ..self
        }
    }

    pub fn with_tiering(self, tiering: Tiering) -> Self {
        Self { tiering, ..self }
    }

    /// Returns a new engine with the same instruction set and threads, for another program.
    pub fn without_state(&self) -> Self {
        Self::new(self.instruction_set, self.threaded).with_tiering(self.tiering)
    }

    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }

    /// Whether the last draw ran machine code.
    #[cfg(test)]
    pub fn has_machine_code(&self) -> bool {
        let last = self.compiled.as_ref();
        last.is_some_and(|compiled| compiled.frame_tape.has_machine_code())
    }

    pub fn draw(&mut self, job: &Job, out: &mut Planes) -> Result<DrawReport, Cancelled> {
        let mut compiled = match self.compiled.take() {
            Some(last) if Arc::ptr_eq(&last.source, &job.program) => last,
            _ => self.compile(&job.program),
        };
        let graph = &compiled.simplified.graph;
        let uniforms = compiled.simplified.uniforms(&job.inputs);
        let lattices: Vec<Lattice> = lookups(graph)
            .map(|(id, lookup)| lookup.lattice(graph[id].args(), |arg| uniforms[arg.index()]))
            .collect();
        let frame = FrameData {
            uniforms: &compiled.simplified.to_bits(&uniforms),
            table: &job.program.table(&job.inputs),
            lattices: &lattices,
            textures: &job.textures(),
            cancel: &job.cancel,
            executable: None,
        };
        let work = job.grid.size().area() * compiled.cost;
        let tasks = self.task_count(work);
        let run = |tape: &mut TieredTape, cached: &Planes, out: &mut Planes| {
            let (tape, executable) = tape.for_work(work, self.instruction_set, &job.cancel);
            let frame = FrameData {
                executable,
                ..frame
            };
            out.reshape(job.grid.size(), tape.outputs.len());
            if job.grid.size().area() == 0 {
                return None;
            }
            let tiles = tiles(&job.grid, cached, out, tasks);
            let run_tile = |tile: Tile| self.instruction_set.run(tape, frame, tile);
            if tiles.len() > 1
                && let Some(pool) = pool()
            {
                pool.install(|| tiles.into_par_iter().filter_map(run_tile).min())
            } else {
                tiles.into_iter().filter_map(run_tile).min()
            }
        };
        let static_inputs = Inputs {
            time: 0.0,
            pointer: Pointer::default(),
            ..job.inputs
        };
        if let Some(tape) = &mut compiled.cache_tape
            && (&compiled.cache_key.0, compiled.cache_key.1) != (&job.grid, static_inputs)
        {
            run(tape, &Planes::default(), &mut compiled.cache);
            job.cancel.check()?;
            compiled.cache_key = (job.grid.clone(), static_inputs);
        }
        let report = DrawReport {
            exhausted_loop: run(&mut compiled.frame_tape, &compiled.cache, out),
            ..DrawReport::default()
        };
        self.compiled = Some(compiled);
        job.cancel.check().map(|()| report)
    }

    fn compile(&self, source: &Arc<Program>) -> Compiled {
        let program = source.simplified();
        let cached = if self.caches {
            nodes_to_cache(&program)
        } else {
            Vec::new()
        };
        let size = program.size() as usize;
        let tape = |outputs: &[NodeId], cached: &[NodeId]| {
            let virtual_tape = VirtualTape::new(&program.graph, outputs, cached);
            TieredTape::new(virtual_tape, size, self.tiering)
        };
        Compiled {
            source: source.clone(),
            cache_tape: (!cached.is_empty()).then(|| tape(&cached, &[])),
            frame_tape: tape(&program.outputs, &cached),
            cost: program.cost() as usize,
            simplified: program,
            cache: Planes::default(),
            cache_key: Default::default(),
        }
    }

    fn task_count(&self, cost: usize) -> usize {
        let tasks = cost / TASK_COST;
        // Asking for the pool's size starts it, and waking its only thread would just add a wait.
        if self.threaded && tasks > 1 && threads() > 1 {
            tasks.min(8 * threads())
        } else {
            1
        }
    }
}
