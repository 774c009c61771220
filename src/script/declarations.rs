//! What a running script has declared so far.

use super::{Param, Settings};
use crate::field::Vector;
use crate::picture::Range;

#[derive(Default)]
pub struct Declarations {
    pub settings: Settings,
    pub params: Vec<Param>,
    pub plots: Vec<(String, Vector)>,
    pub plot_x: Option<Range>,
    pub plot_y: Option<Range>,
}

impl Declarations {
    /// A built-in parameter, which this use brings into the panel.
    pub fn built_in(&mut self, name: &str) -> Option<&Param> {
        let mut default = Param::built_in(name)?;
        if self.params.iter().all(|param| param.name != name) {
            default.value = self.settings.value_of(&default);
            self.params.push(default);
        }
        self.params.iter().find(|param| param.name == name)
    }
}
