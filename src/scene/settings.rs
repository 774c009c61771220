//! What the user has given to a scene from outside its text, which outlasts each run of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{BUILT_IN_PARAMS, Diagnostic, Param, ParamValue, Probe};
use crate::document::{OpenTexts, Source};
use crate::images::ImageCache;
use crate::system::shell::CommandLine;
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

/// The `-I`, `-D` and `--texture` options, which are for GLSL.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShaderOptions {
    pub include_dirs: Vec<PathBuf>,
    /// Each is a macro's name and its text.
    pub defines: Vec<(String, String)>,
    /// Each is a sampler's name or its number, and its image.
    pub textures: Vec<(String, PathBuf)>,
}

impl ShaderOptions {
    pub fn add_to(&self, command: &mut CommandLine) {
        for folder in &self.include_dirs {
            command.word("-I");
            command.path(folder);
        }
        for (name, value) in &self.defines {
            command.flag("-D", format!("{name}={value}"));
        }
        for (name, path) in &self.textures {
            command.flag("--texture", format!("{name}={}", path.display()));
        }
    }

    /// Returns a warning about `scene` for each image whose sampler is not among the `used`.
    pub fn unused_textures<'a>(
        &self,
        used: impl Iterator<Item = &'a str>,
        scene: &Source,
    ) -> Vec<Diagnostic> {
        let used: Vec<&str> = used.collect();
        let warning = |(name, path): &(String, PathBuf)| {
            let message = format!(
                "`{}` is not used, as no shader here has a sampler `{name}` for an image",
                path.display()
            );
            Diagnostic::about(&scene.origin.name(), message).into_warning()
        };
        let unused = self
            .textures
            .iter()
            .filter(|(name, _)| !used.contains(&&name[..]));
        unused.map(warning).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    values: BTreeMap<String, Setting>,
    shader_options: ShaderOptions,
    images: ImageCache,
    open_texts: OpenTexts,
    probe: Option<Probe>,
}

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
        Self {
            values: pairs.into_iter().map(entry).collect(),
            ..Self::default()
        }
    }
}

impl Settings {
    pub fn with_shader_options(self, shader_options: ShaderOptions) -> Self {
        Self {
            shader_options,
            ..self
        }
    }

    pub fn shader_options(&self) -> &ShaderOptions {
        &self.shader_options
    }

    pub fn with_open_texts(self, open_texts: OpenTexts) -> Self {
        Self { open_texts, ..self }
    }

    /// Imports and includes are read through this.
    pub fn open_texts(&self) -> &OpenTexts {
        &self.open_texts
    }

    /// The images that earlier runs have decoded.
    pub fn images(&self) -> &ImageCache {
        &self.images
    }

    pub fn probe(&self) -> Option<&Probe> {
        self.probe.as_ref()
    }

    pub fn probe_mut(&mut self) -> &mut Option<Probe> {
        &mut self.probe
    }

    /// Returns settings with other values, which share everything else.
    pub fn with_values(&self, pairs: &[(String, String)]) -> Self {
        Self {
            values: Self::from_iter(pairs.iter().cloned()).values,
            ..self.clone()
        }
    }

    /// Gives every parameter its starting value.
    pub fn reset_values(&mut self) {
        self.values.clear();
    }

    /// Whether the command line has set this name, and no scene has had such a parameter since.
    pub fn is_unchecked(&self, name: &str) -> bool {
        self.values
            .get(name)
            .is_some_and(|setting| setting.instead_of.is_none())
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn set(&mut self, param: &Param, value: &ParamValue) {
        param.names().for_each(|name| _ = self.values.remove(name));
        if *value != param.start {
            let setting = Setting::new(value.to_string(), Some(param.start.clone()));
            self.values.insert(param.name.clone(), setting);
        }
    }

    /// Returns the value that `param` has under these settings.
    pub fn value_of(&self, param: &Param) -> ParamValue {
        if let Some(Setting { text, instead_of }) =
            param.names().find_map(|name| self.values.get(name))
            && instead_of.iter().all(|start| *start == param.start)
            && let Some(value) = param.parse_clamped(text)
        {
            return value;
        }
        param.start.clone()
    }

    /// Returns the parameters with the values that they have under these settings.
    pub fn applied_to(&self, params: &[Param]) -> Vec<Param> {
        let applied = |param: &Param| Param {
            value: self.value_of(param),
            ..param.clone()
        };
        params.iter().map(applied).collect()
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
        for (name, Setting { text, .. }) in self.values.clone() {
            let Some(param) = all
                .iter()
                .find(|param| param.names().any(|known| *known == name))
            else {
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
