//! The link from each loop of the graph back to the text that made it.

use crate::field::LoopSite;
use crate::script::diagnostics::Span;

/// A [`LoopSite`] is an index into this list.
#[derive(Default)]
pub struct LoopSites(Vec<Span>);

impl LoopSites {
    /// The same span always gives the same site.
    pub fn intern(&mut self, span: Span) -> LoopSite {
        let known = self.0.iter().position(|known| *known == span);
        if known.is_none() {
            self.0.push(span);
        }
        LoopSite(known.unwrap_or(self.0.len() - 1) as u32)
    }

    pub fn spans(&self) -> &[Span] {
        &self.0
    }
}
