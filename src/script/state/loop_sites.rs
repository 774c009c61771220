//! The link from each loop of the graph back to the text that made it.

use std::collections::BTreeMap;

use crate::field::LoopSite;
use crate::scene::Diagnostic;
use crate::script::diagnostics::Span;

#[derive(PartialEq)]
pub enum Site {
    Script(Span),
    /// A loop of an imported shader, with the warning to give if it is exhausted.
    Foreign(Diagnostic),
}

/// A [`LoopSite`] is an index into `all`.
#[derive(Default)]
pub struct LoopSites {
    all: Vec<Site>,
    by_span: BTreeMap<Span, LoopSite>,
}

impl LoopSites {
    /// The same span always gives the same site.
    pub fn intern(&mut self, span: Span) -> LoopSite {
        *self.by_span.entry(span).or_insert_with(|| {
            self.all.push(Site::Script(span));
            LoopSite(self.all.len() as u32 - 1)
        })
    }

    pub fn intern_foreign(&mut self, warning: Diagnostic) -> LoopSite {
        let site = Site::Foreign(warning);
        let known = self.all.iter().position(|known| *known == site);
        self.all.extend(known.is_none().then_some(site));
        LoopSite(known.unwrap_or(self.all.len() - 1) as u32)
    }

    pub fn all(&self) -> &[Site] {
        &self.all
    }
}
