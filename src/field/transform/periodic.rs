//! Making any program repeat in time.
//!
//! The program is run twice, one period apart, and fades from the later run to the earlier, so that
//! it ends where it began. Blending each noise lookup, and not the finished pictures, makes shapes
//! change instead of showing twice.

use std::f64::consts::{FRAC_PI_2, TAU};

use rustc_hash::FxHashMap;

use crate::field::basis::Kernel;
use crate::field::{
    Input, Inputs, LoopId, NodeId, Op, Program, Reference, Scalar, Unary, record, recorder,
};

/// The new program's time runs from `inputs.time` for `period`. `positions` is a sample of the
/// picture's positions. Gives `None` if the graph grows too large.
pub fn make_periodic(
    program: &Program,
    inputs: Inputs,
    period: f64,
    positions: &[[f32; 2]],
) -> Option<Program> {
    let program = &program.without_table();
    let source = &program.graph;
    // Two runs of a loop iterate separately, so their lookups cannot be blended.
    let runs = Runs {
        program,
        inputs,
        period,
        positions,
    };
    let (blends, cycles) = if source.has_loops() {
        Default::default()
    } else {
        (runs.blends(), runs.whole_cycles())
    };
    let (outputs, graph) = record(|| {
        recorder::with_graph(|graph| graph.images.clone_from(&source.images));
        let time = Scalar::from(Input::Time);
        let progress = (time - inputs.time) / period;
        // For each node: its value in the later run and in the earlier; and its own copies, unblended.
        let (mut values, mut copies): (Vec<[Scalar; 2]>, Vec<[Scalar; 2]>) = Default::default();
        let mut weights: FxHashMap<NodeId, [Scalar; 2]> = FxHashMap::default();
        let mut loops: FxHashMap<(LoopId, usize), LoopId> = FxHashMap::default();
        for (id, node) in source.iter() {
            let constant = source
                .constant(id)
                .map(|value| Scalar::Field(Scalar::constant(source.type_of(id), value).node()));
            let is_derivative = matches!(node.op, Op::Gradient(_));
            let pair = [0, 1].map(|run| {
                let mut op = node.op;
                if let Op::Carried(loop_id, ..) | Op::Loop(loop_id) = &mut op {
                    *loop_id = *loops
                        .entry((*loop_id, run))
                        .or_insert_with(|| recorder::copy_of_loop(*loop_id));
                }
                let args: Vec<Scalar> = node
                    .args()
                    .iter()
                    .map(|arg| if is_derivative { &copies } else { &values }[arg.index()][run])
                    .collect();
                constant.unwrap_or_else(|| {
                    if (op, run) == (Op::Input(Input::Time), 0) {
                        time + period
                    } else {
                        Scalar::recorded(op, &args)
                    }
                })
            });
            let lookup = if is_derivative { node.args()[0] } else { id };
            copies.push(pair);
            values.push(match blends.get(&lookup).filter(|_| pair[0] != pair[1]) {
                Some(blend) => {
                    let [later, earlier] = *weights
                        .entry(lookup)
                        .or_insert_with(|| blend.weights(progress));
                    let mean = if is_derivative { 0.0 } else { blend.mean };
                    let blended = (pair[0] - mean) * later + (pair[1] - mean) * earlier + mean;
                    [if is_derivative {
                        blended
                    } else {
                        blended.clamp(blend.range[0], blend.range[1])
                    }; 2]
                }
                None => match (cycles.get(&id), node.op) {
                    (Some(&cycles), Op::Unary(wave)) if pair[0] != pair[1] => {
                        let [later, earlier] = values[node.args()[0].index()];
                        [later.mix(earlier + TAU * cycles, progress).unary(wave); 2]
                    }
                    _ => pair,
                },
            });
        }
        let faded = |id: &NodeId| match values[id.index()] {
            [later, earlier] if later == earlier => later,
            // Unlike `mix`, this leaves a pixel exactly as it is where the two runs agree.
            [later, earlier] => later + (earlier - later) * progress,
        };
        let outputs: Vec<NodeId> = program.outputs.iter().map(|id| faded(id).node()).collect();
        recorder::check_limits().ok().map(|()| outputs)
    });
    Some(Program::new(&graph, &outputs?))
}

struct Blend {
    mean: f64,
    range: [f64; 2],
    /// The angle between the two runs' values, as vectors. It is a right angle if they are unrelated.
    angle: f64,
}

