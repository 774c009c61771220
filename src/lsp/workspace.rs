//! The files that the editor has open, and the way to those that they import.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::positions::Encoding;
use super::uris::{path_of, uri_of};
use crate::document::{Document, Origin, Source, identity, is_shader, normalize_line_ends};
use crate::language::{GLSL, Language};
use crate::scene::Settings;
use crate::scene::assist::{Import, Outline};

#[derive(Clone)]
pub struct File {
    pub uri: Uri,
    /// Its imports are relative to this, which may be a link.
    pub path: PathBuf,
    /// Its line ends are `\n`, which changes no position.
    pub text: Arc<str>,
    pub language: &'static Language,
    /// This is the editor's count of its changes, if it is open.
    pub version: Option<i32>,
}

impl File {
    pub fn identity(&self) -> PathBuf {
        identity(&self.path)
    }

    pub fn outline(&self) -> Outline<'_> {
        (self.language.outline)(&self.text)
    }

    /// A header or a vertex shader is GLSL too, but cannot be run.
    pub fn can_run(&self) -> bool {
        self.language.name != GLSL.name || is_shader(&self.path) || self.path.extension().is_none()
    }

    /// Reading a file drops its byte-order mark. A space for it keeps the columns as they are.
    pub fn source(&self) -> Source {
        let rest = self.text.strip_prefix('\u{feff}');
        Source {
            origin: Origin::File(self.path.clone()),
            text: rest.map_or_else(|| self.text.to_string(), |rest| format!(" {rest}")),
        }
    }
}

pub struct Workspace {
    /// These are by their identities.
    open: BTreeMap<PathBuf, File>,
    settings: Settings,
    pub encoding: Encoding,
}

impl Workspace {
    pub fn new(settings: Settings) -> Self {
        Self {
            open: BTreeMap::new(),
            settings,
            encoding: Encoding::default(),
        }
    }

    /// This and the next two return the file's identity.
    pub fn open(&mut self, item: TextDocumentItem) -> PathBuf {
        let path = path_of(&item.uri);
        let by_name = Language::of_import(&path);
        let by_editor = (item.language_id == GLSL.name).then_some(&GLSL);
        let file = File {
            language: by_name
                .or(by_editor)
                .unwrap_or(Language::of(&Origin::File(path.clone()))),
            uri: item.uri,
            text: normalize_line_ends(&item.text).into(),
            version: Some(item.version),
            path,
        };
        let id = file.identity();
        self.open.insert(id.clone(), file);
        id
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Option<PathBuf> {
        let (id, file) = self.open.iter_mut().find(|(_, file)| file.uri == *uri)?;
        let mut text = file.text.to_string();
        for change in changes {
            let offset = |position| self.encoding.offset(&text, position);
            let span = change.range.map_or(0..text.len(), |it| {
                offset(it.start)..offset(it.end.max(it.start))
            });
            text.replace_range(span, &normalize_line_ends(&change.text));
        }
        (file.text, file.version) = (text.into(), Some(version));
        Some(id.clone())
    }

    pub fn close(&mut self, uri: &Uri) -> Option<PathBuf> {
        let closed = self.open.extract_if(.., |_, file| file.uri == *uri).next();
        closed.map(|(id, _)| id)
    }

    pub fn open_file(&self, id: &Path) -> Option<&File> {
        self.open.get(id)
    }

    pub fn file_at(&self, uri: &Uri) -> Option<&File> {
        self.open.values().find(|file| file.uri == *uri)
    }

    /// Returns an open file, or else reads one. Hovering quotes it, so it must be one of code.
    pub fn file(&self, path: &Path) -> Option<File> {
        let id = identity(path);
        if let Some(open) = self.open.get(&id) {
            return Some(open.clone());
        }
        Some(File {
            language: Language::of_import(&id)?,
            text: Document::open(Origin::File(id.clone())).ok()?.text.into(),
            uri: uri_of(&id)?,
            path: path.into(),
            version: None,
        })
    }

    pub fn locate(&self, importer: &File, import: &Import) -> PathBuf {
        let folder = importer.path.parent().unwrap_or(Path::new(""));
        let include_dirs = &self.settings.shader_options().include_dirs;
        (importer.language.locate)(folder, &importer.text[import.file.clone()], include_dirs)
    }

    /// A run with these reads the open files' texts, saved or not.
    pub fn settings(&self) -> Settings {
        let texts = self
            .open
            .iter()
            .map(|(id, file)| (id.clone(), file.text.clone()));
        self.settings.clone().with_open_texts(texts.collect())
    }
}
