//! Sharing a picture among threads, and remembering what holds still between frames.

use std::io;
use std::sync::Arc;

use rayon::prelude::*;

use super::InstructionSet;
use super::arithmetic::Frame;
use super::lowering::lookups;
use super::parts::{Part, parts};
use super::tape::Tape;
use crate::engine::Job;
use crate::field::basis::Lattice;
use crate::field::{Inputs, NodeId, Op, Program};
use crate::picture::{Grid, Planes};
use crate::scene::DrawReport;
use crate::system::Cancelled;

/// Work, in additions, that is worth handing to another thread.
const TASK_COST: usize = 1 << 20;
/// More remembered planes than this would cost more in memory traffic than they save.
const MAX_REMEMBERED: usize = 12;

/// The threads that a threaded engine uses.
pub fn threads() -> usize {
    rayon::current_num_threads()
}

/// Must come before any drawing.
pub fn set_threads(count: usize) -> io::Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build_global()
        .map_err(io::Error::other)
}

pub struct Cpu {
    instruction_set: InstructionSet,
    threaded: bool,
    remembers: bool,
    prepared: Option<Prepared>,
}

struct Prepared {
    source: Arc<Program>,
    program: Program,
    /// Computes the costly nodes that do not change from frame to frame.
    steady: Option<Tape>,
    rest: Tape,
    remembered: Planes,
    /// The grid and the steady inputs that `remembered` holds values for.
    remembered_for: (Grid, Inputs),
    cost: usize,
}

impl Default for Cpu {
    fn default() -> Self {
        Self::new(InstructionSet::chosen(), true)
    }
}

impl Cpu {
    /// A threaded engine uses rayon's current pool.
    pub fn new(instruction_set: InstructionSet, threaded: bool) -> Self {
        Self {
            instruction_set,
            threaded,
            remembers: false,
            prepared: None,
        }
    }

    /// Keeps what does not vary with time for as long as the program and the grid stay the same.
    pub fn with_memory(self) -> Self {
        Self {
            remembers: true,
            ..self
        }
    }

    /// One with the same instruction set and threads.
    pub fn another(&self) -> Self {
        Self::new(self.instruction_set, self.threaded)
    }

    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }

    pub fn draw(&mut self, job: &Job, out: &mut Planes) -> Result<DrawReport, Cancelled> {
        let known = self
            .prepared
            .take()
            .filter(|prepared| Arc::ptr_eq(&prepared.source, &job.program));
        let mut prepared = known.unwrap_or_else(|| {
            Prepared::new(&job.program, self.remembers, self.instruction_set.block())
        });
        let (graph, uniforms) = (
            &prepared.program.graph,
            prepared.program.uniforms(&job.inputs),
        );
        let lattices: Vec<Lattice> = lookups(graph)
            .map(|(id, lookup)| lookup.lattice(graph[id].args(), |arg| uniforms[arg.index()]))
            .collect();
        let frame = Frame {
            uniforms: &uniforms,
            lattices: &lattices,
            buffers: &job.buffers,
            cancel: &job.cancel,
        };
        let steady_inputs = Inputs {
            time: 0.0,
            mouse: [0.0; 2],
            ..job.inputs
        };
        if let Some(steady) = &prepared.steady
            && (&prepared.remembered_for.0, prepared.remembered_for.1) != (&job.grid, steady_inputs)
        {
            self.run(
                (steady, prepared.cost),
                frame,
                &job.grid,
                &Planes::default(),
                &mut prepared.remembered,
            );
            job.cancel.check()?;
            prepared.remembered_for = (job.grid.clone(), steady_inputs);
        }
        let drawn = self.run(
            (&prepared.rest, prepared.cost),
            frame,
            &job.grid,
            &prepared.remembered,
            out,
        );
        self.prepared = Some(prepared);
        job.cancel.check().map(|()| drawn)
    }

    fn run(
        &self,
        (tape, cost): (&Tape, usize),
        frame: Frame,
        grid: &Grid,
        given: &Planes,
        out: &mut Planes,
    ) -> DrawReport {
        let size = grid.size();
        out.reshape(size, tape.outputs.len());
        if size.area() == 0 {
            return DrawReport::default();
        }
        let tasks = if self.threaded {
            size.area() * cost / TASK_COST
        } else {
            1
        };
        // Waking a pool's only thread would just add the wait for it.
        let tasks = if tasks > 1 && threads() > 1 {
            tasks.min(8 * threads())
        } else {
            1
        };
        let parts = parts(grid, given, out, tasks);
        let run = |part: Part| self.instruction_set.run(tape, frame, part);
        let exhausted_loop = if parts.len() > 1 {
            parts.into_par_iter().filter_map(run).min()
        } else {
            parts.into_iter().find_map(run)
        };
        DrawReport {
            exhausted_loop,
            ..DrawReport::default()
        }
    }
}

impl Prepared {
    fn new(source: &Arc<Program>, remembers: bool, block: usize) -> Self {
        let program = source.simplified();
        // A pixel's turns are counted in one run, so loops cannot be parted between two.
        let kept = if remembers && !program.graph.has_loops() {
            worth_remembering(&program)
        } else {
            Vec::new()
        };
        Self {
            source: source.clone(),
            steady: (!kept.is_empty()).then(|| Tape::new(&program, &kept, &[], block)),
            rest: Tape::new(&program, &program.outputs, &kept, block),
            cost: program.cost() as usize,
            program,
            remembered: Planes::default(),
            remembered_for: Default::default(),
        }
    }
}

/// The steady, noise-made nodes that moving nodes read.
fn worth_remembering(program: &Program) -> Vec<NodeId> {
    let graph = &program.graph;
    let moves = |id: NodeId| graph.dependencies(id).time || graph.dependencies(id).mouse;
    let mut has_noise = vec![false; graph.len()];
    let mut kept: Vec<NodeId> = Vec::new();
    for (id, node) in graph.iter().filter(|(id, _)| graph.is_varying(*id)) {
        let costly = node.args().iter().filter(|arg| has_noise[arg.index()]);
        if moves(id) {
            kept.extend(costly.filter(|&&arg| !moves(arg)));
        } else {
            has_noise[id.index()] = matches!(node.op, Op::Noise(_)) || costly.count() > 0;
        }
    }
    // Only a lookup's own step writes its slopes, so it is made again, value and all.
    let mut goes_with_slopes = vec![false; graph.len()];
    for (id, node) in graph.iter() {
        if let (Op::Slope(_), &[lookup]) = (node.op, node.args()) {
            goes_with_slopes[id.index()] = true;
            goes_with_slopes[lookup.index()] = true;
        }
    }
    kept.retain(|id| !goes_with_slopes[id.index()]);
    kept.sort_unstable();
    kept.dedup();
    if kept.len() > MAX_REMEMBERED {
        Vec::new()
    } else {
        kept
    }
}
