//! The values that the user has given to parameters, which outlast each run of the script.

use std::collections::BTreeMap;

use super::{BUILT_IN_PARAMS, Param, ParamValue};
use crate::text::nearest;

#[derive(Clone, Debug, PartialEq)]
struct Setting {
    text: String,
    /// This was the parameter's starting value when it was set. If an edit changes that, the edit
    /// wins. It is `None` for a value from the command line, until the scene has run.
    instead_of: Option<ParamValue>,
}

impl Setting {
    fn new(text: String, instead_of: Option<ParamValue>) -> Self {
        Self { text, instead_of }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings(BTreeMap<String, Setting>);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingError {
    #[error("--set: the scene has no parameter `{name}`{guess}; it has {known}")]
    Unknown {
        name: String,
        guess: String,
        known: String,
    },
    #[error("--set {name}={text}: expected {expected}")]
    Invalid {
        name: String,
        text: String,
        expected: String,
    },
}

impl FromIterator<(String, String)> for Settings {
    fn from_iter<T: IntoIterator<Item = (String, String)>>(pairs: T) -> Self {
        let entry = |(name, text)| (name, Setting::new(text, None));
        Self(pairs.into_iter().map(entry).collect())
    }
}

impl Settings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn set(&mut self, param: &Param, value: &ParamValue) {
        if *value == param.start {
            self.0.remove(&param.name);
        } else {
            let setting = Setting::new(value.to_string(), Some(param.start.clone()));
            self.0.insert(param.name.clone(), setting);
        }
    }

    /// Returns the value that `param` has under these settings.
    pub fn value_of(&self, param: &Param) -> ParamValue {
        if let Some(Setting { text, instead_of }) = self.0.get(&param.name)
            && instead_of.iter().all(|start| *start == param.start)
            && let Some(value) = param.parse_clamped(text)
        {
            return value;
        }
        param.start.clone()
    }

    /// Call this after a good run. It forgets the values that an edit has overridden, and ties each
    /// of the others to its parameter's starting value.
    pub fn reconcile(&mut self, params: &[Param]) {
        for param in params {
            self.set(param, &self.value_of(param));
        }
    }

    /// Checks settings from the command line against the scene's parameters and the built-in ones.
    pub fn check(&self, params: &[Param]) -> Result<(), SettingError> {
        let mut all = params.to_vec();
        for name in BUILT_IN_PARAMS {
            if params.iter().all(|param| param.name != name) {
                all.extend(Param::built_in(name));
            }
        }
        let names: Vec<&str> = all.iter().map(|param| param.name.as_str()).collect();
        for (name, Setting { text, .. }) in self.0.clone() {
            let Some(param) = all.iter().find(|param| param.name == name) else {
                let guess = nearest(&name, names.iter().copied())
                    .map(|near| format!(" (did you mean `{near}`?)"));
                return Err(SettingError::Unknown {
                    name,
                    guess: guess.unwrap_or_default(),
                    known: names.join(", "),
                });
            };
            param
                .parse(&text)
                .map_err(|expected| SettingError::Invalid {
                    name,
                    text,
                    expected,
                })?;
        }
        Ok(())
    }
}
