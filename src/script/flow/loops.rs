//! `for`, `while`, `do` and `loop`.
//!
//! A loop runs turn by turn, as in Rhai, until pixels turn out to leave it at different times. Then
//! it starts again as one loop of the graph, or goes on turn by turn if its body cannot be one.

use rhai::{Dynamic, EvalAltResult, EvalContext, Position};

use super::carried::Carried;
use super::exits::{self, EvalResult, Exit, ExitKind, Flow, MergedExits, condition, evaluate};
use super::items::Items;
use super::merge;
use super::state::{Places, State};
use crate::field::{self, GraphLimit, Mark, OpenLoop, Scalar};
use crate::script::diagnostics::Problem;
use crate::script::state::Checkpoint;
use crate::script::syntax::construct::{Loop, LoopKind};
use crate::script::value::{from_vector, to_scalar};

/// A counted loop with more turns than this, and a branch that varies in it, is not unrolled.
const SHORT: f64 = 16.0;
/// The same for one with a real loop in it. A driver's time to compile grows faster than their number.
const SHORT_AROUND_LOOP: f64 = 3.0;
/// A body that would rather have its counter plain gets it, up to this many turns.
const MAY_UNROLL: f64 = 1024.0;
/// A loop with no count that is still going after this many turns has no plain end.
const OPEN_ENDED: usize = 30;
/// Each recording of a body can find more values that it changes.
const MAX_RECORDINGS: usize = 64;

pub fn run(flow: &Flow, context: &mut EvalContext, source: &Loop) -> EvalResult {
    let outer = context.scope().len();
    let items = match &source.kind {
        LoopKind::For {
            item,
            counter,
            items,
        } => {
            let items = Items::of(flow, context, item, items)?;
            for variable in counter.iter().chain([item]) {
                context.scope_mut().push(variable.name.as_str(), ());
            }
            items
        }
        _ => Items::Endless,
    };
    let mut writes = source.info.writes.clone();
    if let LoopKind::For { item, counter, .. } = &source.kind {
        counter
            .iter()
            .chain([item])
            .for_each(|variable| _ = writes.names.remove(&variable.name));
    }
    let places = flow.places(context, &writes);
    let start = Start {
        state: places.read(context),
        mark: field::mark(),
        checkpoint: flow.run_state.borrow().checkpoint(),
        exits: flow.pending(),
    };
    let running = Running {
        flow,
        source,
        items,
        places,
        start,
    };
    let ending = flow.in_frame(&running.places, || running.any_way(context));
    let settled = ending.map(|ending| {
        ending.map(|mut settled| {
            running
                .places
                .write(context, std::mem::take(&mut settled.state));
            settled
        })
    });
    context.scope_mut().rewind(outer);
    match settled? {
        Ending::Alike(ran) => ran,
        Ending::Apart(MergedExits {
            has_returned,
            returned,
            broke_with,
            ..
        }) => match (returned, broke_with) {
            (Some(value), None) => Err(EvalAltResult::Return(value, Position::NONE).into()),
            (returned, broke_with) => {
                returned
                    .into_iter()
                    .for_each(|value| flow.leave(context, ExitKind::Return, has_returned, value));
                Ok(broke_with.unwrap_or_default())
            }
        },
    }
}

/// All that it takes to start again.
struct Start {
    state: State,
    mark: Mark,
    checkpoint: Checkpoint,
    exits: usize,
}

enum Ending {
    /// Every pixel left at once, with this.
    Alike(EvalResult),
    Apart(MergedExits),
}

impl Ending {
    fn map(self, change: impl FnOnce(MergedExits) -> MergedExits) -> Self {
        match self {
            Self::Apart(settled) => Self::Apart(change(settled)),
            alike => alike,
        }
    }
}

struct Running<'a> {
    flow: &'a Flow,
    source: &'a Loop,
    items: Items,
    places: Places,
    start: Start,
}

