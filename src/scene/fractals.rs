//! Finding a scene's fractals for the plot.
//!
//! A pass such as `scale` copies the field that it is given, so one call of `fbm` can leave many
//! copies in the graph. The plot should show the copy that the picture is made from.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FractalCall, NamedField, Scene};
use crate::field::{Graph, Input, NodeId, Op};

/// An unrolled loop can make hundreds of fractals, and nobody steps through that many.
const MAX_FRACTALS: usize = 24;

#[derive(Clone, Debug)]
pub struct Fractal {
    pub call: FractalCall,
    pub sum: NodeId,
    pub terms: Vec<NodeId>,
    /// Whether the field that is shown is made from it.
    pub is_used: bool,
    depends_on_loop: bool,
    /// This has the first noise lookup of each copy. A copy counts as used if that node is, because
    /// a gradient needs the lookups but not their sum.
    lookups: Vec<NodeId>,
}

/// A summary of a node and of all the nodes that it is made from.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    last_lookup: Option<NodeId>,
    has_loop: bool,
    has_placeholder: bool,
}

fn ancestries(graph: &Graph) -> Vec<Ancestry> {
    let mut all: Vec<Ancestry> = Vec::with_capacity(graph.len());
    for (id, node) in graph.iter() {
        let mut own = Ancestry {
            last_lookup: matches!(node.op, Op::Noise(_)).then_some(id),
            has_loop: matches!(node.op, Op::Loop(_)),
            has_placeholder: matches!(node.op, Op::Input(Input::Placeholder(_))),
        };
        for arg in node.args().iter().map(|arg| all[arg.index()]) {
            own.last_lookup = own.last_lookup.max(arg.last_lookup);
            own.has_loop |= arg.has_loop;
            own.has_placeholder |= arg.has_placeholder;
        }
        all.push(own);
    }
    all
}

/// Returns the fractals that can be plotted. The main one of `shown` is first, and the others follow
/// in the script's order.
pub fn find(scene: &Scene, shown: &[NodeId]) -> Vec<Fractal> {
    let (graph, loops) = (&scene.graph, scene.graph.enclosing_loops());
    let (ancestries, needed) = (ancestries(graph), graph.needed_by(shown));
    let variables = scene.variables.iter();
    let in_variables: FxHashSet<_> = variables.flat_map(|field| &field.parts).collect();
    let mut copies: FxHashMap<NodeId, Vec<(NodeId, &[NodeId])>> = FxHashMap::default();
    for (sum, _) in graph.iter() {
        if let Some(octaves) = graph.octaves(sum)
            && !octaves.terms.is_empty()
        {
            let of_original = copies.entry(octaves.original).or_default();
            of_original.push((sum, &octaves.terms));
        }
    }
    let lookup_of = |terms: &[NodeId]| ancestries[terms[0].index()].last_lookup.unwrap_or(terms[0]);
    let choose = |call: &FractalCall| {
        let copies = copies.get(&call.sum)?;
        let can_be_drawn = |sum: NodeId| {
            graph.is_varying(sum)
                && loops[sum.index()].is_empty()
                && !ancestries[sum.index()].has_placeholder
        };
        let is_used = |terms: &[NodeId]| needed.binary_search(&lookup_of(terms)).is_ok();
        let drawable = copies.iter().filter(|(sum, _)| can_be_drawn(*sum));
        let &(sum, terms) = drawable.max_by_key(|&&(sum, terms)| {
            let (has_no_loop, is_used) = (!ancestries[sum.index()].has_loop, is_used(terms));
            // Of the copies in use, the later ones are offsets of the first, as for a shadow.
            let earliest = is_used.then_some(Reverse(sum));
            (
                has_no_loop,
                is_used,
                in_variables.contains(&sum),
                earliest,
                sum,
            )
        })?;
        Some(Fractal {
            call: call.clone(),
            sum,
            terms: terms.into(),
            is_used: copies.iter().any(|(_, terms)| is_used(terms)),
            depends_on_loop: ancestries[sum.index()].has_loop,
            lookups: copies.iter().map(|(_, terms)| lookup_of(terms)).collect(),
        })
    };
    let mut fractals: Vec<Fractal> = scene.fractals.iter().filter_map(choose).collect();
    let plotted = graph.needed_by(&scene.plotted());
    let main = (0..fractals.len()).max_by_key(|&index| {
        let fractal = &fractals[index];
        (
            fractal.is_used,
            plotted.binary_search(&fractal.sum).is_ok(),
            fractal.call.follows_panel,
            !fractal.depends_on_loop,
            fractal.terms.len(),
        )
    });
    if let Some(main) = main {
        fractals[..=main].rotate_right(1);
    }
    fractals.truncate(MAX_FRACTALS);
    fractals
}

impl Fractal {
    /// Returns the name of the variable that holds it. Failing that, the name is its function's, with
    /// the first variable that is made from it.
    pub fn name(&self, scene: &Scene) -> String {
        let is_copy = |node: NodeId| {
            let octaves = scene.graph.octaves(node);
            octaves.is_some_and(|octaves| octaves.original == self.call.sum)
        };
        let components = scene.variables.iter().flat_map(NamedField::components);
        let copies = components.filter(|(_, node)| is_copy(*node));
        if let Some((name, _)) = copies.min_by_key(|(_, node)| *node != self.sum) {
            return name;
        }
        let mut is_derived = vec![false; scene.graph.len()];
        for lookup in &self.lookups {
            is_derived[lookup.index()] = true;
        }
        for (id, node) in scene.graph.iter() {
            is_derived[id.index()] |= node.args().iter().any(|arg| is_derived[arg.index()]);
        }
        let is_made_from_it =
            |variable: &&NamedField| variable.parts.iter().any(|part| is_derived[part.index()]);
        match scene.variables.iter().find(is_made_from_it) {
            Some(variable) => format!("{} in {}", self.call.function, variable.name),
            None => self.call.function.to_string(),
        }
    }
}
