//! Register allocation in one pass.
//!
//! When the registers run out, the value that is needed latest gives up its own, which is Belady's
//! rule. Every value that is not in a register has a *home* in memory. A computed value gets one
//! when it is first evicted, and the store goes right after the step that computed it. The home is
//! then valid on every path, so branches and loops need no moves.

use rustc_hash::FxHashMap;

use super::assembly::{Address, Assembly, Backend, Operand, Register};
use super::steps::{Step, StepId};
use crate::engine::cpu::arithmetic::Primitive;

const NEVER: usize = usize::MAX;

/// `spill_slot` gives the address of the spare vector with a number.
pub fn allocate(
    steps: &[Step<Address>],
    backend: &Backend,
    spill_slot: impl FnMut(usize) -> Address,
) -> Vec<Assembly> {
    let (values, later_uses) = survey(steps);
    let mut allocator = Allocator {
        values,
        holders: vec![None; backend.registers],
        reads_memory: backend.reads_memory,
        branches: Vec::new(),
        slots_free_from: Vec::new(),
        spill_slot,
        assembly: Vec::with_capacity(steps.len()),
        spills: Vec::new(),
    };
    for (index, (&step, later_uses)) in steps.iter().zip(later_uses).enumerate() {
        allocator.step(StepId::new(index), step, later_uses);
    }
    allocator.finish()
}

#[derive(Clone)]
struct ValueState {
    home: Option<Address>,
    register: Option<Register>,
    next_use: usize,
    /// Until this step, its home must keep it. A use inside a loop lasts to the loop's end.
    lives_until: usize,
    /// The index in the assembly after the instruction that computed it, and where that left it.
    origin: Option<(usize, Register)>,
}

/// Also returns, for each operand of each step, the next step that uses it.
fn survey(steps: &[Step<Address>]) -> (Vec<ValueState>, Vec<[usize; 3]>) {
    let unused = ValueState {
        home: None,
        register: None,
        next_use: NEVER,
        lives_until: 0,
        origin: None,
    };
    let mut values = vec![unused; steps.len()];
    let mut later_uses = vec![[NEVER; 3]; steps.len()];
    let (mut loop_ends, mut open_ends) = (FxHashMap::default(), Vec::new());
    for (index, step) in steps.iter().enumerate().rev() {
        for (later, &id) in later_uses[index].iter_mut().zip(step.operands()) {
            *later = values[id].next_use;
        }
        for &id in step.operands() {
            values[id].next_use = index;
        }
        match step {
            Step::EndLoop(_) => open_ends.push(index),
            Step::Loop => _ = loop_ends.insert(index, open_ends.pop().unwrap_or(index)),
            _ => {}
        }
    }
    let mut open_loops: Vec<(usize, usize)> = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        for &id in step.operands() {
            let outermost = open_loops.iter().find(|(start, _)| id.index() < *start);
            values[id].lives_until = outermost.map_or(index, |&(_, end)| end);
        }
        match step {
            Step::Loop => open_loops.push((index, loop_ends[&index])),
            Step::EndLoop(_) => _ = open_loops.pop(),
            _ => {}
        }
    }
    // A loaded value is at home where it comes from, unless that is overwritten while it lives.
    let mut next_stores: FxHashMap<Address, usize> = FxHashMap::default();
    for (index, step) in steps.iter().enumerate().rev() {
        match *step {
            Step::Store(to, _) => _ = next_stores.insert(to, index),
            Step::Load(from) => {
                let lasts = |&store: &usize| store >= values[index].lives_until;
                values[index].home = next_stores.get(&from).is_none_or(lasts).then_some(from);
            }
            _ => {}
        }
    }
    (values, later_uses)
}

struct Allocator<F> {
    values: Vec<ValueState>,
    /// The value in each register.
    holders: Vec<Option<StepId>>,
    reads_memory: bool,
    /// The first step of each open branch, and the holders there.
    branches: Vec<(StepId, Vec<Option<StepId>>)>,
    /// The step from which each spill slot is free.
    slots_free_from: Vec<usize>,
    spill_slot: F,
    assembly: Vec<Assembly>,
    /// Stores, each with the index in `assembly` that it goes before.
    spills: Vec<(usize, Assembly)>,
}

impl<F: FnMut(usize) -> Address> Allocator<F> {
    fn step(&mut self, id: StepId, step: Step<Address>, later_uses: [usize; 3]) {
        let used = step.operands();
        let mut operands = [Operand::Register(0); 3];
        let mut register = 0;
        match step {
            Step::Compute(primitive, ids) => {
                // The group's other members often need the same value next, and one load serves all.
                for (&operand, later) in used.iter().zip(later_uses) {
                    if later == id.index() + 1 {
                        self.fetch(operand, used);
                    }
                }
                operands = self.operands(primitive, ids);
            }
            _ => used.iter().for_each(|&it| register = self.fetch(it, used)),
        }
        for (&operand, later) in used.iter().zip(later_uses) {
            self.values[operand].next_use = later;
        }
        // Back ends need fewer moves if a result takes the register of an operand.
        let mut vacated = None;
        for &operand in used.iter().rev() {
            if self.values[operand].next_use == NEVER {
                vacated = self.release(operand).or(vacated);
            }
        }
        match step {
            // Only one member's index into the table is read.
            _ if step.gives_value() && self.values[id].next_use == NEVER => {}
            Step::Load(_) if self.values[id].home.is_some() => {}
            Step::Load(from) => self.define(id, None, |out| Assembly::Load { out, from }),
            Step::Compute(primitive, _) => self.define(id, vacated, |out| Assembly::Compute {
                primitive,
                out,
                operands,
            }),
            Step::Table(_) => self.define(id, vacated, |out| Assembly::Table {
                out,
                index: register,
            }),
            Step::Store(to, _) => self.assembly.push(Assembly::Store {
                to,
                value: register,
            }),
            Step::If(_) => {
                self.branches.push((id, self.holders.clone()));
                self.assembly.push(Assembly::If { mask: register });
            }
            Step::EndIf => self.end_branch(),
            Step::Loop => {
                (0..self.holders.len()).for_each(|register| self.evict(register));
                self.assembly.push(Assembly::Loop);
            }
            Step::EndLoop(_) => self.assembly.push(Assembly::EndLoop { mask: register }),
        }
    }

