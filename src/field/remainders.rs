//! Finding a hash of whole numbers that needs more bits than a float has.
//!
//! A remainder keeps only the low bits of its dividend, and those are the ones that rounding takes.
//! Bounds on a dividend would be too loose to judge by, so it is calculated at a few pixels.

use std::collections::BTreeMap;

use super::program::apply;
use super::{Binary, Graph, Input, Inputs, NodeId, Op, Scalar, Unary, recorder};

/// Single and double precision hold every whole number up to these.
const MAX_SINGLE: f64 = (1u64 << 24) as f64;
const MAX_DOUBLE: f64 = (1u64 << 53) as f64;
/// A constant factor above this is taken for a hash's, and not for a scale.
const HASH_FACTOR: f64 = 65_536.0;
const PIXELS: u32 = 12;
/// A loop is followed for this many iterations.
const ITERATIONS: usize = 4;

/// A `dividend % divisor` that is being recorded.
#[derive(Clone, Copy)]
pub struct Remainder {
    pub dividend: Scalar,
    pub divisor: Scalar,
}

/// Returns the index of the first remainder that rounding spoils, and the bits that its float has.
pub fn first_inexact_remainder(all: &[Remainder]) -> Option<(usize, u32)> {
    if all.is_empty() {
        return None;
    }
    let operands = all.iter().flat_map(|it| [it.dividend, it.divisor]);
    let fields: Vec<NodeId> = operands.filter_map(Scalar::as_field).collect();
    recorder::with_graph(|graph| {
        let order = needed_with_loops(graph, fields);
        let mut trials = vec![Vec::new(); all.len()];
        for pixel in 0..PIXELS {
            let values = calculate(graph, &order, pixel);
            let value_of = |scalar| match scalar {
                Scalar::Constant(number) => Value::sound(number),
                Scalar::Integer(bits) => Value::sound(bits.into()),
                Scalar::Field(id) => values[id.index()],
            };
            for (trials, remainder) in trials.iter_mut().zip(all) {
                trials.push((
                    value_of(remainder.dividend),
                    value_of(remainder.divisor).number,
                ));
            }
        }
        for (index, trials) in trials.iter().enumerate() {
            let dividend = all[index].dividend.as_field();
            let is_uniform = dividend.is_none_or(|id| !graph.is_varying(id));
            if is_uniform && is_beyond_doubles(trials[0].0.number) {
                return Some((index, f64::MANTISSA_DIGITS));
            }
            // One pixel may be near a pole, where anything is huge.
            let inexact = trials.iter().filter(|(a, b)| a.has_inexact_remainder(*b));
            if inexact.count() > 1 {
                return Some((index, f32::MANTISSA_DIGITS));
            }
        }
        None
    })
}

impl Remainder {
    /// Most remainders of constants need no second look.
    pub fn may_be_inexact(self) -> bool {
        self.dividend.as_constant().is_none_or(is_beyond_doubles)
    }
}

fn is_beyond_doubles(number: f64) -> bool {
    number.is_finite() && number.abs() > MAX_DOUBLE
}

/// A node's value at one pixel, in double precision.
#[derive(Clone, Copy)]
struct Value {
    number: f64,
    /// Whether it is calculated from the position. A loop's counter is not, so it has double precision.
    is_single: bool,
    /// Whether it comes from a hash's arithmetic that passed [`MAX_SINGLE`]. A distance that is merely
    /// huge, as in a branch for rays that hit nothing, does not.
    has_overflowed: bool,
}

impl Value {
    fn sound(number: f64) -> Self {
        Self {
            number,
            is_single: false,
            has_overflowed: false,
        }
    }