impl Blend {
    /// Spherical interpolation keeps the contrast, and an even pace.
    fn weights(&self, progress: Scalar) -> [Scalar; 2] {
        [1.0 - progress, progress].map(|part| (part * self.angle).sin() / self.angle.sin())
    }
}

struct Runs<'a> {
    program: &'a Program,
    inputs: Inputs,
    period: f64,
    positions: &'a [[f32; 2]],
}

impl Runs<'_> {
    /// The nodes that change with time without a jump. A jump such as that of `mod(time, TAU)` may be undone
    /// further on, but not once it has been blended.
    fn continuous_nodes(&self) -> impl Iterator<Item = (NodeId, &crate::field::Node)> {
        let graph = &self.program.graph;
        let moments = [0.0, 0.3, 0.7, 1.1, 1.6, 2.0].map(|periods| {
            self.program.uniforms(&Inputs {
                time: self.inputs.time + periods * self.period,
                ..self.inputs
            })
        });
        let mut jumps: Vec<bool> = Vec::new();
        for (id, node) in graph.iter() {
            let steps = node.op == Op::Unary(Unary::Floor)
                && moments
                    .iter()
                    .any(|values| values[id.index()] != moments[0][id.index()]);
            jumps.push(steps || node.args().iter().any(|arg| jumps[arg.index()]));
        }
        graph
            .iter()
            .filter(move |(id, _)| graph.dependencies(*id).time && !jumps[id.index()])
    }

    /// The value of each node at each position, half-way through the earlier run and the later.
    fn sample(&self, nodes: impl Iterator<Item = NodeId>) -> [Vec<Vec<f32>>; 2] {
        let sampled = Program::new(&self.program.graph, &nodes.collect::<Vec<_>>());
        [0.5, 1.5].map(|periods| {
            let mut reference = Reference::new(
                &sampled,
                Inputs {
                    time: self.inputs.time + periods * self.period,
                    ..self.inputs
                },
            );
            self.positions
                .iter()
                .map(|&position| reference.at(position))
                .collect()
        })
    }

    /// Two waves far out of step would cancel, so such a wave is made to take a whole number of cycles.
    fn whole_cycles(&self) -> FxHashMap<NodeId, f64> {
        let waves: Vec<(NodeId, NodeId)> = self
            .continuous_nodes()
            .filter(|(_, node)| matches!(node.op, Op::Unary(op) if op.is_wave()))
            .map(|(id, node)| (id, node.args()[0]))
            .collect();
        let [earlier, later] = self.sample(waves.iter().map(|(_, angle)| *angle));
        let cycles = |(index, &(id, _)): (usize, &(NodeId, NodeId))| {
            let advance = earlier
                .iter()
                .zip(&later)
                .map(|(a, b)| f64::from(b[index] - a[index]))
                .sum::<f64>()
                / earlier.len() as f64;
            (advance.abs() > FRAC_PI_2)
                .then(|| (id, (advance.abs() / TAU).round().max(1.0).copysign(advance)))
        };
        waves.iter().enumerate().filter_map(cycles).collect()
    }

    /// How to blend each lookup that changes with time and can be blended.
    fn blends(&self) -> FxHashMap<NodeId, Blend> {
        let lookups: Vec<(NodeId, Kernel, f64)> = self
            .continuous_nodes()
            .filter_map(|(id, node)| match node.op {
                Op::Noise(lookup) => Some((id, lookup.kernel, lookup.mean()?)),
                _ => None,
            })
            .collect();
        let [earlier, later] = self.sample(lookups.iter().map(|(id, ..)| *id));
        let blend = |(index, &(id, kernel, mean)): (usize, &(NodeId, Kernel, f64))| {
            let pairs = earlier
                .iter()
                .zip(&later)
                .map(|(a, b)| [a[index], b[index]].map(|value| f64::from(value) - mean));
            let (product, squares) = pairs.fold((0.0, 0.0), |(product, squares), [a, b]| {
                (product + 2.0 * a * b, squares + a * a + b * b)
            });
            let correlation = if squares > 0.0 {
                (product / squares).clamp(0.0, 0.9999)
            } else {
                0.0
            };
            let range = match kernel {
                Kernel::Perlin | Kernel::RotatedPerlin | Kernel::Simplex => [-1.0, 1.0],
                Kernel::Cells(..) => [0.0, 2.0],
                _ => [0.0, 1.0],
            };
            (
                id,
                Blend {
                    mean,
                    range,
                    angle: correlation.acos(),
                },
            )
        };
        lookups.iter().enumerate().map(blend).collect()
    }
}
