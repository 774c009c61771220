//! The pixels that have left by `break`, `continue` or `return`, while the script runs on for the rest.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use rhai::{Dynamic, EvalAltResult, EvalContext, Expr, ImmutableString, Position};

use super::merge::{choose_truth, merge_lazily};
use super::state::{Places, State};
use crate::field::Scalar;
use crate::script::diagnostics::{Problem, Span};
use crate::script::state::SharedState;
use crate::script::syntax::WriteSet;
use crate::script::value::{Poison, kind_of, to_condition};

pub type EvalResult<T = Dynamic> = Result<T, Box<EvalAltResult>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExitKind {
    Break,
    Continue,
    Return,
}

/// A pixel takes the first exit whose `when` holds for it.
pub struct Exit {
    pub way: ExitKind,
    pub when: Scalar,
    /// Of the innermost frame.
    pub state: State,
    pub value: Dynamic,
}

/// Thrown as a `return` where every pixel has taken an exit, so that nothing more runs.
#[derive(Clone)]
struct AllExited;

pub fn all_exited() -> Box<EvalAltResult> {
    EvalAltResult::Return(Dynamic::from(AllExited), Position::NONE).into()
}

/// What the constructs of one run share.
#[derive(Default)]
pub struct Flow {
    pub run_state: SharedState,
    /// The captured variables that a closure may change.
    pub cells: RefCell<Vec<(ImmutableString, Dynamic)>>,
    /// The loops and bodies under way, each with the places that it must merge.
    frames: RefCell<Vec<Places>>,
    pub exits: RefCell<Vec<Exit>>,
    /// How many branches that vary are under way, and how many there have been.
    pub open_forks: Cell<usize>,
    pub forks: Cell<usize>,
    /// How many loops have become loops of the graph.
    pub real_loops: Cell<usize>,
    /// Whether the error on its way out was met by only some pixels.
    pub is_error_partial: Cell<bool>,
    /// The functions that must give one answer for all pixels, and who wants it.
    pub predicates: RefCell<HashMap<String, Span>>,
    pub collected: RefCell<Vec<Dynamic>>,
}

pub fn evaluate(context: &mut EvalContext, expr: &Expr) -> EvalResult {
    context.eval_expression_tree(&expr.into())
}

pub fn condition(context: &mut EvalContext, expr: &Expr) -> EvalResult<Scalar> {
    let value = evaluate(context, expr)?;
    let problem = match (to_condition(&value).as_deref(), value.read_lock::<Poison>()) {
        (Some(&[holds]), _) => return Ok(holds),
        (Some(_), _) => {
            Problem::new("this compares vectors, which gives an answer for each component")
                .hint("write `all(…)` or `any(…)` around it")
        }
        (_, Some(poison)) => poison.problem.clone(),
        _ => Problem::new(format!(
            "expected: true or false; found: {}",
            kind_of(&value)
        ))
        .hint("compare it with something, as in `x > 0.5`"),
    };
    Err(problem.at(expr.start_position()))
}

impl Flow {
    pub fn new(run_state: SharedState) -> Self {
        Self {
            run_state,
            ..Self::default()
        }
    }

    pub fn places(&self, context: &EvalContext, writes: &WriteSet) -> Places {
        Places::find(context, writes, &self.cells.borrow())
    }

    pub fn in_frame<T>(&self, places: &Places, run: impl FnOnce() -> T) -> T {
        self.frames.borrow_mut().push(places.clone());
        let result = run();
        self.frames.borrow_mut().pop();
        result
    }

    pub fn pending(&self) -> usize {
        self.exits.borrow().len()
    }

    pub fn take_since(&self, first: usize) -> Vec<Exit> {
        self.exits.borrow_mut().split_off(first)
    }

    pub fn leave(&self, context: &EvalContext, way: ExitKind, when: Scalar, value: Dynamic) {
        let state = self
            .frames
            .borrow()
            .last()
            .map(|places| places.read(context))
            .unwrap_or_default();
        self.exits.borrow_mut().push(Exit {
            way,
            when,
            state,
            value: value.flatten(),
        });
    }

    /// Takes a jump as an exit for all the pixels that reached it. Gives a value if some ran to the end.
    pub fn absorb(&self, context: &EvalContext, ran: EvalResult) -> EvalResult<Option<Dynamic>> {
        let (way, value) = match ran.map_err(|error| *error) {
            Ok(value) => return Ok(Some(value.flatten())),
            Err(EvalAltResult::Return(value, _)) if value.is::<AllExited>() => return Ok(None),
            Err(EvalAltResult::Return(value, _)) => (ExitKind::Return, value),
            Err(EvalAltResult::LoopBreak(is_break, value, _)) => (
                if is_break {
                    ExitKind::Break
                } else {
                    ExitKind::Continue
                },
                value,
            ),
            Err(error) => {
                self.is_error_partial.set(true);
                return Err(match error {
                    EvalAltResult::Exit(_, place) => Problem::new(
                        "`exit` ends the script for every pixel, and only some come here",
                    )
                    .hint("write `return`")
                    .at(place),
                    other => other.into(),
                });
            }
        };
        self.leave(context, way, Scalar::ONE, value);
        Ok(None)
    }
}

/// Some exits made into one.
pub struct MergedExits {
    pub state: State,
    pub has_returned: Scalar,
    /// For the pixels that have returned, and for those that broke out.
    pub returned: Option<Dynamic>,
    pub broke_with: Option<Dynamic>,
}

/// `rest` is the state of the pixels that took no exit; without it, the last exit is theirs.
pub fn settle(
    places: &Places,
    exits: Vec<Exit>,
    rest: Option<State>,
    span: Span,
) -> Result<MergedExits, Problem> {
    let (mut state, mut has_returned, mut values) = (rest, Scalar::ZERO, [None, None]);
    for exit in exits.into_iter().rev() {
        let is_return = exit.way == ExitKind::Return;
        let when = if state.is_some() {
            exit.when
        } else {
            Scalar::ONE
        };
        has_returned = choose_truth(when, f64::from(is_return).into(), has_returned);
        state = Some(match state {
            Some(later) => places.merge(when, &exit.state, &later)?,
            None => exit.state,
        });
        let value: &mut Option<Dynamic> = &mut values[usize::from(is_return)];
        *value = Some(match value.take() {
            Some(later) => merge_lazily(when, &exit.value, &later, span),
            None => exit.value,
        });
    }
    let [broke_with, returned] = values;
    Ok(MergedExits {
        state: state.unwrap_or_default(),
        has_returned,
        returned,
        broke_with,
    })
}
