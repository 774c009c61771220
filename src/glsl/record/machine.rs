//! The interpreter's state, and calls of the shader's functions.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragment::Fragment;
use super::memory::{Assigned, Memory, as_floats};
use super::octaves::{OctaveSum, OctaveTracker};
use crate::field::{Builder, FlowResult, LoopSite, Stop};
use crate::glsl::formulas::vector;
use crate::glsl::limits::Budget;
use crate::glsl::problem::{Result, Span};
use crate::glsl::tree::{Direction, FunctionId, Shader, VariableId, Writes};
use crate::glsl::types::{Type, Value, list};
use crate::scene::FirstValue;

pub type Flow<T = Value> = FlowResult<Assigned, T>;

/// How readily loops are written out. That runs faster, but makes a larger graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unrolling {
    Eager,
    Sparing,
}

pub struct Machine<'a> {
    pub(super) shader: &'a Shader,
    pub(super) budget: &'a Budget,
    pub(super) builder: Builder<Assigned>,
    pub(super) unrolling: Unrolling,
    /// This gives the number under which the engines report a loop.
    pub(super) site_of: &'a dyn Fn(Span) -> LoopSite,
    pub(super) octaves: OctaveTracker,
    /// Whether a loop would have been rolled sooner if the unrolling were sparing.
    pub(super) has_unrolled_much: Cell<bool>,
    /// The editor wants to see the variable that is named here.
    probe: Option<Span>,
    probed: Cell<FirstValue>,
    /// The functions that are running, innermost last.
    running: RefCell<Vec<FunctionId>>,
    /// The globals that each function may assign, itself or through its calls.
    globals_of: RefCell<FxHashMap<FunctionId, Rc<[VariableId]>>>,
}

/// Nothing but an error gets past the end of a function.
fn settle<T>(outcome: Flow<T>) -> Result<T> {
    outcome.map_err(|stop| match stop {
        Stop::Error(problem) | Stop::PartialError(problem) => problem,
        Stop::Jump(..) | Stop::AllExited => {
            unreachable!("the checker keeps jumps inside functions")
        }
    })
}

impl<'a> Machine<'a> {
    pub fn new(
        shader: &'a Shader,
        budget: &'a Budget,
        unrolling: Unrolling,
        site_of: &'a dyn Fn(Span) -> LoopSite,
    ) -> Self {
        Self {
            shader,
            budget,
            unrolling,
            site_of,
            builder: Builder::default(),
            octaves: OctaveTracker::default(),
            has_unrolled_much: Cell::new(false),
            probe: None,
            probed: Cell::default(),
            running: RefCell::default(),
            globals_of: RefCell::default(),
        }
    }

    /// Follows the first call of the function that has this loop, for the plot.
    pub fn track_octaves(&mut self, of_loop: Option<Span>) {
        self.octaves = OctaveTracker::of(of_loop);
    }

    pub fn look_at(&mut self, probe: Option<Span>, so_far: FirstValue) {
        (self.probe, self.probed) = (probe, so_far.into());
    }

    pub fn probed(&self) -> FirstValue {
        self.probed.get()
    }

    /// Notes a value, if the probe is at `span`.
    pub(super) fn note(&self, span: Span, ty: &Type, value: &Value) {
        if self.probe == Some(span) {
            let mut probed = self.probed.get();
            probed.note(|| as_floats(ty, value));
            self.probed.set(probed);
        }
    }

    /// Notes a variable's value, if the probe is at its declaration.
    pub(super) fn note_declared(&self, memory: &Memory, id: VariableId) {
        let variable = &self.shader.variables[id];
        self.note(variable.span, &variable.ty, &memory.0[id]);
    }

    pub fn has_unrolled_much(&self) -> bool {
        self.has_unrolled_much.get()
    }

    pub fn octave_sum(&self) -> Option<OctaveSum> {
        self.octaves.sum()
    }

    /// Gives the variables the values that they have when a pixel starts.
    pub fn start(&self) -> Result<Memory> {
        let mut memory = Memory(vec![Value::default(); self.shader.variables.len()]);
        for id in (0..memory.0.len()).filter(|&id| self.shader.variables[id].is_global) {
            memory.0[id] = settle(self.zero(id))?;
        }
        let mut declared = self.shader.declared_values.iter();
        if let Some(probed) = declared.find(|it| self.probe == Some(it.span)) {
            settle(self.evaluate(&mut memory, probed))?;
        }
        settle(self.statements(&mut memory, &self.shader.globals))?;
        Ok(memory)
    }