    /// `number` is the node's result, and `values` has those of its arguments.
    fn of_node(graph: &Graph, id: NodeId, number: f64, values: &[Self]) -> Self {
        let args = || graph[id].args().iter().map(|arg| values[arg.index()]);
        let is_single = matches!(graph[id].op, Op::Input(Input::X | Input::Y))
            || args().any(|arg| arg.is_single);
        let inherits = args().any(|arg| arg.has_overflowed);
        let has_overflowed = match (graph[id].op, graph[id].args()) {
            (Op::Select, &[condition, yes, no]) => {
                let holds = values[condition.index()].number != 0.0;
                let chosen = if holds { yes } else { no };
                return values[chosen.index()];
            }
            (Op::Binary(Binary::Add | Binary::Sub | Binary::Mul | Binary::Pow), _) => {
                let mut constants = graph[id]
                    .args()
                    .iter()
                    .filter_map(|&arg| graph.constant(arg));
                let has_factor = constants.any(|constant| constant.abs() > HASH_FACTOR);
                let is_term = |arg: Self| {
                    let is_whole = has_factor || arg.number.fract() == 0.0;
                    !arg.is_single || is_whole && arg.number.abs() <= MAX_SINGLE
                };
                inherits || is_single && number.abs() > MAX_SINGLE && args().all(is_term)
            }
            (
                Op::Binary(Binary::Div | Binary::Min | Binary::Max)
                | Op::Unary(Unary::Neg | Unary::Abs | Unary::Floor),
                _,
            ) => inherits,
            _ => false,
        };
        Self {
            number,
            is_single,
            has_overflowed,
        }
    }

    fn has_inexact_remainder(self, divisor: f64) -> bool {
        let (a, b) = (self.number as f32, divisor as f32);
        let exact = self.number - divisor * (self.number / divisor).floor();
        let is_wrong =
            f64::from(a - b * (a / b).floor()) != exact || is_beyond_doubles(self.number);
        self.has_overflowed && self.number.abs() > MAX_SINGLE && is_wrong
    }
}

/// A value that a loop carries needs that whole loop, which comes after it in the graph.
fn needed_with_loops(graph: &Graph, mut roots: Vec<NodeId>) -> Vec<NodeId> {
    let needed = graph.needed_by(&roots);
    if needed
        .iter()
        .any(|&id| matches!(graph[id].op, Op::Carried(..)))
    {
        let loops = graph
            .iter()
            .filter(|(_, node)| matches!(node.op, Op::Loop(_)));
        roots.extend(loops.map(|(id, _)| id));
        return graph.needed_by(&roots);
    }
    needed
}

/// Calculates the nodes of `order` at one of some pixels that are spread over a usual picture.
fn calculate(graph: &Graph, order: &[NodeId], pixel: u32) -> Vec<Value> {
    let aspect = 16.0 / 9.0;
    let inputs = Inputs {
        pixel: [1.0 / 720.0; 2],
        aspect,
        ..Inputs::at(10.0)
    };
    let [x, y] = [0.754_877_7, 0.569_840_3].map(|step| (step * f64::from(pixel + 1)).fract());
    let position = [(x * aspect) as f32, y as f32];
    let unknown = Value::sound(f64::NAN);
    let (mut values, mut carried) = (vec![unknown; graph.len()], BTreeMap::new());
    for _ in 0..=ITERATIONS {
        for &id in order {
            values[id.index()] = match graph.carried_slot(id) {
                Some((of_loop, slot)) => carried
                    .get(&(of_loop.serial, slot))
                    .copied()
                    .unwrap_or(unknown),
                None => {
                    let number = apply(graph, id, &inputs, position, |arg| {
                        values[arg.index()].number
                    });
                    Value::of_node(graph, id, number, &values)
                }
            };
            if let Op::Loop(of_loop) = graph[id].op {
                let operands = graph[id].loop_operands();
                for (slot, (initial, next)) in
                    operands.initial.iter().zip(operands.next).enumerate()
                {
                    let has_started = !values[next.index()].number.is_nan();
                    let source = if has_started { next } else { initial };
                    carried.insert((of_loop.serial, slot), values[source.index()]);
                }
            }
        }
        if carried.is_empty() {
            break;
        }
    }
    values
}
