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

/// Its time runs from `inputs.time` for `period`. `places` is a sample of the picture's positions.
pub fn make_periodic(
    program: &Program,
    inputs: Inputs,
    period: f64,
    places: &[[f32; 2]],
) -> Option<Program> {
    let source = &program.graph;
    // Two runs of a loop take their own turns, so their lookups never meet.
    let runs = Runs {
        program,
        inputs,
        period,
        places,
    };
    let (blends, turns) = if source.has_loops() {
        Default::default()
    } else {
        (runs.blends(), runs.whole_turns())
    };
    let (outputs, graph) = record(|| {
        let time = Scalar::from(Input::Time);
        let share = (time - inputs.time) / period;
        // For each node: its value in the later run and in the earlier; and its own copies, unblended.
        let (mut values, mut copies): (Vec<[Scalar; 2]>, Vec<[Scalar; 2]>) = Default::default();
        let mut weights: FxHashMap<NodeId, [Scalar; 2]> = FxHashMap::default();
        let mut loops: FxHashMap<(LoopId, usize), LoopId> = FxHashMap::default();
        for (id, node) in source.iter() {
            let constant = source
                .constant(id)
                .map(|value| Scalar::Field(Scalar::Constant(value).node()));
            let is_slope = matches!(node.op, Op::Slope(_));
            let pair = [0, 1].map(|run| {
                let mut op = node.op;
                if let Op::Carried(whole, _) | Op::Loop(whole) = &mut op {
                    *whole = *loops
                        .entry((*whole, run))
                        .or_insert_with(|| recorder::new_loop(whole.site));
                }
                let args: Vec<Scalar> = node
                    .args()
                    .iter()
                    .map(|arg| if is_slope { &copies } else { &values }[arg.index()][run])
                    .collect();
                constant.unwrap_or_else(|| {
                    if (op, run) == (Op::Input(Input::Time), 0) {
                        time + period
                    } else {
                        Scalar::recorded(op, &args)
                    }
                })
            });
            let lookup = if is_slope { node.args()[0] } else { id };
            copies.push(pair);
            values.push(match blends.get(&lookup).filter(|_| pair[0] != pair[1]) {
                Some(blend) => {
                    let [later, earlier] = *weights
                        .entry(lookup)
                        .or_insert_with(|| blend.weights(share));
                    let mean = if is_slope { 0.0 } else { blend.mean };
                    let blended = (pair[0] - mean) * later + (pair[1] - mean) * earlier + mean;
                    [if is_slope {
                        blended
                    } else {
                        blended.clamp(blend.range[0], blend.range[1])
                    }; 2]
                }
                None => match (turns.get(&id), node.op) {
                    (Some(&turns), Op::Unary(wave)) if pair[0] != pair[1] => {
                        let [later, earlier] = values[node.args()[0].index()];
                        [later.mix(earlier + TAU * turns, share).unary(wave); 2]
                    }
                    _ => pair,
                },
            });
        }
        let faded = |id: &NodeId| match values[id.index()] {
            [later, earlier] if later == earlier => later,
            // Unlike `mix`, this leaves a pixel exactly as it is where the two runs agree.
            [later, earlier] => later + (earlier - later) * share,
        };
        let outputs: Vec<NodeId> = program.outputs.iter().map(|id| faded(id).node()).collect();
        recorder::check_limits().ok().map(|()| outputs)
    });
    Some(Program::new(&graph, &outputs?))
}

struct Blend {
    mean: f64,
    range: [f64; 2],
    /// Between the two runs' values, as vectors: a right angle if they are unrelated.
    angle: f64,
}

impl Blend {
    /// Turning from one to the other keeps the contrast, and an even pace.
    fn weights(&self, share: Scalar) -> [Scalar; 2] {
        [1.0 - share, share].map(|part| (part * self.angle).sin() / self.angle.sin())
    }
}

struct Runs<'a> {
    program: &'a Program,
    inputs: Inputs,
    period: f64,
    places: &'a [[f32; 2]],
}

impl Runs<'_> {
    /// The nodes that move without a jump. A jump such as that of `mod(time, TAU)` may be undone
    /// further on, but not once it has been blended.
    fn moving(&self) -> impl Iterator<Item = (NodeId, &crate::field::Node)> {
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

    /// Half-way through the earlier run and the later: at each place, the value of each node.
    fn sample(&self, nodes: impl Iterator<Item = NodeId>) -> [Vec<Vec<f32>>; 2] {
        let probe = Program::new(&self.program.graph, &nodes.collect::<Vec<_>>());
        [0.5, 1.5].map(|periods| {
            let mut reference = Reference::new(
                &probe,
                Inputs {
                    time: self.inputs.time + periods * self.period,
                    ..self.inputs
                },
            );
            self.places
                .iter()
                .map(|&place| reference.at(place))
                .collect()
        })
    }

    /// Two waves far out of step would cancel, so such a wave is made to take a whole number of turns.
    fn whole_turns(&self) -> FxHashMap<NodeId, f64> {
        let waves: Vec<(NodeId, NodeId)> = self
            .moving()
            .filter(|(_, node)| matches!(node.op, Op::Unary(Unary::Sin | Unary::Cos)))
            .map(|(id, node)| (id, node.args()[0]))
            .collect();
        let [earlier, later] = self.sample(waves.iter().map(|(_, angle)| *angle));
        let turns = |(index, &(id, _)): (usize, &(NodeId, NodeId))| {
            let advance = earlier
                .iter()
                .zip(&later)
                .map(|(a, b)| f64::from(b[index] - a[index]))
                .sum::<f64>()
                / earlier.len() as f64;
            (advance.abs() > FRAC_PI_2)
                .then(|| (id, (advance.abs() / TAU).round().max(1.0).copysign(advance)))
        };
        waves.iter().enumerate().filter_map(turns).collect()
    }

    /// For each lookup that moves and can be blended.
    fn blends(&self) -> FxHashMap<NodeId, Blend> {
        let lookups: Vec<(NodeId, Kernel, f64)> = self
            .moving()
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
            let likeness = if squares > 0.0 {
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
                    angle: likeness.acos(),
                },
            )
        };
        lookups.iter().enumerate().map(blend).collect()
    }
}
