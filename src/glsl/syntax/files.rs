//! The files of one shader: finding those that it includes, and pointing into them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::scanner::scan;
use crate::document::{
    Document, Imports, OpenTexts, Origin, ReadError, Source, Stamp, Version, has_ending, is_shader,
};
use crate::glsl::problem::{Problem, Result, Span};
use crate::scene::{Diagnostic, Settings};
use crate::text::position_of;

/// Messages quote what is included, so a shader may include only what looks like shader code.
const HEADER_ENDINGS: [&str; 7] = ["h", "inc", "glsli", "glslinc", "glslf", "vert", "vs"];

struct File {
    source: Source,
    canonical: Option<PathBuf>,
    included_at: Option<Span>,
    /// Whether it is one of the shader's passes or tabs, and not only included.
    is_own: bool,
}

/// A file keeps its index when the shader is preprocessed again.
pub struct Files {
    files: Vec<File>,
    include_dirs: Vec<PathBuf>,
    open_texts: OpenTexts,
    imports: Imports,
    /// Where each macro was last defined.
    macros: BTreeMap<String, Span>,
    is_sealed: bool,
}

impl Files {
    pub fn new(shader: Source, settings: &Settings) -> Self {
        let shader = File {
            canonical: shader.origin.path().and_then(|it| it.canonicalize().ok()),
            source: shader,
            included_at: None,
            is_own: true,
        };
        Self {
            files: vec![shader],
            include_dirs: settings.shader_options().include_dirs.clone(),
            open_texts: settings.open_texts().clone(),
            imports: Imports::default(),
            macros: BTreeMap::new(),
            is_sealed: false,
        }
    }

