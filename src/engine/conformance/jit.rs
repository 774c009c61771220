//! Machine code against the interpreter, which it must match in every bit.

use fastrand::Rng;

use super::integers::{ARITHMETIC, COMPARISONS, halves};
use super::operations::{BINARY, UNARY, program_from};
use super::{bits, bundled_jobs, over};
use crate::engine::cpu::Tiering;
use crate::engine::{Cpu, InstructionSet, Job};
use crate::field::basis::Kernel;
use crate::field::{
    Binary, Conversion, Input, Lookup, LoopSite, Op, Precision, Scalar, Unary, repeat,
    with_precision,
};
use crate::picture::Planes;
use crate::script::tests::{generated, job, program};

#[rustfmt::skip]
const SPECIAL: [f32; 18] = [
    0.0, -0.0, 1.0, -1.0, 0.5, 2.0, -3.0, 4.0, 2.5, 63.0, 1e-40, f32::MIN_POSITIVE, 1.7014118e38, 2_147_483_648.0,
    -3e9, f32::INFINITY, f32::NEG_INFINITY, f32::NAN,
];

/// The instruction sets that have a back end. Every recent x86 or ARM processor has one.
fn sets() -> Vec<InstructionSet> {
    let mut sets = InstructionSet::available();
    sets.retain(|set| set.name() == "neon" || set.name().starts_with("avx"));
    sets
}

fn assert_same_bits(label: &str, job: &Job) {
    for set in sets() {
        let [compiled, interpreted] = [Tiering::Compiled, Tiering::Interpreted].map(|tiering| {
            let (mut cpu, mut planes) = (Cpu::new(set, false), Planes::default());
            cpu = cpu.with_tiering(tiering);
            let report = cpu.draw(job, &mut planes).unwrap();
            assert_eq!(cpu.has_machine_code(), tiering == Tiering::Compiled);
            (bits(&planes), report.exhausted_loop)
        });
        assert!(compiled == interpreted, "{label} on {}", set.name());
    }
}

