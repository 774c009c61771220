//! Each loop here is rolled by hand, and compared with the same loop in Rust's double precision.

use crate::field::{Input, Inputs, LoopSite, Op, Program, Reference, Scalar, record, repeat};

fn program(build: impl FnOnce(Scalar) -> Scalar) -> Program {
    let (output, graph) = record(|| build(Input::X.into()).node());
    Program::new(&graph, &[output])
}

fn at(program: &Program, time: f64, x: f32) -> f32 {
    Reference::new(program, Inputs::at(time)).at([x, 0.0])[0]
}

fn reads_table(program: &Program) -> bool {
    program.graph.iter().any(|(_, node)| node.op == Op::Table)
}

/// Applies `step` to `start` as many times as `count` says.
fn iterate(count: Scalar, start: Scalar, step: impl FnOnce(Scalar) -> Scalar) -> Scalar {
    let [_, value] = repeat(LoopSite(0), [Scalar::ZERO, start], |[n, value]| {
        ([n + 1.0, step(value)], (n + 1.0).less(count))
    });
    value
}

#[test]
fn a_loop_that_single_precision_gets_right_reads_no_table() {
    let varying = program(|x| iterate(40.0.into(), 0.2.into(), |t| t + 0.002 * t + x));
    let whole = program(|x| iterate(x, Scalar::ZERO, |value| value + 3.0));
    assert_eq!([&varying, &whole].map(reads_table), [false; 2]);
}

#[test]
fn a_hash_is_exact_for_all_the_iterations_that_a_pixel_has() {
    let hash = program(|x| {
        iterate(x, Scalar::ONE, |h| {
            (h * 30011.0 + 7.0).modulo(65521.0.into())
        })
    });
    for count in [1u16, 17, 1000, 16_384] {
        let expected = (0..count).fold(1u64, |h, _| (h * 30011 + 7) % 65521);
        assert_eq!(at(&hash, 0.0, count.into()), expected as f32);
    }
}

#[test]
fn a_value_that_depends_on_time_is_exact_in_every_frame() {
    let wave = program(|x| iterate(x, Input::Time.into(), |t| t + 0.1).min(1e9));
    let phase = program(|x| x * iterate(30.0.into(), Input::Time.into(), |t| t + 0.1).sin());
    for time in [0.0, 1e6 + 0.3] {
        let sum = |count: u32| (0..count).fold(time, |t, _| t + 0.1);
        assert_eq!(at(&wave, time, 300.0), sum(300) as f32);
        assert_eq!(at(&phase, time, 1.0), sum(30).sin() as f32);
    }
}

#[test]
fn two_loops_with_no_constant_end_share_the_budget() {
    let nested = program(|x| {
        let [_, _, last] = repeat(LoopSite(1), [Scalar::ZERO; 3], |[n, t, _]| {
            let inner = iterate(x, t, |t| t + 0.01);
            ([n + 1.0, t + 0.1, inner], (n + 1.0).less(x))
        });
        last
    });
    let outer = (0..39).fold(0.0, |t, _| t + 0.1);
    let expected = (0..40).fold(outer, |t: f64, _| t + 0.01);
    assert_eq!(at(&nested, 0.0, 40.0), expected as f32);
}

#[test]
fn an_inner_loop_that_counts_alike_each_time_is_followed_once() {
    let nested = program(|x| {
        let [_, _, last] = repeat(LoopSite(1), [Scalar::ZERO; 3], |[n, t, sum]| {
            let inner = iterate(x + sum * 0.0, Scalar::ZERO, |t| t + 0.01);
            ([n + 1.0, t + 0.1, inner], (n + 1.0).less(2.0).or(x.less(t)))
        });
        last
    });
    let expected = (0..5000).fold(0.0, |t: f64, _| t + 0.01);
    assert_eq!(at(&nested, 0.0, 5000.0), expected as f32);
}

#[test]
fn past_the_end_of_its_table_a_loop_goes_on_in_single_precision() {
    let sum = program(|x| iterate(x, Scalar::ZERO, |t| t + 0.1)).with_constant_table();
    let rows = sum.table(&Inputs::default()).len() / 2 - 1;
    assert!((100..=1024).contains(&rows), "{rows}");
    let exact = (0..rows).fold(0.0, |t, _| t + 0.1) as f32;
    assert_eq!(at(&sum, 0.0, rows as f32), exact);
    let beyond = (0..5000).fold(exact, |t, _| t + 0.1);
    assert_eq!(at(&sum, 0.0, (rows + 5000) as f32), beyond);
}
