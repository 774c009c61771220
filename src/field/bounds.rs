//! Bounds that a field keeps to at every position and time, found by interval arithmetic.

use rustc_hash::FxHashMap;

use super::basis::Kernel;
use super::{Binary, Graph, LoopId, NodeId, Op, Scalar, Unary, Vector, recorder};

/// After this many passes over loops whose bounds still grow, nothing is known.
const MAX_PASSES: usize = 8;

/// The values lie from `low` to `high`, or are NaN where that is allowed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    low: f64,
    high: f64,
    may_be_nan: bool,
}

impl Bounds {
    const ANY_NUMBER: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    const UNKNOWN: Self = Self::ANY_NUMBER.or_nan(true);
    const NAN: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY).or_nan(true);

    pub fn is_always_nan(self) -> bool {
        self.low > self.high
    }

    pub fn is_never_above(self, limit: f64) -> bool {
        self.high <= limit
    }

    pub fn is_always_at_least(self, limit: f64) -> bool {
        self.low >= limit && !self.may_be_nan
    }

    const fn new(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            may_be_nan: false,
        }
    }

    const fn or_nan(mut self, may_be_nan: bool) -> Self {
        self.may_be_nan |= may_be_nan;
        self
    }

    fn exactly(value: f64) -> Self {
        if value.is_nan() {
            Self::NAN
        } else {
            Self::new(value, value)
        }
    }

    fn as_number(self) -> Option<f64> {
        (self.low == self.high && !self.may_be_nan).then_some(self.low)
    }

    fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
            .or_nan(self.may_be_nan || other.may_be_nan)
    }

    /// Gives up each end that `other` passes, so that a loop's bounds soon stop growing.
    fn widened_to(self, other: Self) -> Self {
        let low = if other.low < self.low {
            f64::NEG_INFINITY
        } else {
            self.low
        };
        let high = if other.high > self.high {
            f64::INFINITY
        } else {
            self.high
        };
        Self::new(low, high).or_nan(self.may_be_nan || other.may_be_nan)
    }

    fn unary(self, op: Unary) -> Self {
        let Self {
            low,
            high,
            may_be_nan,
        } = self;
        let rising = |low| Self::new(op.apply(low), op.apply(high));
        let result = match op {
            _ if self.is_always_nan() => Self::NAN,
            _ if low == high => Self::exactly(op.apply(low)),
            Unary::Neg => Self::new(-high, -low),
            Unary::Abs => Self::new(low.max(-high).max(0.0), high.max(-low)),
            Unary::Floor | Unary::RoundEven | Unary::ToSingle | Unary::Exp | Unary::Exp2 => {
                rising(low)
            }
            Unary::Sqrt | Unary::Log | Unary::Log2 if high < 0.0 => Self::NAN,
            Unary::Sqrt | Unary::Log | Unary::Log2 => rising(low.max(0.0)).or_nan(low < 0.0),
            Unary::Sin | Unary::Cos | Unary::FineSin | Unary::FineCos => Self::new(-1.0, 1.0),
            Unary::Not => Self::new(0.0, 1.0),
        };
        result.or_nan(may_be_nan)
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        use Binary::*;
        let may_be_nan = self.may_be_nan || other.may_be_nan;
        let at_corners = || {
            let corners = [self.low, self.high].map(|a| {
                [other.low, other.high].map(|b| match op {
                    // An infinite end stands for numbers that are large, but finite.
                    Mul if a == 0.0 || b == 0.0 => Self::exactly(0.0),
                    _ => Self::exactly(op.apply(a, b)),
                })
            });
            let all = corners
                .into_iter()
                .flatten()
                .reduce(Self::union)
                .unwrap_or(Self::NAN);
            if all.may_be_nan { Self::UNKNOWN } else { all }
        };
        let [a, b] = [self, other].map(Self::as_number);
        match op {
            _ if a.and(b).is_some() => Self::exactly(op.apply(self.low, other.low)),
            Add | Sub | Mul | Div if self.is_always_nan() || other.is_always_nan() => Self::NAN,
            // Zero over anything is zero or NaN.
            Div if a == Some(0.0) => self.or_nan(true),
            Div if other.low <= 0.0 && other.high >= 0.0 => Self::UNKNOWN,
            Add | Sub | Mul | Div => at_corners().or_nan(may_be_nan),
            // These two ignore a NaN, and give the other operand.
            Min | Max if may_be_nan => {
                let mut all = if self.is_always_nan() || other.is_always_nan() {
                    Self::NAN
                } else {
                    at_corners()
                };
                for (nan, rest) in [(self, other), (other, self)] {
                    all = if nan.may_be_nan { all.union(rest) } else { all };
                }
                Self {
                    may_be_nan: self.may_be_nan && other.may_be_nan,
                    ..all
                }
            }
            Min | Max => at_corners(),
            Pow if self.low >= 0.0 && other.low > 0.0 && !self.is_always_nan() => {
                at_corners().or_nan(may_be_nan)
            }
            Less | LessOrEqual if !may_be_nan => at_corners(),
            Less | LessOrEqual | Equal | And | Or => Self::new(0.0, 1.0),
            Snap => self,
            Pow | Atan2 => Self::UNKNOWN,
        }
    }
}

