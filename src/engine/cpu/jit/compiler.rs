//! Taking a tape through the stages.

use std::io;

use super::allocate::allocate;
use super::assembly::{Address, Assembly, Backend};
use super::executable::Executable;
use super::interleave::interleave;
use super::translate::translate;
use crate::engine::cpu::compile::{Instruction, Layout, Tape, Value, VirtualTape, outline};
use crate::engine::cpu::simd::block_len;
use crate::system::Cancel;

/// Returns a tape that calls the functions of the executable. It fails if it is cancelled.
pub fn compile(
    virtual_tape: &VirtualTape,
    backend: &Backend,
    cancel: &Cancel,
) -> io::Result<(Tape, Executable)> {
    let (outer, bodies) = outline(
        &virtual_tape.lowered.instructions,
        &virtual_tape.lowered.outputs,
    );
    let mut tape = virtual_tape.finish(outer, block_len(backend.vector_bytes));
    let bodies = bodies.into_iter().take_while(|_| !cancel.is_cancelled());
    let functions = bodies.map(|body| compile_function(body, backend, &mut tape.layout));
    let executable = Executable::new(backend, functions)?;
    cancel.check().map_err(io::Error::other)?;
    Ok((tape, executable))
}

fn compile_function(
    body: &[Instruction<Value>],
    backend: &Backend,
    layout: &mut Layout,
) -> Vec<Assembly> {
    let (steps, variables) = interleave(&translate(body, layout), layout);
    let spill_slot = |number: usize| Address {
        index: layout.scratch(variables + number),
        member: None,
    };
    allocate(&steps, backend, spill_slot)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::engine::InstructionSet;
    use crate::engine::cpu::compile::Uniform;
    use crate::engine::cpu::simd::Block;
    use crate::field::{Input, LoopSite, MAX_ITERATIONS, record, repeat};

    /// Counts in an endless loop, on memory that is `shortfall` vectors smaller than the tape's.
    fn count<const LANES: usize>(backend: &Backend, cancel: &Cancel, shortfall: usize) -> f32 {
        let endless = || {
            repeat(LoopSite(0), [Input::X.into()], |[n]| {
                ([n + 1.0], n.less(1e9))
            })
        };
        let (output, graph) = record(|| endless()[0].node());
        let virtual_tape = VirtualTape::new(&graph, &[output], &[]);
        let (tape, executable) = compile(&virtual_tape, backend, &Cancel::default()).unwrap();
        let memory = vec![Cell::new([0.0; LANES]); tape.layout.memory_len()];
        for (uniform, index) in tape.layout.uniforms() {
            if let Uniform::Constant(bits) = uniform {
                memory[index].set([f32::from_bits(bits); LANES]);
            }
        }
        let (memory, active) = (&memory[..memory.len() - shortfall], &[0][..]);
        executable.call(0, Block { memory, active }, &[0.0], cancel);
        memory[tape.outputs[0].address(0)].get()[0]
    }

    fn on_every_backend(check: impl Fn(&dyn Fn(&Cancel, usize) -> f32)) {
        let sets = InstructionSet::available().into_iter();
        for backend in sets.filter_map(|set| set.backend().ok()) {
            check(&|cancel, shortfall| match backend.vector_bytes {
                16 => count::<4>(backend, cancel, shortfall),
                32 => count::<8>(backend, cancel, shortfall),
                _ => count::<16>(backend, cancel, shortfall),
            });
        }
    }

    #[test]
    fn an_endless_loop_stops_at_the_limit_or_soon_after_it_is_cancelled() {
        on_every_backend(|count| {
            let cancel = Cancel::default();
            assert_eq!(count(&cancel, 0), MAX_ITERATIONS as f32);
            cancel.cancel();
            assert!((1.0..1000.0).contains(&count(&cancel, 0)));
        });
    }

    #[test]
    fn code_is_not_run_on_memory_that_is_too_small_for_it() {
        on_every_backend(|count| {
            // The tape's memory ends with a block's worth of padding.
            let run = || {
                count(
                    &Cancel::default(),
                    crate::engine::cpu::simd::MAX_BLOCK_LEN + 1,
                )
            };
            assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).is_err());
        });
    }
}
