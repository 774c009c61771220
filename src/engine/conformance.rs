//! One suite for every engine: each instruction set here, and wgpu, against the reference.

use std::io::Write;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::gpu::{Gpu, GpuThread, Shader};
use super::*;
use crate::document::bundled;
use crate::field::basis::{Feature, Kernel, Metric};
use crate::field::{
    Binary, Input, Inputs, Lookup, Program, Reference, Scalar, Unary, derivative, record,
};
use crate::picture::{Grid, Planes, Size};
use crate::script::tests::{generated, job, on_cpu, program, scene};
use crate::system::{Cancel, Cancelled};

/// Without an adapter, says so past the test harness's capture, or fails if one is required.
pub fn start_gpu() -> Option<Gpu> {
    let gpu = Gpu::start();
    if let Err(error) = &gpu {
        assert!(std::env::var_os("FBMTUI_REQUIRE_GPU").is_none(), "{error}");
        writeln!(
            std::io::stderr(),
            "SKIPPED the wgpu part of {}: {error}",
            std::thread::current().name().unwrap_or("a test")
        )
        .unwrap();
    }
    gpu.ok()
}

/// Drivers are not all safe to start from several threads at once.
pub fn gpu_turn() -> MutexGuard<'static, ()> {
    static TURN: LazyLock<Mutex<()>> = LazyLock::new(Mutex::default);
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn engine_on(gpu: Gpu, choice: Choice) -> Engine {
    Engine::with_gpu(choice, GpuThread::opening(|| Ok(gpu), Duration::MAX))
}

fn drawn(engine: &mut Engine, job: &Job) -> Result<Planes, DrawError> {
    let (side, mut planes) = (engine.side_when_ready(job)?, Planes::default());
    engine.draw(side, job, &mut planes).map(|_| planes)
}

