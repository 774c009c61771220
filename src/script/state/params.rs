//! The parameters that a script has declared or used.

use crate::scene::{BUILT_IN_PARAMS, Param, ParamValue, Settings};
use crate::script::diagnostics::Problem;
use crate::script::limits::MAX_PARAMS;

#[derive(Default)]
pub struct Params {
    settings: Settings,
    list: Vec<Param>,
}

impl Params {
    pub(super) fn new(settings: Settings) -> Self {
        let list = Vec::new();
        Self { settings, list }
    }

    /// Returns the parameter with the value that the user has set. A declaration may be repeated,
    /// as in a loop, but not changed.
    pub fn declare(&mut self, mut param: Param) -> Result<Param, Problem> {
        param.value = self.settings.value_of(&param);
        let name = &param.name;
        match self.find(name) {
            Some(known) if *known == param => {}
            Some(known) if known.declared => {
                bail!("the parameter `{name}` is already declared, differently")
            }
            Some(_) => bail!(
                "`{name}` is declared after a line that has already used it",
                "move this `param` line to the top of the script"
            ),
            None if self.list.len() >= MAX_PARAMS => {
                bail!("the script passed the limit of {MAX_PARAMS} parameters")
            }
            None => self.list.push(param.clone()),
        }
        Ok(param)
    }

    /// The first use of a built-in parameter adds it to the panel.
    pub fn use_built_in(&mut self, name: &str) -> Option<&Param> {
        let mut default = Param::built_in(name)?;
        if self.find(name).is_none() {
            default.value = self.settings.value_of(&default);
            self.list.push(default);
        }
        self.find(name)
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn has_value(&self, name: &str, number: f64) -> bool {
        self.find(name)
            .is_some_and(|param| param.value == ParamValue::Number(number))
    }

    /// The declared parameters come first, in the script's order.
    pub fn into_list(mut self) -> Vec<Param> {
        self.list.sort_by_key(|param| {
            let is_it = |name: &&str| !param.declared && *name == param.name;
            BUILT_IN_PARAMS.iter().position(is_it)
        });
        self.list
    }

    fn find(&self, name: &str) -> Option<&Param> {
        self.list.iter().find(|param| param.name == name)
    }
}
