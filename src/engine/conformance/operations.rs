//! Each operation and kernel, alone and in random graphs.

use std::sync::Arc;

use super::{agrees, assert_agree, compare, over};
use crate::field::basis::{Feature, Kernel, Metric};
use crate::field::{Binary, Input, Lookup, Program, Scalar, Unary, derivative, record};
use crate::script::tests::{job, program};

const ORDINARY: [f32; 21] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -0.5,
    1.5,
    2.5,
    -2.5,
    2.0,
    -2.0,
    3.0,
    -3.0,
    0.1,
    0.999_999,
    -1e-7,
    1e-20,
    std::f32::consts::PI,
    7.3,
    -41.7,
    100.25,
];

const AWKWARD: [f32; 6] = [
    16_777_216.0,
    1e15,
    -1e15,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::NAN,
];

pub const UNARY: [Unary; 15] = [
    Unary::Not,
    Unary::Neg,
    Unary::Abs,
    Unary::Floor,
    Unary::Sqrt,
    Unary::Sin,
    Unary::Cos,
    Unary::FineSin,
    Unary::FineCos,
    Unary::Exp,
    Unary::Log,
    Unary::Exp2,
    Unary::Log2,
    Unary::RoundEven,
    Unary::ToSingle,
];

pub const BINARY: [Binary; 11] = {
    use Binary::*;
    [
        Add,
        Sub,
        Mul,
        Div,
        Min,
        Max,
        Pow,
        Atan2,
        Less,
        LessOrEqual,
        Equal,
    ]
};

pub fn program_from(build: impl FnOnce(Scalar, Scalar) -> Vec<Scalar>) -> Arc<Program> {
    let (outputs, graph) = record(|| {
        build(Input::X.into(), Input::Y.into())
            .into_iter()
            .map(Scalar::node)
            .collect::<Vec<_>>()
    });
    Arc::new(Program::new(&graph, &outputs))
}

#[test]
fn every_operation_agrees_with_the_reference() {
    let values = [&ORDINARY[..], &AWKWARD].concat();
    for op in UNARY {
        // A float of this size has no phase left to take the sine of.
        let has_phase = |value: &f32| !op.is_wave() || !value.is_finite() || value.abs() < 1e6;
        let values: Vec<f32> = values.iter().copied().filter(has_phase).collect();
        assert_agree(
            &format!("{op:?}"),
            &over(&values, program_from(|x, _| vec![x.unary(op)])),
            2e-5,
        );
    }
    for op in BINARY {
        assert_agree(
            &format!("{op:?}"),
            &over(
                &values,
                program_from(|x, y| {
                    vec![
                        x.binary(op, y),
                        x.binary(op, 2.0),
                        Scalar::ONE.binary(op, y),
                    ]
                }),
            ),
            5e-5,
        );
    }
    assert_agree(
        "select",
        &over(
            &values,
            program_from(|x, y| vec![x.select(y, 7.0), x * y + x, x.round()]),
        ),
        1e-6,
    );
    assert_agree(
        "a ramp",
        &over(&values, program("x.palette([\"red\", \"teal\"])")),
        1e-3,
    );
    assert_agree(
        "composites",
        &over(
            &ORDINARY,
            program_from(|x, y| {
                vec![
                    x.asin() + y.acos(),
                    x.sign() + y.ceil(),
                    x.saturate().smoothstep(y, 200.0.into()),
                ]
            }),
        ),
        5e-5,
    );
}

#[test]
fn booleans_and_floats_convert_to_each_other() {
    let program = program_from(|x, y| {
        let (less, equal) = (x.less(y), x.binary(Binary::Equal, y));
        let uniform = Scalar::ONE.less(Scalar::from(Input::Time));
        vec![
            less,
            less.or(equal).and(uniform) * 3.0 - equal,
            x.select(less, equal),
            less.select(equal.unary(Unary::Not), y),
            uniform.select(x.unary(Unary::Not), less),
        ]
    });
    let values = [&ORDINARY[..], &AWKWARD].concat();
    assert_agree("conversions", &over(&values, program), 0.0);
}

