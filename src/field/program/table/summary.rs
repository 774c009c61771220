//! What can be said of a rolled loop while the script is still running.

use rustc_hash::FxHashMap;

use super::survey::{BUDGET, Survey};
use super::worklist::Worklist;
use crate::field::{Graph, Input, MAX_ITERATIONS, Node, NodeId, Op, Scalar, recorder};

pub struct LoopSummary {
    /// The loop's results, as constants where they are.
    pub results: Vec<Scalar>,
    /// The number of iterations after which a constant condition ends the loop, if one does.
    pub max_iterations: Option<u32>,
    /// Whether the loop takes the remainder of a whole number that is too large for a double.
    pub loses_digits: bool,
}

/// Follows a loop that has just been recorded, for at least `longest` iterations. Its nodes are
/// those from the index `start` on. No earlier field is a constant, so those are left unknown.
pub fn summarize_loop(start: usize, node: Scalar, results: &[Scalar], longest: u32) -> LoopSummary {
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
                Some(value) => graph.add_constant(value),
                None => graph.add(node),
            };
            copies.insert(id, copy);
        }
    });
    let survey = Survey {
        graph: &graph,
        outputs: &[],
        worklist: &Worklist::new(&graph),
        inputs: None,
        max_iterations: longest.min(MAX_ITERATIONS),
        budget: BUDGET,
    };
    let (survey, _) = survey.run();
    let folded = |result: &Scalar| {
        let known = copies
            .get(&result.node())
            .and_then(|id| survey.values[id.index()]);
        known.map_or(*result, |known| Scalar::Constant(known.value))
    };
    LoopSummary {
        results: results.iter().map(folded).collect(),
        max_iterations: survey.last_trip_count,
        loses_digits: survey.loses_digits,
    }
}
