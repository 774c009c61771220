//! The builder, driven by the smallest possible front end: a row of scalar variables.

use std::cell::Cell;

use super::*;
use crate::field::{Input, Inputs, LoopSite, Program, Reference, Scalar, Type, record, substitute};

/// Every construct may assign every variable.
#[derive(Clone)]
struct All;

impl Variables for All {
    type Value = Option<Scalar>;
    type Error = String;

    fn zip(
        &self,
        _: usize,
        a: &Self::Value,
        b: &Self::Value,
        join: Join,
    ) -> Result<Self::Value, String> {
        self.zip_results(a, b, join)
    }

    fn zip_results(
        &self,
        a: &Self::Value,
        b: &Self::Value,
        join: Join,
    ) -> Result<Self::Value, String> {
        match (*a, *b) {
            (Some(a), Some(b)) => Ok(Some(join(a, b, Type::Float))),
            (None, None) => Ok(None),
            _ => Err("one has no value".into()),
        }
    }

    fn map(value: &Self::Value, change: impl FnMut(Scalar) -> Scalar) -> Self::Value {
        value.map(change)
    }

    fn is_unset(value: &Self::Value) -> bool {
        value.is_none()
    }

    fn is_mismatch(_: &Self::Value) -> bool {
        false
    }

    fn error(&self, reason: RollError) -> String {
        format!("{reason:?}")
    }
}

struct Vars([Scalar; 2]);

impl Environment<All> for Vars {
    fn read(&self, _: &All) -> State<All> {
        self.0.map(Some).into()
    }

    fn write(&mut self, _: &All, state: State<All>) {
        self.0 = [0, 1].map(|index| state[index].unwrap());
    }
}

struct Loop<F> {
    trip_count: TripCount,
    body: F,
    was_warned: Cell<bool>,
}

impl<F: Fn(&mut Vars, Scalar) -> FlowResult<All>> LoopBody<All, Vars> for Loop<F> {
    fn trip_count(&self) -> TripCount {
        self.trip_count
    }

    fn run(&self, vars: &mut Vars, index: Scalar) -> FlowResult<All> {
        (self.body)(vars, index)
    }

    fn restart(&self, _: bool) {}

    fn has_printed(&self) -> bool {
        false
    }

    fn site(&self) -> LoopSite {
        LoopSite(0)
    }

    fn warn_of_lost_constants(&self) {
        self.was_warned.set(true);
    }
}

fn new_loop<F: Fn(&mut Vars, Scalar) -> FlowResult<All>>(
    trip_count: TripCount,
    body: F,
) -> Loop<F> {
    Loop {
        trip_count,
        body,
        was_warned: Cell::new(false),
    }
}

fn counted(count: u32) -> TripCount {
    TripCount::Counted(f64::from(count).into())
}

fn x() -> Scalar {
    Input::X.into()
}

/// `if condition { jump value; }`
fn jump_if(
    builder: &Builder<All>,
    vars: &mut Vars,
    condition: Scalar,
    jump: Jump,
    value: Option<Scalar>,
) -> FlowResult<All> {
    builder.branch(vars, &All, condition, |_, holds| match holds {
        true => Err(Stop::Jump(jump, value)),
        false => Ok(None),
    })
}

/// The program of the two variables, which start at zero, or the error that `code` met.
fn try_build(
    code: impl FnOnce(&Builder<All>, &mut Vars) -> FlowResult<All>,
) -> Result<Program, Stop<All>> {
    let (outputs, graph) = record(|| {
        let (builder, mut vars) = (Builder::default(), Vars([Scalar::ZERO; 2]));
        let outcome = code(&builder, &mut vars);
        assert!(!builder.has_diverged());
        outcome.map(|_| vars.0.map(Scalar::node))
    });
    Ok(Program::new(&graph, &outputs?))
}

fn build(code: impl FnOnce(&Builder<All>, &mut Vars) -> FlowResult<All>) -> Program {
    try_build(code).unwrap_or_else(|_| panic!("the code did not run to its end"))
}

fn at(program: &Program, x: f32) -> Vec<f32> {
    Reference::new(program, Inputs::at(0.0)).at([x, 0.0])
}

#[test]
fn a_branch_merges_only_what_its_arms_leave_different() {
    let program = build(|builder, vars| {
        builder.branch(vars, &All, x().less(1.0), |vars, holds| {
            vars.0 = [if holds { 3.0 } else { 4.0 }.into(), 5.0.into()];
            Ok(None)
        })
    });
    assert_eq!(
        [at(&program, 0.0), at(&program, 2.0)],
        [[3.0, 5.0], [4.0, 5.0]]
    );
    assert_eq!(program.graph.constant(program.outputs[1]), Some(5.0));
}

#[test]
fn a_constant_condition_runs_one_arm() {
    let program = build(|builder, vars| {
        builder.branch(vars, &All, Scalar::ZERO, |vars, holds| {
            assert!(!holds);
            vars.0[0] = x();
            Ok(None)
        })
    });
    assert_eq!(at(&program, 7.0), [7.0, 0.0]);
}

