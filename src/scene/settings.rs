//! Values set by hand, which outlast each run of the script.

use std::collections::BTreeMap;

use super::{BUILT_IN_PARAMS, Param, ParamValue};
use crate::text::nearest;

#[derive(Clone, Debug, PartialEq)]
struct Setting {
    text: String,
    /// The script's own value when this was set. If an edit changes that, the edit wins.
    instead_of: Option<ParamValue>,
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
    Unfit {
        name: String,
        text: String,
        expected: String,
    },
}

impl FromIterator<(String, String)> for Settings {
    fn from_iter<T: IntoIterator<Item = (String, String)>>(pairs: T) -> Self {
        Self(
            pairs
                .into_iter()
                .map(|(name, text)| {
                    (
                        name,
                        Setting {
                            text,
                            instead_of: None,
                        },
                    )
                })
                .collect(),
        )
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
            self.0.insert(
                param.name.clone(),
                Setting {
                    text: value.to_string(),
                    instead_of: Some(param.start.clone()),
                },
            );
        }
    }

    /// The value that `param` has under these settings.
    pub fn value_of(&self, param: &Param) -> ParamValue {
        let current = self.0.get(&param.name).filter(|setting| {
            setting
                .instead_of
                .as_ref()
                .is_none_or(|start| *start == param.start)
        });
        current
            .and_then(|setting| param.adopt(&setting.text))
            .unwrap_or_else(|| param.start.clone())
    }

    /// After a good run: forgets what an edit overrode, and ties the rest to its starting value.
    pub fn follow(&mut self, params: &[Param]) {
        for param in params {
            self.set(param, &self.value_of(param));
        }
    }

    /// Holds settings from the command line to what the scene declared.
    pub fn check(&self, params: &[Param]) -> Result<(), SettingError> {
        let unused = BUILT_IN_PARAMS
            .iter()
            .filter(|name| params.iter().all(|param| param.name != **name));
        let all: Vec<Param> = params
            .iter()
            .cloned()
            .chain(unused.filter_map(|name| Param::built_in(name)))
            .collect();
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
            param.parse(&text).map_err(|expected| SettingError::Unfit {
                name,
                text,
                expected,
            })?;
        }
        Ok(())
    }
}
