//! What can be said of a rolled loop while the script is still running.

use rustc_hash::FxHashMap;

use super::evaluator::is_inexact_integer;
use super::survey::{BUDGET, Survey};
use super::worklist::Worklist;
use crate::field::{
    Graph, Input, LoopId, MAX_ITERATIONS, Node, NodeId, Op, Precision, Scalar, recorder,
};

/// A loop that pixels may leave early is followed this far, if it has no constant count.
const LOOKAHEAD: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopLength {
    /// Every pixel makes this many iterations, counting those of inner loops with a constant end.
    Fixed(u32),
    /// Only constants decide when the loop ends, but it was too long to follow that far.
    TooLong,
    /// Pixels may leave early, and a constant condition ends it after this many iterations.
    AtMost(u32),
    Unknown,
}

pub struct LoopSummary {
    /// The loop's results, as constants where they are.
    pub results: Vec<Scalar>,
    pub length: LoopLength,
    /// Whether the loop gives a whole number that is too large for a double, or takes its remainder.
    pub loses_digits: bool,
}

/// Follows a loop that has just been recorded. Its nodes are those from the index `start` on. No
/// earlier field is a constant, so those are left unknown.
pub fn summarize_loop(
    start: usize,
    node: Scalar,
    results: &[Scalar],
    count: Option<u32>,
) -> LoopSummary {
    // Following the loop would compute its values in double precision.
    if recorder::precision() == Precision::Single {
        return LoopSummary {
            results: results.to_vec(),
            length: LoopLength::Unknown,
            loses_digits: false,
        };
    }
    let roots: Vec<NodeId> = results
        .iter()
        .chain([&node])
        .map(|root| root.node())
        .collect();
    let mut graph = Graph::default();
    let unknown = graph.add(Node::new(Op::Input(Input::X), []));
    let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    recorder::with_graph(|source| {
        for id in source.needed_through(&roots, |id| id.index() >= start) {
            let node = source[id].map_args(|arg| copies.get(&arg).copied().unwrap_or(unknown));
            let copy = match source.constant(id) {
                Some(value) => graph.add_constant(source.type_of(id), value),
                None => graph.add(node),
            };
            copies.insert(id, copy);
        }
    });
    let own_id = copies.get(&node.node()).map(|&id| graph[id].op);
    // An inner loop that pixels leave early gives no constants, however far it is followed.
    let reach = |id: LoopId, has_constant_end: bool| match has_constant_end {
        true => MAX_ITERATIONS,
        false if own_id == Some(Op::Loop(id)) => count.unwrap_or(LOOKAHEAD).min(MAX_ITERATIONS),
        false => 0,
    };
    let survey = Survey {
        graph: &graph,
        outputs: &[],
        worklist: &Worklist::new(&graph),
        inputs: None,
        reach: &reach,
        budget: BUDGET,
    };
    let (survey, _) = survey.run();
    let folded = |result: &Scalar| {
        let known = copies
            .get(&result.node())
            .and_then(|id| survey.values[id.index()]);
        known.map_or(*result, |known| {
            Scalar::constant(result.type_of(), known.value)
        })
    };
    let length = match (survey.last_end_is_constant, survey.last_trip_count, count) {
        (true, Some(_), _) => LoopLength::Fixed(survey.fixed_iterations),
        (true, None, Some(count)) => LoopLength::Fixed(survey.fixed_iterations.max(count)),
        (true, None, None) => LoopLength::TooLong,
        (false, Some(most), _) => LoopLength::AtMost(most),
        (false, None, _) => LoopLength::Unknown,
    };
    let results: Vec<Scalar> = results.iter().map(folded).collect();
    let mut constants = results.iter().filter_map(|result| result.as_constant());
    let loses_digits = survey.loses_digits || constants.any(is_inexact_integer);
    LoopSummary {
        results,
        length,
        loses_digits,
    }
}