    /// Brings a primitive's operands into registers, but for one that it can read from memory.
    fn operands(&mut self, primitive: Primitive, mut ids: [StepId; 3]) -> [Operand; 3] {
        let is_away = |id: StepId| self.values[id].register.is_none();
        if primitive.commutes() && is_away(ids[0]) && !is_away(ids[1]) {
            ids.swap(0, 1);
        }
        let from_memory = match primitive {
            Primitive::MulAdd if is_away(ids[2]) => 2,
            _ => primitive.arity().min(2) - 1,
        };
        let ids = &ids[..primitive.arity()];
        let mut operands = [Operand::Register(0); 3];
        for (position, &id) in ids.iter().enumerate() {
            let ValueState { home, register, .. } = self.values[id];
            operands[position] = match (register, home) {
                (None, Some(home)) if self.reads_memory && position == from_memory => {
                    Operand::Memory(home)
                }
                _ => Operand::Register(self.fetch(id, ids)),
            };
        }
        operands
    }

    /// Returns a value's register, and loads it if need be. The values to `keep` stay in theirs.
    fn fetch(&mut self, id: StepId, keep: &[StepId]) -> Register {
        if let Some(register) = self.values[id].register {
            return register;
        }
        let out = self.find_register(keep);
        let from = self.values[id].home.expect("an evicted value has a home");
        self.hold(id, out);
        self.assembly.push(Assembly::Load { out, from });
        out
    }

    fn define(
        &mut self,
        id: StepId,
        vacated: Option<Register>,
        instruction: impl FnOnce(Register) -> Assembly,
    ) {
        let out = vacated.unwrap_or_else(|| self.find_register(&[]));
        self.hold(id, out);
        self.assembly.push(instruction(out));
        self.values[id].origin = Some((self.assembly.len(), out));
    }

    fn find_register(&mut self, keep: &[StepId]) -> Register {
        let free = self.holders.iter().position(Option::is_none);
        let register = free.unwrap_or_else(|| {
            let wait = |&register: &usize| {
                let holder = self.holders[register].filter(|id| !keep.contains(id));
                holder.map(|id| self.values[id].next_use)
            };
            (0..self.holders.len()).max_by_key(wait).unwrap_or_default()
        });
        self.evict(register);
        register as Register
    }

    fn hold(&mut self, id: StepId, register: Register) {
        self.holders[usize::from(register)] = Some(id);
        self.values[id].register = Some(register);
    }

    fn release(&mut self, id: StepId) -> Option<Register> {
        let register = self.values[id].register.take()?;
        self.holders[usize::from(register)] = None;
        Some(register)
    }

    fn evict(&mut self, register: usize) {
        let Some(id) = self.holders[register] else {
            return;
        };
        self.release(id);
        let state = &mut self.values[id];
        let (None, Some((position, value))) = (state.home, state.origin) else {
            return;
        };
        let slots = &mut self.slots_free_from;
        let free = slots.iter().position(|&from| from <= id.index());
        let number = free.unwrap_or(slots.len());
        slots.resize(slots.len().max(number + 1), 0);
        slots[number] = state.lives_until;
        let to = *state.home.insert((self.spill_slot)(number));
        self.spills.push((position, Assembly::Store { to, value }));
    }

    /// A register keeps its value only if it would have had it without the branch too. What the
    /// branch has computed is junk in that case anyway.
    fn end_branch(&mut self) {
        let (start, before) = self.branches.pop().unwrap_or_default();
        for (register, before) in before.into_iter().enumerate() {
            let is_from_branch = |id: StepId| id > start && self.values[id].origin.is_some();
            let holder = self.holders[register];
            if holder != before && !holder.is_some_and(is_from_branch) {
                self.evict(register);
            }
        }
        self.assembly.push(Assembly::EndIf);
    }

    fn finish(mut self) -> Vec<Assembly> {
        self.spills.sort_by_key(|&(position, _)| position);
        let mut spills = self.spills.into_iter().peekable();
        let mut all = Vec::with_capacity(self.assembly.len() + spills.len());
        for (index, instruction) in self.assembly.into_iter().enumerate() {
            while let Some((_, store)) = spills.next_if(|&(position, _)| position == index) {
                all.push(store);
            }
            all.push(instruction);
        }
        all
    }
}
