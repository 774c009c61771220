//! The fractals of a scene: which copy of each is the one in the picture, and what it is called.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FractalCall, NamedField, Scene};
use crate::field::{Graph, Input, NodeId, Op};

/// A loop that is unrolled can call for hundreds, and nobody steps through those.
const MOST: usize = 24;

#[derive(Clone, Debug)]
pub struct Fractal {
    pub call: FractalCall,
    pub sum: NodeId,
    pub terms: Vec<NodeId>,
    /// Whether what is on show is made from it.
    pub is_used: bool,
    follows_loop: bool,
    /// The first lookup of each of its copies. A slope needs those, though not the sum.
    lookups: Vec<NodeId>,
}

/// What a node is made from.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    last_lookup: Option<NodeId>,
    has_loop: bool,
    has_probe: bool,
}

fn ancestries(graph: &Graph) -> Vec<Ancestry> {
    let mut all: Vec<Ancestry> = Vec::with_capacity(graph.len());
    for (id, node) in graph.iter() {
        let mut own = Ancestry {
            last_lookup: matches!(node.op, Op::Noise(_)).then_some(id),
            has_loop: matches!(node.op, Op::Loop(_)),
            has_probe: matches!(node.op, Op::Input(Input::Probe(_))),
        };
        for arg in node.args().iter().map(|arg| all[arg.index()]) {
            own.last_lookup = own.last_lookup.max(arg.last_lookup);
            own.has_loop |= arg.has_loop;
            own.has_probe |= arg.has_probe;
        }
        all.push(own);
    }
    all
}

/// Those that can be plotted: the main one of what `shown` makes, then the others in the script's order.
pub fn of(scene: &Scene, shown: &[NodeId]) -> Vec<Fractal> {
    let (graph, loops) = (&scene.graph, scene.graph.enclosing_loops());
    let (ancestries, needed) = (ancestries(graph), graph.needed_by(shown));
    let held: FxHashSet<NodeId> = scene
        .variables
        .iter()
        .flat_map(|variable| &variable.parts)
        .copied()
        .collect();
    let mut copies: FxHashMap<NodeId, Vec<(NodeId, &[NodeId])>> = FxHashMap::default();
    for (sum, _) in graph.iter() {
        if let Some(octaves) = graph
            .octaves(sum)
            .filter(|octaves| !octaves.terms.is_empty())
        {
            copies
                .entry(octaves.original)
                .or_default()
                .push((sum, &octaves.terms));
        }
    }
    let lookup_of = |terms: &[NodeId]| ancestries[terms[0].index()].last_lookup.unwrap_or(terms[0]);
    let choose = |call: &FractalCall| {
        let copies = copies.get(&call.sum)?;
        let can_be_drawn = |sum: NodeId| {
            graph.is_varying(sum)
                && loops[sum.index()].is_empty()
                && !ancestries[sum.index()].has_probe
        };
        let is_used = |terms: &[NodeId]| needed.binary_search(&lookup_of(terms)).is_ok();
        let &(sum, terms) = copies
            .iter()
            .filter(|(sum, _)| can_be_drawn(*sum))
            .max_by_key(|&&(sum, terms)| {
                // Of the copies in use, later ones are offsets of the first, as for a shadow.
                let first_in_use = is_used(terms).then_some(Reverse(sum));
                (
                    !ancestries[sum.index()].has_loop,
                    is_used(terms),
                    held.contains(&sum),
                    first_in_use,
                    sum,
                )
            })?;
        Some(Fractal {
            call: *call,
            sum,
            terms: terms.into(),
            is_used: copies.iter().any(|(_, terms)| is_used(terms)),
            follows_loop: ancestries[sum.index()].has_loop,
            lookups: copies.iter().map(|(_, terms)| lookup_of(terms)).collect(),
        })
    };
    let mut fractals: Vec<Fractal> = scene.fractals.iter().filter_map(choose).collect();
    let plotted: Vec<NodeId> = scene.curves().into_iter().map(|(_, node)| node).collect();
    let plotted = graph.needed_by(&plotted);
    let main = (0..fractals.len()).max_by_key(|&index| {
        let Fractal {
            is_used,
            call,
            follows_loop,
            terms,
            sum,
            ..
        } = &fractals[index];
        (
            is_used,
            plotted.binary_search(sum).is_ok(),
            call.follows_panel,
            !follows_loop,
            terms.len(),
        )
    });
    if let Some(main) = main {
        fractals[..=main].rotate_right(1);
    }
    fractals.truncate(MOST);
    fractals
}

impl Fractal {
    /// The variable that holds it; failing that, its function, and the first variable made from it.
    pub fn name(&self, scene: &Scene) -> String {
        let is_copy = |node: NodeId| {
            scene
                .graph
                .octaves(node)
                .is_some_and(|octaves| octaves.original == self.call.sum)
        };
        let components = scene.variables.iter().flat_map(NamedField::components);
        if let Some((name, _)) = components
            .filter(|(_, node)| is_copy(*node))
            .min_by_key(|(_, node)| *node != self.sum)
        {
            return name;
        }
        let mut has_it = vec![false; scene.graph.len()];
        for lookup in &self.lookups {
            has_it[lookup.index()] = true;
        }
        for (id, node) in scene.graph.iter() {
            has_it[id.index()] |= node.args().iter().any(|arg| has_it[arg.index()]);
        }
        let is_made_from_it =
            |variable: &&NamedField| variable.parts.iter().any(|part| has_it[part.index()]);
        match scene.variables.iter().find(is_made_from_it) {
            Some(variable) => format!("{} in {}", self.call.function, variable.name),
            None => self.call.function.into(),
        }
    }
}