    /// Returns what the shader draws, if it has a `main`.
    pub fn draw(&self, memory: &mut Memory) -> Result<Option<Fragment>> {
        let Some(entry) = &self.shader.entry else {
            return Ok(None);
        };
        let mut evaluate = |expr| settle(self.evaluate(memory, expr));
        Ok(Some(Fragment {
            color: vector(&evaluate(&entry.color)?),
            is_opaque: entry.is_opaque,
            discarded: entry
                .discarded
                .as_ref()
                .map(evaluate)
                .transpose()?
                .map(|it| it[0]),
        }))
    }

    /// Calls a function from outside the shader. Returns its result, and then each `out` parameter.
    pub fn call_from_outside(
        &self,
        memory: &mut Memory,
        id: FunctionId,
        arguments: Vec<Value>,
    ) -> Result<(Value, Vec<Value>)> {
        settle(self.call(memory, id, arguments, self.shader.functions[id].span))
    }

    pub(super) fn spend(&self, work: usize, span: Span) -> Flow<()> {
        self.budget.spend(work, span).map_err(Stop::Error)
    }

    pub(super) fn zero(&self, id: VariableId) -> Flow {
        let variable = &self.shader.variables[id];
        self.spend(variable.ty.len(), variable.span)?;
        Ok(variable.ty.zero())
    }

    /// There is an argument for each parameter, though that of an `out` parameter is not used.
    pub(super) fn call(
        &self,
        memory: &mut Memory,
        id: FunctionId,
        arguments: Vec<Value>,
        span: Span,
    ) -> Flow<(Value, Vec<Value>)> {
        let function = &self.shader.functions[id];
        let Some(body) = &function.body else {
            let message = format!(
                "`{}({})` is declared, but never defined",
                function.name,
                list(function.signature.types())
            );
            return Err(Stop::Error(span.problem(message)));
        };
        if self.running.borrow().contains(&id) {
            let problem = span.problem(format!(
                "`{}` calls itself, which GLSL does not allow",
                function.name
            ));
            return Err(Stop::Error(problem.hint("write a loop instead")));
        }
        let mut outputs = Vec::new();
        for ((&variable, (direction, _)), value) in body
            .parameters
            .iter()
            .zip(&function.signature.parameters)
            .zip(arguments)
        {
            memory.0[variable] = if *direction == Direction::Out {
                self.zero(variable)?
            } else {
                value
            };
            if *direction != Direction::Out {
                self.note_declared(memory, variable);
            }
            outputs.extend((*direction != Direction::In).then_some(variable));
        }
        let mut outliving = [&outputs, &self.globals_of(id, span)?[..]].concat();
        if self
            .shader
            .entry
            .as_ref()
            .is_some_and(|entry| entry.function == id)
        {
            // The user can look at these afterwards.
            for &local in &body.locals {
                memory.0[local] = self.zero(local)?;
                outliving.push(local);
            }
        }
        let variables = Assigned {
            ids: outliving.into(),
            span,
        };
        self.running.borrow_mut().push(id);
        let outcome = self.builder.function(memory, &variables, |memory| {
            self.statements(memory, &body.statements)?;
            self.spend(function.signature.result.len(), span)?;
            Ok(function.signature.result.zero())
        });
        self.running.borrow_mut().pop();
        let result = outcome?;
        outputs
            .iter()
            .for_each(|&id| self.note_declared(memory, id));
        self.octaves.note_return(function, body.span, &result);
        Ok((
            result,
            outputs.into_iter().map(|id| memory.0[id].clone()).collect(),
        ))
    }

    pub(super) fn assigned(&self, writes: &Writes, span: Span) -> Flow<Assigned> {
        let mut ids = writes.variables.clone();
        for &function in &writes.calls {
            ids.extend_from_slice(&self.globals_of(function, span)?);
        }
        self.spend(ids.len(), span)?;
        ids.sort_unstable();
        ids.dedup();
        Ok(Assigned {
            ids: ids.into(),
            span,
        })
    }

    fn globals_of(&self, id: FunctionId, span: Span) -> Flow<Rc<[VariableId]>> {
        if let Some(known) = self.globals_of.borrow().get(&id) {
            return Ok(known.clone());
        }
        let (mut pending, mut seen, mut globals) = (vec![id], FxHashSet::default(), Vec::new());
        while let Some(function) = pending.pop() {
            if let Some(body) = self.shader.functions[function]
                .body
                .as_ref()
                .filter(|_| seen.insert(function))
            {
                self.spend(1 + body.writes.variables.len(), span)?;
                globals.extend(&body.writes.variables);
                pending.extend(&body.writes.calls);
            }
        }
        globals.sort_unstable();
        globals.dedup();
        Ok(self
            .globals_of
            .borrow_mut()
            .entry(id)
            .or_insert(globals.into())
            .clone())
    }
}