    /// The tabs of Shadertoy's JSON follow it, each with its name and its text.
    pub fn of_tabs<'a>(json: Source, tabs: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let json_name = json.origin.name();
        let mut files = Self::new(json, &Settings::default());
        files.files.extend(tabs.map(|(name, text)| File {
            source: Source {
                origin: Origin::File(format!("{json_name} ({name})").into()),
                text: text.into(),
            },
            canonical: None,
            included_at: None,
            is_own: true,
        }));
        Self {
            is_sealed: true,
            ..files
        }
    }

    /// Whether the code is untrusted, and so may not name other files.
    pub fn is_sealed(&self) -> bool {
        self.is_sealed
    }

    pub fn require_unsealed(&self, action: &str, span: Span) -> Result<()> {
        if self.is_sealed {
            return Err(span.problem(format!(
                "cannot {action}: a shader in Shadertoy's JSON has no other files"
            )));
        }
        Ok(())
    }

    pub fn source(&self, file: u32) -> &Source {
        &self.files[file as usize].source
    }

    pub fn origin(&self, file: u32) -> &Origin {
        &self.source(file).origin
    }

    pub fn is_own(&self, file: u32) -> bool {
        self.files[file as usize].is_own
    }

    pub fn has_word(&self, word: &str) -> bool {
        let texts = self.files.iter().map(|file| &file.source.text);
        let mut lexemes = texts
            .filter(|text| text.contains(word))
            .flat_map(|text| scan(text));
        lexemes.any(|lexeme| lexeme.text == word)
    }

    pub fn text(&self, file: u32) -> &str {
        &self.files[file as usize].source.text
    }

    pub fn text_at(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    pub fn line_of(&self, span: Span) -> usize {
        position_of(self.text(span.file), span.range().start).0 + 1
    }

    pub fn imports(&self) -> &Imports {
        &self.imports
    }

    pub fn imports_mut(&mut self) -> &mut Imports {
        &mut self.imports
    }

    /// Has the scene run again once there is a file at `path`.
    pub fn watch_for(&mut self, path: &Path) {
        self.imports.add(path, Version::Stamp(Stamp::of(path)));
    }

    pub fn forget_macros(&mut self) {
        self.macros.clear();
    }

    pub fn macro_names(&self) -> impl Iterator<Item = &str> {
        self.macros.keys().map(String::as_str)
    }

    pub fn note_macro(&mut self, name: &str, definition: Span) {
        self.macros.insert(name.into(), definition);
    }

    /// Returns the index of the file that an `#include` at `span` names.
    pub fn include(&mut self, name: &str, span: Span) -> Result<u32> {
        self.open(name, span, "include")
    }

    /// The same for a file that a channel reads as a pass.
    pub fn open_pass(&mut self, name: &str, span: Span) -> Result<u32> {
        let index = self.open(name, span, "read the pass")?;
        let file = &mut self.files[index as usize];
        (file.included_at, file.is_own) = (None, true);
        Ok(index)
    }

    fn open(&mut self, name: &str, span: Span, action: &str) -> Result<u32> {
        let folder = self.origin(span.file).folder();
        let folders = [&[folder.to_owned()], &self.include_dirs[..]].concat();
        let refusal = |cause: &str| span.problem(format!("cannot {action} `{name}`: {cause}"));
        self.require_unsealed(&format!("{action} `{name}`"), span)?;
        for path in folders.iter().map(|folder| folder.join(name)) {
            let canonical = path.canonicalize().ok();
            let is_it = |file: &File| canonical.is_some() && file.canonical == canonical;
            if let Some(known) = self.files.iter().position(is_it) {
                return Ok(known as u32);
            }
            if !may_include(canonical.as_ref().unwrap_or(&path)) {
                let hint = "its name must end in `.glsl`, `.frag`, `.h`, `.inc` or the like";
                return Err(refusal("it is not a shader's file").hint(hint));
            }
            let contents = self.open_texts.read(&path);
            self.imports.add(&path, Version::Contents(contents.clone()));
            if contents == Err(ReadError::Missing) {
                continue;
            }
            let document = Document::from_contents(Origin::File(path), contents)
                .map_err(|error| refusal(&error.cause.to_string()))?;
            self.files.push(File {
                source: document.source(),
                canonical,
                included_at: Some(span),
                is_own: false,
            });
            return Ok(self.files.len() as u32 - 1);
        }
        let hint = "it is looked for beside the file that names it, and then in each `-I DIR`";
        Err(refusal("no such file").hint(hint))
    }

    pub fn error(&self, problem: Problem) -> Diagnostic {
        let Problem {
            span,
            message,
            hint,
        } = problem;
        let message = message + self.origin_of(span).as_str();
        let source = &self.files[span.file as usize].source;
        Diagnostic {
            hint,
            ..Diagnostic::at(source, span.range(), self.line_of(span), message)
        }
    }

    pub fn warning(&self, problem: Problem) -> Diagnostic {
        self.error(problem).into_warning()
    }

    /// Says which macro is at a span, or else which line of the shader brought its file in.
    fn origin_of(&self, span: Span) -> String {
        let name = self.text_at(span);
        if let Some(&definition) = self.macros.get(name).filter(|&&at| at != span) {
            return format!(" (in the macro `{name}`, from {})", self.place(definition));
        }
        let includes = std::iter::successors(Some(span), |span| {
            self.files[span.file as usize].included_at
        });
        let outermost = includes.skip(1).last();
        outermost.map_or(String::new(), |at| {
            format!(" (included from {})", self.place(at))
        })
    }

    /// The file and the line, as a message names them.
    pub fn place(&self, span: Span) -> String {
        let name = self.files[span.file as usize].source.origin.short_name();
        format!("{name}:{}", self.line_of(span))
    }
}

/// Returns the file that an `#include` in `folder` names. If there is none, it is the first tried.
pub fn locate_include(folder: &Path, name: &str, include_dirs: &[PathBuf]) -> PathBuf {
    let others = include_dirs.iter().map(|other| other.join(name));
    let found = [folder.join(name)]
        .into_iter()
        .chain(others)
        .find(|path| path.exists());
    found.unwrap_or_else(|| folder.join(name))
}

pub fn may_include(path: &Path) -> bool {
    is_shader(path) || has_ending(path, &HEADER_ENDINGS)
}