#[test]
fn every_kernel_and_slope_gives_the_references_result() {
    use Kernel::*;
    let mut random = fastrand::Rng::with_seed(1);
    let values: Vec<f32> = ORDINARY
        .into_iter()
        .chain((0..20).map(|_| 40.0 * random.f32() - 20.0))
        .collect();
    let cells = [
        Cells(Feature::Nearest, Metric::Manhattan),
        Cells(Feature::Second, Metric::Chebyshev),
        Cells(Feature::Edge, Metric::Euclidean),
        Cells(Feature::Id, Metric::Euclidean),
        Cells(Feature::Point(1), Metric::Euclidean),
    ];
    for kernel in [
        Value,
        SmoothValue,
        Perlin,
        RotatedPerlin,
        Simplex,
        Cellular,
        Random,
    ]
    .into_iter()
    .chain(cells)
    {
        for (axes, tiled) in [
            (2, false),
            (2, true),
            (3, false),
            (3, true),
            (4, false),
            (4, true),
        ] {
            let exists = match kernel {
                RotatedPerlin => axes == 2,
                Simplex => !tiled || axes == 3,
                Random => !tiled,
                Cellular => axes < 4,
                Cells(..) => (axes, tiled) == (2, true) || (axes, tiled) == (3, false),
                _ => true,
            };
            if !exists {
                continue;
            }
            let program = program_from(|x, y| {
                let noise = |seed: f64| {
                    let periods = [3.0, 0.0, 5.0, 2.0].map(Scalar::Constant);
                    let args = [
                        &[x, y, x - y, x + y][..axes],
                        &[seed.into()],
                        &periods[..if tiled { axes } else { 0 }],
                        &[0.8.into()][..usize::from(matches!(kernel, Cells(..)))],
                    ]
                    .concat();
                    Scalar::noise(
                        Lookup {
                            kernel,
                            axes: axes as u8,
                            tiled,
                        },
                        &args,
                    )
                };
                vec![
                    noise(0.0),
                    derivative(noise(77.0), Input::X),
                    derivative(noise(16_777_215.0), Input::Y),
                ]
            });
            assert_agree(
                &format!("{kernel:?} {axes} {tiled}"),
                &over(&values, program),
                1e-3,
            );
        }
    }
}

#[test]
fn random_graphs_agree_with_the_reference() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let program = program_from(|x, y| {
            let mut pool = vec![x, y, Input::Time.into(), 0.7.into()];
            for _ in 0..40 {
                let [a, b, c] =
                    [(); 3].map(|()| pool[random.usize(pool.len().saturating_sub(12)..pool.len())]);
                let lookup = Lookup {
                    kernel: random
                        .choice([Kernel::Value, Kernel::Perlin, Kernel::Simplex])
                        .unwrap(),
                    axes: 2,
                    tiled: false,
                };
                let next = match random.u8(0..8) {
                    0 => a.unary(random.choice(UNARY).unwrap()),
                    1 | 2 => a.binary(random.choice(BINARY).unwrap(), b),
                    3 => a * b + y,
                    4 => a.less(b).select(c, x),
                    5 => c + 0.5 * Scalar::noise(lookup, &[a * 1.5, b, 3.0.into()]),
                    6 => {
                        derivative(
                            Scalar::noise(lookup, &[x + a.sin(), y, 0.0.into()]),
                            Input::Y,
                        ) * 0.2
                    }
                    _ => a - x * random.f64(),
                };
                pool.push(next.clamp(-3.0, 3.0));
            }
            pool.split_off(pool.len() - 3)
        });
        // A last-bit difference can cross a `floor` or a comparison, at a few pixels.
        compare(&job(program, (35, 17), 1.5), |engine, found, expected| {
            let wrong = found
                .iter()
                .zip(expected)
                .filter(|(found, expected)| !agrees(**found, **expected, 2e-3))
                .count();
            assert!(
                wrong * 100 <= found.len(),
                "seed {seed} on {engine}: {wrong} wrong"
            );
        });
    }
}