impl Running<'_> {
    fn problem(&self, problem: Problem) -> Box<EvalAltResult> {
        problem.at(self.source.info.span.position)
    }

    fn settle(&self, exits: Vec<Exit>, rest: Option<State>) -> EvalResult<MergedExits> {
        exits::settle(&self.places, exits, rest, self.source.info.span)
            .map_err(|problem| self.problem(problem))
    }

    fn any_way(&self, context: &mut EvalContext) -> EvalResult<Ending> {
        let mut turns = 0;
        let can_roll = !matches!(self.items, Items::Listed(_));
        let too_large = match self.unrolled(context, can_roll, &mut turns) {
            Ok(Some(ending)) => return Ok(ending),
            Ok(None) => None,
            Err(error)
                if can_roll && turns > 1 && field::check_limits() == Err(GraphLimit::Nodes) =>
            {
                Some(error)
            }
            Err(error) => return Err(error),
        };
        let refusal = match (self.rolled(context), too_large) {
            (Ok(settled), _) => {
                self.flow.real_loops.update(|count| count + 1);
                return Ok(Ending::Apart(settled));
            }
            (Err(_), Some(error)) => return Err(error),
            (Err(refusal), None) => refusal,
        };
        self.start_again(context, self.start.state.clone());
        match self.unrolled(context, false, &mut turns) {
            Ok(Some(ending)) => Ok(ending),
            Err(error) if turns <= OPEN_ENDED => Err(match *error {
                EvalAltResult::ErrorArrayBounds(len, index, place) if self.flow.pending() > self.start.exits => {
                    Problem::new(format!("an index unrolls this loop, and then some pixel might come to item {index} of {len}"))
                        .hint("give the loop a plain end too, as in `while i < a.len() && …`")
                        .at(place)
                }
                other => other.into(),
            }),
            _ => Err(refusal),
        }
    }

    fn start_again(&self, context: &mut EvalContext, state: State) {
        self.places.write(context, state);
        field::discard_since(self.start.mark);
        self.flow
            .run_state
            .borrow_mut()
            .roll_back(self.start.checkpoint);
        self.flow.take_since(self.start.exits);
        self.flow.is_error_partial.set(false);
    }

    /// Gives up, with `None`, where it `may_roll` and should.
    fn unrolled(
        &self,
        context: &mut EvalContext,
        may_roll: bool,
        turns: &mut usize,
    ) -> EvalResult<Option<Ending>> {
        let (flow, forks, count) = (self.flow, self.flow.forks.get(), self.items.count());
        let real_loops = flow.real_loops.get();
        let is_over = |most: f64| {
            matches!(self.items, Items::Counted(_))
                && count.as_constant().is_none_or(|count| count > most)
        };
        for index in 0.. {
            *turns = index;
            let ran = self.turn(context, (index as f64).into(), count, true);
            let before = flow.pending();
            if before == self.start.exits {
                match ran.map_err(|error| *error) {
                    Ok(_) | Err(EvalAltResult::LoopBreak(false, ..)) => {}
                    Err(EvalAltResult::LoopBreak(true, value, _)) => {
                        return Ok(Some(Ending::Alike(Ok(value))));
                    }
                    Err(jump @ EvalAltResult::Return(..)) => {
                        return Ok(Some(Ending::Alike(Err(jump.into()))));
                    }
                    Err(error) => return Err(error.into()),
                }
            } else if !self.end_turn(context, ran)? {
                break;
            }
            let should_roll = flow.pending() > self.start.exits
                || is_over(SHORT) && flow.forks.get() > forks
                || is_over(SHORT_AROUND_LOOP) && flow.real_loops.get() > real_loops;
            if may_roll && should_roll {
                return Ok(None);
            }
        }
        let settled = self.settle(flow.take_since(self.start.exits), None)?;
        Ok(Some(Ending::Apart(settled)))
    }

    /// Runs the tests and the body once. A test that fails is a `break`.
    fn turn(
        &self,
        context: &mut EvalContext,
        index: Scalar,
        count: Scalar,
        tests_count: bool,
    ) -> EvalResult {
        let go_on_if = |context: &EvalContext, holds: Scalar| match holds.as_constant() {
            Some(0.0) => Err(Box::new(EvalAltResult::LoopBreak(
                true,
                Dynamic::UNIT,
                Position::NONE,
            ))),
            Some(_) => Ok(()),
            None => {
                self.flow
                    .leave(context, ExitKind::Break, holds.negated(), Dynamic::UNIT);
                Ok(())
            }
        };
        match &self.source.kind {
            LoopKind::While(Some(test)) => {
                let holds = condition(context, test)?;
                go_on_if(context, holds)?;
            }
            LoopKind::For { item, counter, .. } => {
                if tests_count {
                    go_on_if(context, index.less(count))?;
                }
                let value = match &self.items {
                    Items::Counted(steps) => steps.item(index),
                    Items::Listed(items) => index
                        .as_constant()
                        .and_then(|index| items.get(index as usize))
                        .map(Dynamic::flatten_clone)
                        .unwrap_or_default(),
                    Items::Endless => Dynamic::UNIT,
                };
                let counted = counter
                    .iter()
                    .map(|counter| (counter, from_vector(index.into(), true)));
                for (variable, value) in counted.chain([(item, value)]) {
                    if let Some(mut place) = context
                        .scope_mut()
                        .get_mut(&variable.name)
                        .and_then(|place| place.write_lock::<Dynamic>())
                    {
                        *place = value;
                    }
                }
            }
            _ => {}
        }
        let value = evaluate(context, &self.source.body)?;
        // In Rhai, `continue` skips this test.
        if let LoopKind::Do { test, repeats_on } = &self.source.kind {
            let holds = condition(context, test)?;
            go_on_if(context, if *repeats_on { holds } else { holds.negated() })?;
        }
        Ok(value)
    }

    /// Brings back the pixels that took a `continue`. Returns whether any pixel is still in the loop.
    fn end_turn(&self, context: &mut EvalContext, ran: EvalResult) -> EvalResult<bool> {
        let reached_end = self.flow.absorb(context, ran)?.is_some();
        let (mut skipped, mut skips) = (Scalar::ZERO, Vec::new());
        for exit in self.flow.take_since(self.start.exits) {
            if exit.way == ExitKind::Continue {
                skipped = skipped.or(exit.when);
                skips.push(exit);
            } else {
                self.flow.exits.borrow_mut().push(Exit {
                    when: skipped.negated().and(exit.when),
                    ..exit
                });
            }
        }
        if skips.is_empty() {
            return Ok(reached_end);
        }
        let staying = self.settle(skips, reached_end.then(|| self.places.read(context)))?;
        self.places.write(context, staying.state);
        Ok(true)
    }

    fn rolled(&self, context: &mut EvalContext) -> EvalResult<MergedExits> {
        let mut carried = Carried::new(self.start.state.clone());
        // The turns that have run already show most of what changes.
        carried
            .learn(&self.places, &self.start.state, &self.places.read(context))
            .ok();
        let wanted_unrolling =
            std::mem::take(&mut self.flow.run_state.borrow_mut().flow.wants_unrolling);
        self.flow.run_state.borrow_mut().flow.open_loops += 1;
        let recorded =
            (0..MAX_RECORDINGS).find_map(|_| self.record(context, &mut carried).transpose());
        let mut run_state = self.flow.run_state.borrow_mut();
        run_state.flow.open_loops -= 1;
        let is_short = self
            .items
            .count()
            .as_constant()
            .is_some_and(|count| count <= MAY_UNROLL);
        let wants_unrolling = run_state.flow.wants_unrolling;
        run_state.flow.wants_unrolling =
            wanted_unrolling || wants_unrolling && run_state.flow.open_loops > 0;
        recorded.filter(|_| !(wants_unrolling && is_short)).unwrap_or_else(|| Err(self.problem(Problem::new("this loop is too long to unroll, and its body cannot run with a counter that varies"))))
    }

    /// Records the body once, on stand-ins. Gives `None` if it changed more than was carried.
    fn record(
        &self,
        context: &mut EvalContext,
        carried: &mut Carried,
    ) -> EvalResult<Option<MergedExits>> {
        let (flow, places) = (self.flow, &self.places);
        let mut open = OpenLoop::new(
            flow.run_state
                .borrow_mut()
                .loop_sites
                .intern(self.source.info.span),
        );
        self.start_again(context, Vec::new());
        let (count, is_counted) = (self.items.count(), matches!(self.items, Items::Counted(_)));
        let index = if is_counted {
            open.carry(Scalar::ZERO)
        } else {
            Scalar::ZERO
        };
        let stand_ins = carried.replace(carried.firsts(), |first| open.carry(first));
        places.write(context, stand_ins.clone());
        let ran = self.turn(context, index, count, count.as_constant().is_none());
        let staying = self.end_turn(context, ran)?.then(|| places.read(context));
        if is_counted && staying.is_some() {
            flow.leave(
                context,
                ExitKind::Break,
                (index + 1.0).less(count).negated(),
                Dynamic::UNIT,
            );
        }
        let exits = flow.take_since(self.start.exits);
        let leaves = exits
            .iter()
            .fold(f64::from(staying.is_none()).into(), |any: Scalar, exit| {
                any.or(exit.when)
            });
        let mut settled = self.settle(exits, staying.clone())?;
        if carried
            .learn(places, &stand_ins, &settled.state)
            .map_err(|problem| self.problem(problem))?
        {
            return Ok(None);
        }
        let nexts_of = |state: &State| -> EvalResult<Vec<Scalar>> {
            let mut nexts: Vec<Scalar> = is_counted.then(|| index + 1.0).into_iter().collect();
            let spread = places
                .zip(&stand_ins, state, &mut |_, next, _| next)
                .map_err(|problem| self.problem(problem))?;
            carried.replace(&spread, |next| {
                nexts.push(next);
                next
            });
            Ok(nexts)
        };
        let mut nexts = nexts_of(&settled.state)?;
        if !open.passes_are_right(&nexts_of(staying.as_ref().unwrap_or(&settled.state))?) {
            let problem = Problem::new(
                "a pass or a slope in this loop works on a value that an earlier turn made, so the loop must be unrolled, and it is too long for that",
            );
            return Err(self.problem(problem.hint("move the position instead, as in `p = p * 2;`, or give the loop a short, plain count")));
        }
        // What a pixel leaves with rides along too, and is computed only as it leaves.
        let mut results = [
            settled.returned.take(),
            settled.broke_with.take(),
            Some(from_vector(settled.has_returned.into(), false)),
        ];
        let mut change_results = |change: &mut dyn FnMut(Scalar) -> Scalar| {
            for result in results.iter_mut().flatten() {
                *result = merge::map(result, |number| {
                    if number.as_constant().is_some() {
                        number
                    } else {
                        change(number)
                    }
                });
            }
        };
        change_results(&mut |number| {
            open.carry(Scalar::ZERO);
            nexts.push(leaves.select(number, 0.0));
            number
        });
        let mut finals = open
            .close(&nexts, leaves.negated())
            .into_iter()
            .skip(is_counted.into());
        let state = carried.replace(&stand_ins, |stand_in| finals.next().unwrap_or(stand_in));
        change_results(&mut |number| finals.next().unwrap_or(number));
        let [returned, broke_with, has_returned] = results;
        let has_returned = has_returned
            .as_ref()
            .and_then(to_scalar)
            .unwrap_or(Scalar::ZERO);
        Ok(Some(MergedExits {
            state,
            has_returned,
            returned,
            broke_with,
        }))
    }
}
