//! What one node computes, in double precision.

use smallvec::SmallVec;

use crate::field::{Graph, Input, Inputs, Node, NodeId, Op};

/// Computes one node from the values of its arguments. The caller runs loops, and reads tables
/// and textures.
pub fn apply(
    graph: &Graph,
    id: NodeId,
    inputs: &Inputs,
    position: [f32; 2],
    value: impl Fn(NodeId) -> f64,
) -> f64 {
    let node = &graph[id];
    let arg = |index: usize| value(node.args()[index]);
    let noise = |node: &Node| match node.op {
        Op::Noise(lookup) => {
            let args: SmallVec<[f64; 9]> = node.args().iter().map(|&arg| value(arg)).collect();
            lookup.apply(&args)
        }
        _ => [0.0; 5],
    };
    match node.op {
        Op::Constant(_) => graph.constant(id).unwrap_or_default(),
        Op::Input(Input::X) => position[0].into(),
        Op::Input(Input::Y) => position[1].into(),
        Op::Input(Input::Time) => inputs.time,
        Op::Input(Input::Aspect) => inputs.aspect,
        Op::Input(Input::MouseX) => inputs.mouse()[0],
        Op::Input(Input::MouseY) => inputs.mouse()[1],
        Op::Input(Input::Drag(part)) => inputs.pointer.drag[usize::from(part)],
        Op::Input(Input::Height) => inputs.height,
        Op::Input(Input::PixelStep(axis, along)) if axis == along => {
            inputs.pixel[usize::from(axis)]
        }
        Op::Input(Input::PixelStep(..)) => 0.0,
        Op::Input(Input::Samples) => inputs.samples,
        Op::Input(Input::Placeholder(_))
        | Op::Carried(..)
        | Op::Loop(_)
        | Op::LoopResult(_)
        | Op::Table
        | Op::Sample(..)
        | Op::TexelSize(..) => f64::NAN,
        Op::Unary(op) => op.apply(arg(0)),
        Op::Binary(op) => op.apply(arg(0), arg(1)),
        Op::Integer(op) => op.apply(arg(0) as u32, arg(1) as u32).into(),
        Op::Convert(conversion) => conversion.apply(arg(0)),
        Op::Select => arg(if arg(0) != 0.0 { 1 } else { 2 }),
        Op::Noise(_) => noise(node)[0].into(),
        Op::Gradient(axis) => noise(&graph[node.args()[0]])[1 + usize::from(axis)].into(),
    }
}