fn rounds(default: u64) -> u64 {
    std::env::var("FBMTUI_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

fn awkward_values() -> Vec<f32> {
    let mut random = Rng::with_seed(1);
    let mut values = SPECIAL.to_vec();
    values.extend((0..12).map(|_| 20.0 * random.f32() - 10.0));
    values.extend((0..12).map(|_| f32::from_bits(random.u32(..))));
    values
}

#[test]
fn every_float_operation_gives_the_same_bits_with_and_without_constants() {
    let values = awkward_values();
    let program = program_from(|x, _| UNARY.map(|op| x.unary(op)).into());
    assert_same_bits("unary", &over(&values, program));
    for op in BINARY.into_iter().chain([Binary::And, Binary::Or]) {
        let program = program_from(|x, y| {
            let constants = SPECIAL.map(|it| Scalar::from(f64::from(it)));
            let others = constants.into_iter().chain([x, y, Input::Time.into()]);
            others
                .flat_map(|it| [x.binary(op, it), it.binary(op, x)])
                .collect()
        });
        assert_same_bits(&format!("{op:?}"), &over(&values, program));
    }
}

#[test]
fn every_integer_operation_gives_the_same_bits_with_and_without_constants() {
    let values = awkward_values();
    for op in ARITHMETIC.into_iter().chain(COMPARISONS) {
        let program = program_from(|x, y| {
            let [a, b] = [x, y].map(|it| it.convert(Conversion::FloatToBits));
            let constants = [0, 1, 7, 32, 1 << 31, u32::MAX].map(Scalar::Integer);
            let others = constants.into_iter().chain([a, b]);
            let results = others.flat_map(|it| [a.integer(op, it), it.integer(op, a)]);
            let as_floats = |it| {
                if COMPARISONS.contains(&op) {
                    vec![it]
                } else {
                    halves(it)
                }
            };
            results.flat_map(as_floats).collect()
        });
        assert_same_bits(&format!("{op:?}"), &over(&values, program));
    }
}

/// Writes graphs in which many values live long, among branches, loops and a little noise.
struct Generator {
    random: Rng,
    pool: Vec<Scalar>,
}

impl Generator {
    fn value(&mut self) -> Scalar {
        let reach = self.random.choice([3, 8, 60]).unwrap();
        self.pool[self
            .random
            .usize(self.pool.len().saturating_sub(reach)..self.pool.len())]
    }

    fn condition(&mut self, depth: u32) -> Scalar {
        match self.random.u8(..if depth > 0 { 6 } else { 2 }) {
            0 | 1 => self.value().less(self.value()),
            2 => self.condition(depth - 1).and(self.condition(depth - 1)),
            3 => self.condition(depth - 1).or(self.condition(depth - 1)),
            4 => self.condition(depth - 1).unary(Unary::Not),
            _ => {
                let [a, b, c] = [(); 3].map(|()| self.condition(depth - 1));
                a.select(b, c)
            }
        }
    }

    /// Returns the last of some new values, which nothing else can read.
    fn block(&mut self, depth: u32) -> Scalar {
        let len = self.pool.len();
        for _ in 0..self.random.u8(2..9) {
            let value = self.step(depth);
            self.pool.push(value);
        }
        let last = self.value() + self.pool[self.pool.len() - 1];
        self.pool.truncate(len);
        last
    }

    fn step(&mut self, depth: u32) -> Scalar {
        let [a, b, c] = [(); 3].map(|()| self.value());
        match self.random.u8(..if depth > 0 { 40 } else { 30 }) {
            0..4 => a.unary(self.random.choice(UNARY).unwrap()).clamp(-9.0, 9.0),
            4..8 => a
                .binary(self.random.choice(BINARY).unwrap(), b)
                .clamp(-9.0, 9.0),
            8..16 => (a * b + c).sin() + a * 0.5,
            16..20 => a - b * self.random.f64(),
            20..23 => self.condition(2),
            23..29 => {
                let others = [a, b, 0.0.into(), 1.0.into()];
                let [b, c, d] = [(); 3].map(|()| self.random.choice(others).unwrap());
                let inner = self.condition(1).select(b, c);
                self.condition(1).select(inner, d) - self.condition(1).select(d, inner) * a
            }
            29 => {
                let lookup = Lookup {
                    kernel: Kernel::Value,
                    axes: 2,
                    tiled: false,
                };
                Scalar::noise(lookup, &[a, b, 0.0.into()])
            }
            30..35 => self
                .condition(2)
                .select(self.block(depth - 1), self.block(0)),
            _ => self.repeat([a, b, c], depth - 1),
        }
    }

    fn repeat(&mut self, [a, b, c]: [Scalar; 3], depth: u32) -> Scalar {
        let (site, len) = (LoopSite(self.random.u32(..)), self.pool.len());
        let results = repeat(site, [a, b, c, Scalar::ZERO], |[a, b, c, count]| {
            self.pool.extend([count, a, b, c]);
            let (leaves, new) = (self.condition(1), self.block(depth));
            let next = [a, b, c].map(|old| {
                let other = self.random.choice([a, b, c, new, new * old]).unwrap();
                self.random
                    .choice([other, leaves.select(old, other)])
                    .unwrap()
            });
            let stays = leaves.logical_not().and(count.less(3.0));
            ([next[0], next[1], next[2], count + 1.0], stays)
        });
        self.pool.truncate(len);
        results[self.random.usize(..4)] + results[self.random.usize(..4)]
    }
}

#[test]
fn random_graphs_with_branches_and_loops_give_the_same_bits() {
    for seed in 0..rounds(300) {
        let program = program_from(|x, y| {
            let mut generator = Generator {
                random: Rng::with_seed(seed),
                pool: vec![Input::Time.into(), 0.7.into(), x * 5.0 - 3.0, y * 2.0 - x],
            };
            with_precision(Precision::Single, || {
                for _ in 0..20 {
                    let value = generator.step(3);
                    generator.pool.push(value);
                }
            });
            generator.pool.split_off(generator.pool.len() - 8)
        });
        assert_same_bits(&format!("seed {seed}"), &job(program, (27, 11), 1.5));
    }
}

#[test]
fn generated_scripts_give_the_same_bits() {
    let values: Vec<f32> = (0..45u8).map(|it| f32::from(it / 5 % 8)).collect();
    for seed in 0..rounds(25) {
        let script = format!("let u = x; let v = y; {}", generated::program(seed));
        assert_same_bits(&format!("seed {seed}"), &over(&values, program(&script)));
    }
}

#[test]
fn every_bundled_scene_gives_the_same_bits() {
    for (name, job) in bundled_jobs() {
        assert_same_bits(name, &job);
    }
}

#[test]
fn values_that_lie_far_apart_in_memory_are_reached() {
    let program = program_from(|x, y| (0..400).map(|k| x * f64::from(k) + y).collect());
    assert_same_bits("many outputs", &job(program, (40, 20), 0.0));
}

#[test]
fn a_loop_reads_its_uniform_values_from_the_table() {
    let program = program(
        "let t = x; for i in 0..500 { t += sin(i * 1e5 + time) + 0.1; if t > 9 * y { break; } } t",
    );
    assert!(program.graph.iter().any(|(_, node)| node.op == Op::Table));
    assert_same_bits("a table", &job(program, (40, 20), 1.5));
}

#[test]
fn an_index_far_outside_the_table_reads_an_entry_of_it() {
    let program = program_from(|x, _| vec![Scalar::recorded(Op::Table, &[x]) + 1.0]);
    for index in [-1.0, -1e9, 1.0, 1e9, 1e30, f32::NEG_INFINITY, f32::NAN] {
        for set in sets() {
            let mut cpu = Cpu::new(set, false).with_tiering(Tiering::Compiled);
            let mut planes = Planes::default();
            cpu.draw(&over(&[index], program.clone()), &mut planes)
                .unwrap();
            assert_eq!(planes.planes, [[1.0]], "{index} on {}", set.name());
        }
    }
}

#[test]
fn the_loop_in_which_a_pixel_runs_out_of_iterations_is_the_one_reported() {
    for (endless, expected) in [("outer", 1), ("inner", 2)] {
        let program = program_from(|x, _| {
            let [count] = repeat(LoopSite(1), [x], |[count]| {
                let inner = repeat(LoopSite(2), [count], |[it]| {
                    (
                        [it + 1.0],
                        it.less(if endless == "inner" { 1e9 } else { -1.0 }),
                    )
                });
                (inner, count.less(1e9))
            });
            repeat(LoopSite(0), [count], |[it]| ([it * 2.0], it.less(0.0))).into()
        });
        let job = job(program, (3, 3), 0.0);
        assert_same_bits(endless, &job);
        let report = Cpu::default().draw(&job, &mut Planes::default()).unwrap();
        assert_eq!(report.exhausted_loop, Some(LoopSite(expected)));
    }
}

#[test]
fn a_program_is_compiled_once_it_has_drawn_enough() {
    for set in sets() {
        let (mut cpu, mut planes) = (Cpu::new(set, false), Planes::default());
        let small = job(program("sin(x) * y"), (100, 60), 0.0);
        let has_compiled = [(); 3].map(|()| {
            cpu.draw(&small, &mut planes).unwrap();
            cpu.has_machine_code()
        });
        assert_eq!(has_compiled, [false, false, true], "{}", set.name());
    }
}

#[test]
fn a_cancelled_draw_leaves_the_compiling_to_the_next() {
    for set in sets() {
        let mut cpu = Cpu::new(set, false).with_tiering(Tiering::Compiled);
        let (mut job, mut planes) = (job(program("sin(x) * y"), (9, 9), 0.0), Planes::default());
        job.cancel.cancel();
        assert!(cpu.draw(&job, &mut planes).is_err() && !cpu.has_machine_code());
        job.cancel = Default::default();
        assert!(cpu.draw(&job, &mut planes).is_ok() && cpu.has_machine_code());
    }
}
