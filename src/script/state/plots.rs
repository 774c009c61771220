//! The curves that a script has plotted, and their axes.

use crate::field::Vector;
use crate::picture::Range;
use crate::scene::NamedField;
use crate::script::diagnostics::Problem;
use crate::script::limits::MAX_PLOTS;

#[derive(Default)]
pub struct Plots {
    curves: Vec<(String, Vector)>,
    ranges: [Option<Range>; 2],
}

impl Plots {
    pub fn add(&mut self, name: String, curve: Vector) -> Result<(), Problem> {
        if self.len() >= MAX_PLOTS {
            bail!("the script passed the limit of {MAX_PLOTS} plots");
        }
        self.curves.push((name, curve));
        Ok(())
    }

    pub fn fix_ranges(&mut self, x: Range, y: Option<Range>) {
        self.ranges = [Some(x), y];
    }

    /// An axis that the script has not fixed is `None`.
    pub fn ranges(&self) -> [Option<Range>; 2] {
        self.ranges
    }

    pub fn to_fields(&self) -> Vec<NamedField> {
        let to_field = |(name, curve): &(String, Vector)| NamedField::new(name, curve.nodes());
        self.curves.iter().map(to_field).collect()
    }

    pub(super) fn len(&self) -> usize {
        self.curves.len()
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.curves.truncate(len);
    }
}