pub struct Engines(
    pub Vec<(&'static str, Engine)>,
    #[expect(dead_code, reason = "held to keep the turn")] MutexGuard<'static, ()>,
);

impl Engines {
    pub fn all() -> Self {
        let turn = gpu_turn();
        let cpu =
            |set: InstructionSet| (set.name(), Engine::start(Choice::Cpu, Cpu::new(set, true)));
        let cpus = InstructionSet::available().into_iter().map(cpu);
        Self(
            cpus.chain(start_gpu().map(|gpu| ("wgpu", engine_on(gpu, Choice::Gpu))))
                .collect(),
            turn,
        )
    }

    /// Calls `judge` with each engine's name, its values, and the reference's.
    fn compare(&mut self, job: &Job, judge: impl Fn(&str, &[f32], &[f32])) {
        let places = job
            .grid
            .ys
            .iter()
            .flat_map(|&y| job.grid.xs.iter().map(move |&x| [x, y]));
        // The reference has no buffers; their reads are tested with the simulations.
        let expected: Vec<f32> = if job.program.varies().buffers {
            on_cpu(job).planes.concat()
        } else {
            let mut reference = Reference::new(&job.program, job.inputs);
            let points: Vec<Vec<f32>> = places.map(|place| reference.at(place)).collect();
            (0..job.program.outputs.len())
                .flat_map(|channel| points.iter().map(move |point| point[channel]))
                .collect()
        };
        for (name, engine) in &mut self.0 {
            let planes = drawn(engine, job).unwrap();
            assert_eq!(planes.planes.concat().len(), expected.len());
            judge(name, &planes.planes.concat(), &expected);
        }
    }

    fn assert_agree(&mut self, label: &str, job: &Job, tolerance: f32) {
        self.compare(job, |engine, found, expected| {
            let (width, area) = (job.grid.xs.len(), job.grid.size().area());
            let wrong: Vec<String> = (0..found.len())
                .filter(|&at| !agrees(found[at], expected[at], tolerance))
                .map(|at| {
                    format!(
                        "({:?}, {:?}) gave {}, not {}",
                        job.grid.xs[at % width],
                        job.grid.ys[at % area / width],
                        found[at],
                        expected[at]
                    )
                })
                .collect();
            assert!(
                wrong.is_empty(),
                "{label} on {engine}, {} wrong: {:#?}",
                wrong.len(),
                &wrong[..wrong.len().min(12)]
            );
        });
    }
}

fn agrees(found: f32, expected: f32, tolerance: f32) -> bool {
    found == expected
        || found.is_nan() && expected.is_nan()
        || (found - expected).abs() <= tolerance * expected.abs().clamp(1.0, f32::MAX)
}

fn built(build: impl FnOnce(Scalar, Scalar) -> Vec<Scalar>) -> Arc<Program> {
    let (outputs, graph) = record(|| {
        build(Input::X.into(), Input::Y.into())
            .into_iter()
            .map(Scalar::node)
            .collect::<Vec<_>>()
    });
    Arc::new(Program::new(&graph, &outputs))
}

fn over(values: &[f32], program: Arc<Program>) -> Job {
    let grid = Grid {
        xs: values.into(),
        ys: values.into(),
    };
    Job {
        program,
        inputs: Inputs::at(1.5, 1.0, None),
        grid,
        buffers: Vec::new(),
        cancel: Cancel::default(),
    }
}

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
const UNARY: [Unary; 9] = [
    Unary::Not,
    Unary::Neg,
    Unary::Abs,
    Unary::Floor,
    Unary::Sqrt,
    Unary::Sin,
    Unary::Cos,
    Unary::Exp,
    Unary::Log,
];
const BINARY: [Binary; 11] = {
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

#[test]
fn every_operation_gives_the_references_result() {
    let mut engines = Engines::all();
    let values = [&ORDINARY[..], &AWKWARD].concat();
    for op in UNARY {
        // A float of this size has no phase left to take the sine of.
        let has_phase = |value: &f32| {
            !matches!(op, Unary::Sin | Unary::Cos) || !value.is_finite() || value.abs() < 1e6
        };
        let values: Vec<f32> = values.iter().copied().filter(has_phase).collect();
        engines.assert_agree(
            &format!("{op:?}"),
            &over(&values, built(|x, _| vec![x.unary(op)])),
            2e-5,
        );
    }
    for op in BINARY {
        engines.assert_agree(
            &format!("{op:?}"),
            &over(
                &values,
                built(|x, y| {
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
    engines.assert_agree(
        "select",
        &over(
            &values,
            built(|x, y| vec![x.select(y, 7.0), x * y + x, x.round()]),
        ),
        1e-6,
    );
    engines.assert_agree(
        "a ramp",
        &over(&values, program("x.palette([\"red\", \"teal\"])")),
        1e-3,
    );
    engines.assert_agree(
        "composites",
        &over(
            &ORDINARY,
            built(|x, y| {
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
fn every_kernel_and_slope_gives_the_references_result() {
    use Kernel::*;
    let mut engines = Engines::all();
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
        TurnedPerlin,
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
                TurnedPerlin => axes == 2,
                Simplex => !tiled || axes == 3,
                Random => !tiled,
                Cellular => axes < 4,
                Cells(..) => (axes, tiled) == (2, true) || (axes, tiled) == (3, false),
                _ => true,
            };
            if !exists {
                continue;
            }
            let program = built(|x, y| {
                let noise = |seed: f64| {
                    let periods = [3.0, 0.0, 5.0, 2.0].map(Scalar::Plain);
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
            engines.assert_agree(
                &format!("{kernel:?} {axes} {tiled}"),
                &over(&values, program),
                1e-3,
            );
        }
    }
}

#[test]
fn random_control_flow_gives_what_rhai_gives_one_pixel_at_a_time() {
    let mut engines = Engines::all();
    let values: Vec<f32> = (0..8u8).map(f32::from).collect();
    let mut shaders = 0;
    for seed in 0..60 {
        let script = generated::program(seed);
        let expected =
            generated::on_plain_rhai(&script, (0..64).map(|pixel| [pixel % 8, pixel / 8]));
        let job = over(&values, program(&format!("let u = x; let v = y; {script}")));
        // Compiling a shader takes longer than all the rest.
        let as_shader = shaders < 12 && job.program.graph.has_loops() && job.program.size() < 1000;
        shaders += usize::from(as_shader);
        for (name, engine) in engines
            .0
            .iter_mut()
            .filter(|(name, _)| *name != "wgpu" || as_shader)
        {
            assert_eq!(
                drawn(engine, &job).unwrap().planes[0],
                expected,
                "{name}, seed {seed}: {script}"
            );
        }
    }
    assert_eq!(shaders, 12);
}

#[test]
fn an_endless_loop_ends_alike_on_every_engine_and_is_reported() {
    let job = job(
        program("let n = 0; while x > 0.5 || n < 3 { n += 1; } n"),
        (2, 1),
        0.0,
    );
    for (name, engine) in &mut Engines::all().0 {
        let (side, mut planes) = (engine.side_when_ready(&job).unwrap(), Planes::default());
        let drawn = engine.draw(side, &job, &mut planes).unwrap();
        assert_eq!(
            (drawn.ran_out.is_some(), planes.planes.concat()),
            (true, vec![3.0, 16384.0]),
            "{name}"
        );
    }
}

#[test]
fn whole_powers_remainders_and_far_noise_agree() {
    let mut engines = Engines::all();
    engines.assert_agree(
        "a pattern",
        &job(
            program("let c = floor(pos * 32); mod(c.x ** 2 + c.y ** 2, 2) + mod(c.x * 7, 7)"),
            (64, 64),
            0.0,
        ),
        0.0,
    );
    for script in [
        "fbm(pos * 3, #{ octaves: 16, lacunarity: 4, gain: 1 })",
        "noise(pos + 3e9)",
    ] {
        engines.assert_agree(script, &job(program(script), (16, 16), 0.0), 1e-3);
    }
}

#[test]
fn random_graphs_give_the_references_result() {
    let mut engines = Engines::all();
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let program = built(|x, y| {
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
        engines.compare(&job(program, (35, 17), 1.5), |engine, found, expected| {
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

#[test]
fn every_bundled_scene_agrees_within_two_levels() {
    let mut engines = Engines::all();
    for bundled in bundled::ALL {
        let scene = scene(bundled.text);
        let curves: Vec<_> = scene.curves().into_iter().map(|(_, node)| node).collect();
        let program = scene
            .picture
            .clone()
            .unwrap_or_else(|| scene.program(&curves));
        let time = if scene.buffers.is_empty() { 3.7 } else { 0.2 };
        let (mut still, cpu) = (
            Still::plain(
                program,
                Size {
                    width: 80,
                    height: 45,
                },
                time,
            ),
            &mut engines.0[0].1,
        );
        Simulation::default()
            .bring(&mut still, &scene.buffers, (cpu, Side::Cpu))
            .unwrap();
        for job in still.whole().with_steps().map(|job| job.thinned(80, 45)) {
            let area = job.grid.size().area();
            engines.compare(&job, |engine, found, expected| {
                let is_off = |at: usize| {
                    (found[at].clamp(0.0, 1.0) - expected[at].clamp(0.0, 1.0)).abs() > 2.0 / 255.0
                        || found[at].is_nan()
                };
                let wrong = (0..area)
                    .filter(|pixel| (*pixel..found.len()).step_by(area).any(is_off))
                    .count();
                assert!(
                    wrong <= 3,
                    "{} on {engine}: {wrong} of {area} pixels",
                    bundled.name
                );
            });
        }
    }
}

#[test]
fn numbers_are_no_part_of_a_shaders_text() {
    let source = |gain: f64, a: f64, b: f64| {
        let script = format!(
            "param(\"gain\", {gain}); select(gain > 0.4, fbm(pos * {a} + {b}) ** {a}, x * {b}) * {b}"
        );
        Shader::new(&program(&script)).unwrap().source
    };
    for (gain, a, b) in [(0.0, 1.0, 0.0), (1.0, 2.0, 2.0), (0.5, 0.5, 1.0)] {
        assert_eq!(source(gain, a, b), source(0.37, 3.3, 4.4));
    }
}

#[test]
fn remembering_steady_work_changes_no_pixel() {
    let mut remembering = Cpu::default().with_memory();
    for script in [
        bundled::find("clouds").unwrap().text,
        "let f = perlin(uv * 3); f.gradient().x * time + f * mouse.x",
    ] {
        let program = program(script);
        for (size, time) in [
            ((300, 90), 0.0),
            ((300, 90), 5.0),
            ((90, 300), 5.0),
            ((90, 300), 6.0),
        ] {
            let (job, mut planes) = (job(program.clone(), size, time), Planes::default());
            remembering.draw(&job, &mut planes).unwrap();
            let (found, expected) = (planes.planes.concat(), on_cpu(&job).planes.concat());
            assert_eq!(found.len(), size.0 * size.1 * program.outputs.len());
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a - b).abs() < 1e-4)
            );
        }
    }
}

#[test]
fn the_cpu_engine_draws_until_wgpu_is_ready_and_for_a_graph_too_large() {
    let _turn = gpu_turn();
    let Some(gpu) = start_gpu() else { return };
    let mut engine = engine_on(gpu, Choice::Auto);
    let [small, same_shape, huge] = [
        "fbm(pos * 2)",
        "fbm(pos * 3)",
        "let f = x; for i in 0..300 { f = fbm(pos + f); } f",
    ]
    .map(|text| job(program(text), (20, 10), 0.0));
    assert_eq!(engine.side_now(&small), Ok(Side::Cpu));
    let deadline = Instant::now() + Duration::from_secs(60);
    while engine.side_now(&small) == Ok(Side::Cpu) {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert_eq!(engine.side_now(&same_shape), Ok(Side::Gpu));
    assert_eq!(
        (engine.side_now(&huge), engine.gpu_is_coming()),
        (Ok(Side::Cpu), false)
    );
    assert_eq!(engine.take_setbacks(), [DrawError::TooLarge]);
}

#[test]
fn a_device_lost_between_bands_hands_over_to_the_cpu_engine_or_is_an_error() {
    let _turn = gpu_turn();
    let job = job(program("fbm()"), (20, 10), 0.0);
    for choice in [Choice::Auto, Choice::Gpu] {
        let Some(gpu) = start_gpu() else { return };
        let device = gpu.handles().0.clone();
        let mut engine = engine_on(gpu, choice);
        assert_eq!(engine.side_when_ready(&job), Ok(Side::Gpu));
        device.destroy();
        let mut planes = Planes::default();
        match (choice, engine.draw(Side::Gpu, &job, &mut planes)) {
            (Choice::Auto, Ok(_)) => {
                assert_eq!(
                    (planes, &engine.describe(Side::Gpu)[..3]),
                    (on_cpu(&job), "cpu")
                )
            }
            (Choice::Gpu, Err(DrawError::Failed(_))) => {}
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_driver_that_panics_or_never_answers_hands_over_or_is_an_error() {
    type Open = fn() -> Result<Gpu, DrawError>;
    let silent: Open = || loop {
        std::thread::park()
    };
    let broken: Open = || std::panic::resume_unwind(Box::new(()));
    let job = job(program("fbm()"), (20, 10), 0.0);
    for (open, limit, expected) in [
        (silent, Duration::ZERO, "stopped answering"),
        (broken, Duration::MAX, "broke down"),
    ] {
        let engine = |choice| Engine::with_gpu(choice, GpuThread::opening(open, limit));
        assert_eq!(drawn(&mut engine(Choice::Auto), &job), Ok(on_cpu(&job)));
        assert!(
            drawn(&mut engine(Choice::Gpu), &job)
                .unwrap_err()
                .to_string()
                .contains(expected)
        );
    }
}

#[test]
fn a_cancelled_draw_says_so_and_leaves_the_engine_working() {
    let mut engines = Engines::all();
    let [cancelled, wanted] = [(); 2].map(|()| job(program("fbm()"), (20, 10), 0.0));
    cancelled.cancel.cancel();
    for (name, engine) in &mut engines.0 {
        assert_eq!(drawn(engine, &cancelled), Err(Cancelled.into()), "{name}");
    }
    engines.assert_agree("after a cancelled draw", &wanted, 1e-4);
}

/// A few pixels of a row take none of the short cuts that a block running down the picture does.
#[test]
fn how_a_picture_is_cut_up_changes_no_bit() {
    let places = [
        "pos * 2",
        "vec3(pos * 3 - 1, time)",
        "rotate(pos, 1) + noise(pos)",
        "vec3(pos.yx, x)",
        "vec4(pos, time, 1)",
    ];
    for (place, basis) in places
        .iter()
        .flat_map(|place| ["value", "perlin", "simplex"].map(|basis| (place, basis)))
    {
        let script = format!(
            "let f = fbm({place}, #{{ noise: \"{basis}\", octaves: 7 }}); vec3(f + eroded(pos), if f > 0.3 {{ fbm(pos) }} else {{ 0 }}, perlin({place}).gradient().x)"
        );
        let whole = job(program(&script), (141, 203), 1.5);
        for set in InstructionSet::available() {
            let (mut cpu, mut at_once, mut by_rows, mut row) = (
                Cpu::new(set, true),
                Planes::default(),
                Planes::default(),
                Planes::default(),
            );
            cpu.draw(&whole, &mut at_once).unwrap();
            for &y in &whole.grid.ys {
                let grid = Grid {
                    xs: whole.grid.xs[..12].into(),
                    ys: vec![y],
                };
                cpu.draw(
                    &Job {
                        grid,
                        ..whole.clone()
                    },
                    &mut row,
                )
                .unwrap();
                by_rows.append(&row);
            }
            let left_edge = |plane: &Vec<f32>| {
                plane
                    .chunks(141)
                    .flat_map(|row| &row[..12])
                    .copied()
                    .collect::<Vec<f32>>()
            };
            assert!(
                at_once.planes.iter().map(left_edge).eq(by_rows.planes),
                "{script} on {}",
                set.name()
            );
        }
    }
}
