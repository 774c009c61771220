//! The files and the passes of one shader, whether it is written as text or as Shadertoy's JSON.

use super::channels::{Channels, PassId, directives};
use super::problem::Result;
use super::shadertoy::Shadertoy;
use super::syntax::{Files, Preprocessed};
use crate::document::Source;
use crate::scene::Settings;

pub struct Project {
    files: Files,
    picture: PassId,
    /// These files are read before each pass's own.
    common: Vec<u32>,
    /// The JSON gives each tab its channels, and its name.
    tabs: Vec<(PassId, String, Channels)>,
    /// The passes whose order has been given.
    order: Vec<PassId>,
}

impl Project {
    pub fn of_text(shader: Source, settings: &Settings) -> Self {
        Self {
            files: Files::new(shader, settings),
            picture: PassId::default(),
            common: Vec::new(),
            tabs: Vec::new(),
            order: Vec::new(),
        }
    }

    pub fn of_json(json: Source, shader: &Shadertoy) -> Self {
        let tabs = shader.tabs.iter().map(|tab| (&tab.name[..], &tab.code[..]));
        let (buffers, picture) = (shader.buffers().map(|(id, _)| id), shader.picture().0);
        Self {
            files: Files::of_tabs(json, tabs),
            picture,
            common: shader.common().map(|(id, _)| id.file).collect(),
            order: buffers.collect(),
            tabs: shader
                .numbered()
                .map(|(id, tab)| (id, tab.name.clone(), tab.channels.clone()))
                .collect(),
        }
    }

    pub fn files(&self) -> &Files {
        &self.files
    }

    pub fn files_mut(&mut self) -> &mut Files {
        &mut self.files
    }

    pub fn into_files(self) -> Files {
        self.files
    }

    pub fn picture(&self) -> PassId {
        self.picture
    }

    /// The files that a pass is made of, in their order.
    pub fn files_of(&self, pass: PassId) -> Vec<u32> {
        [&self.common[..], &[pass.file]].concat()
    }

    /// `text` is the pass as it has been preprocessed.
    pub fn channels_of(&mut self, pass: PassId, text: &Preprocessed) -> Result<Channels> {
        if let Some((.., channels)) = self.tabs.iter().find(|tab| tab.0 == pass) {
            return Ok(channels.clone());
        }
        for name in &text.pass_order {
            self.order
                .push(directives::pass_named(name, &mut self.files)?);
        }
        directives::read(&text.channels, pass, &mut self.files)
    }

    /// Passes run in the order of their ranks.
    pub fn rank_of(&self, pass: PassId) -> impl Ord + use<> {
        let given = self.order.iter().position(|it| *it == pass);
        (
            pass == self.picture,
            given.unwrap_or(usize::MAX),
            pass.section,
        )
    }

    /// A buffer keeps its values through edits for as long as it keeps this name.
    pub fn name_of(&self, pass: PassId) -> String {
        let tab = self.tabs.iter().find(|tab| tab.0 == pass);
        let file = || self.files.origin(pass.file).name();
        match (tab, pass.macro_name()) {
            (Some((_, name, _)), _) => name.clone(),
            (None, Some(name)) if pass.file == 0 => name,
            (None, Some(name)) => format!("{name} of {}", file()),
            (None, None) => file(),
        }
    }
}