/// Returns the bounds of each component of a vector that is being recorded.
pub fn bounds_of(vector: Vector) -> Vec<Bounds> {
    let roots: Vec<NodeId> = vector.iter().filter_map(|part| part.as_field()).collect();
    let all = recorder::with_graph(|graph| of_all_nodes(graph, &roots));
    let of_part = |part: &Scalar| match *part {
        Scalar::Constant(value) => Bounds::exactly(value),
        Scalar::Integer(bits) => Bounds::exactly(bits.into()),
        Scalar::Field(id) => all[id.index()],
    };
    vector.iter().map(of_part).collect()
}

/// The nodes that `roots` do not need are left unknown.
fn of_all_nodes(graph: &Graph, roots: &[NodeId]) -> Vec<Bounds> {
    let order = graph.needed_by(roots);
    let mut all = vec![Bounds::UNKNOWN; graph.len()];
    // A carried value is assumed to keep to its initial bounds, until a pass shows that it does not.
    let mut carried: FxHashMap<(LoopId, usize), Bounds> = FxHashMap::default();
    for _ in 0..MAX_PASSES {
        let assumed = carried.clone();
        for &id in &order {
            all[id.index()] = match graph.carried_slot(id) {
                Some(slot) => carried.get(&slot).copied().unwrap_or(Bounds::UNKNOWN),
                None => of_node(graph, id, &all),
            };
            if let Op::Loop(of_loop) = graph[id].op {
                let operands = graph[id].loop_operands();
                for (slot, (initial, next)) in
                    operands.initial.iter().zip(operands.next).enumerate()
                {
                    let [initial, next] = [initial, next].map(|id| all[id.index()]);
                    let entry = carried.entry((of_loop, slot));
                    entry
                        .and_modify(|known| *known = known.widened_to(initial.union(next)))
                        .or_insert(initial);
                }
            }
        }
        if carried == assumed {
            return all;
        }
    }
    vec![Bounds::UNKNOWN; graph.len()]
}

fn of_node(graph: &Graph, id: NodeId, all: &[Bounds]) -> Bounds {
    let args = graph[id].args();
    let arg = |index: usize| all[args[index].index()];
    match graph[id].op {
        Op::Constant(_) => graph.constant(id).map_or(Bounds::UNKNOWN, Bounds::exactly),
        Op::Input(_) => Bounds::ANY_NUMBER,
        Op::Unary(Unary::Not) => Bounds::new(0.0, 1.0),
        Op::Unary(op) => arg(0).unary(op),
        Op::Binary(op) => arg(0).binary(op, arg(1)),
        Op::Select => arg(1).union(arg(2)),
        Op::Noise(lookup) => {
            let is_unsigned = matches!(
                lookup.kernel,
                Kernel::Value | Kernel::SmoothValue | Kernel::Random
            );
            let bounds = if is_unsigned {
                Bounds::new(0.0, 1.0)
            } else {
                Bounds::ANY_NUMBER
            };
            bounds.or_nan((0..args.len()).any(|index| arg(index).may_be_nan))
        }
        _ => Bounds::UNKNOWN,
    }
}