#[test]
fn an_error_in_one_arm_is_partial_and_undoes_both() {
    let stop = try_build(|builder, vars| {
        let outcome = builder.branch(vars, &All, x().less(1.0), |vars, holds| {
            vars.0[0] = Scalar::ONE;
            Err(if holds {
                Stop::Jump(Jump::Return, None)
            } else {
                Stop::Error("no".into())
            })
        });
        assert_eq!(vars.0[0], Scalar::ZERO);
        outcome
    });
    assert!(matches!(stop, Err(Stop::PartialError(message)) if message == "no"));
}

#[test]
fn a_pixel_takes_the_first_return_that_holds_for_it() {
    let program = build(|builder, vars| {
        let result = builder.function(vars, &All, |vars| {
            jump_if(
                builder,
                vars,
                x().less(1.0),
                Jump::Return,
                Some(10.0.into()),
            )?;
            vars.0[1] = Scalar::ONE;
            jump_if(
                builder,
                vars,
                x().less(2.0),
                Jump::Return,
                Some(20.0.into()),
            )?;
            Ok(Some(30.0.into()))
        })?;
        vars.0[0] = result.unwrap();
        Ok(None)
    });
    let found = [0.0, 1.0, 2.0].map(|x| at(&program, x));
    assert_eq!(found, [[10.0, 0.0], [20.0, 1.0], [30.0, 1.0]]);
}

/// Adds up the indices below x, but for 2, in a loop of ten.
fn sum_below_x(trip_count: TripCount) -> Program {
    build(|builder, vars| {
        let body = new_loop(trip_count, |vars, index| {
            builder.break_unless(vars, index.less(x()))?;
            jump_if(
                builder,
                vars,
                (index + x() * 0.0).equal(2.0),
                Jump::Continue,
                None,
            )?;
            vars.0[0] = vars.0[0] + index;
            Ok(None)
        });
        builder.run_loop(vars, &All, &body)
    })
}

#[test]
fn break_and_continue_mean_the_same_rolled_and_unrolled() {
    let (rolled, unrolled) = (sum_below_x(counted(10)), sum_below_x(TripCount::Listed(10)));
    assert!(rolled.graph.has_loops() && !unrolled.graph.has_loops());
    for (x, sum) in [(0.0, 0.0), (3.0, 1.0), (5.0, 8.0), (99.0, 43.0)] {
        assert_eq!([at(&rolled, x)[0], at(&unrolled, x)[0]], [sum; 2]);
    }
}

#[test]
fn a_return_leaves_two_rolled_loops() {
    let program = build(|builder, vars| {
        let result = builder.function(vars, &All, |vars| {
            let outer = new_loop(counted(50), |vars, i| {
                let inner = new_loop(counted(50), |vars, j| {
                    jump_if(
                        builder,
                        vars,
                        x().less(i * j),
                        Jump::Return,
                        Some(100.0 * i + j),
                    )
                });
                builder.run_loop(vars, &All, &inner)
            });
            builder.run_loop(vars, &All, &outer)?;
            Ok(Some((-1.0).into()))
        })?;
        vars.0[0] = result.unwrap();
        Ok(None)
    });
    assert_eq!(program.graph.loop_count(), 2);
    assert_eq!(
        [7.0, 60.0, 1e4].map(|x| at(&program, x)[0]),
        [108.0, 231.0, -1.0]
    );
}

#[test]
fn what_a_rolled_loop_leaves_the_same_for_all_pixels_is_a_constant() {
    let program = build(|builder, vars| {
        let body = new_loop(counted(100), |vars, index| {
            vars.0[0] = vars.0[0] + 0.1;
            builder.branch(vars, &All, index.less(x()), |vars, holds| {
                vars.0[1] = vars.0[1] + f64::from(holds);
                Ok(None)
            })
        });
        builder.run_loop(vars, &All, &body)?;
        assert_eq!(
            vars.0[0].as_constant(),
            Some((0..100).fold(0.0, |sum, _| sum + 0.1))
        );
        Ok(None)
    });
    assert!(program.graph.has_loops());
    assert_eq!(at(&program, 30.0)[1], 30.0);
}

#[test]
fn a_body_that_needs_constants_is_unrolled_or_else_warned_of() {
    for (count, is_unrolled) in [(20, true), (5000, false)] {
        let program = build(|builder, vars| {
            let body = new_loop(counted(count), |vars, index| {
                builder.needs_constants();
                vars.0[0] = index;
                builder.break_unless(vars, index.less(x())).map(|()| None)
            });
            builder.run_loop(vars, &All, &body)?;
            assert_eq!(body.was_warned.get(), !is_unrolled);
            Ok(None)
        });
        assert_eq!(
            (program.graph.has_loops(), at(&program, 6.0)[0]),
            (!is_unrolled, 6.0)
        );
    }
}

#[test]
fn a_loop_that_moves_its_own_result_is_unrolled() {
    let program = build(|builder, vars| {
        vars.0[0] = x();
        let body = new_loop(counted(3), |vars, _| {
            vars.0[0] = substitute(vars.0[0].into(), &[(Input::X, 2.0 * x())])[0];
            builder
                .break_unless(vars, Scalar::from(Input::Y).less(1.0))
                .map(|()| None)
        });
        builder.run_loop(vars, &All, &body)
    });
    assert_eq!(at(&program, 1.0)[0], 8.0);
}
