//! Loading and running the files of one run: the scene, and whatever it imports.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rhai::{AST, Engine, EvalAltResult, Module, ModuleResolver, Position, Scope};

use super::diagnostics::{
    Problem, Span, explain_runtime_error, explain_syntax_error, file_index, token_lints, tree_lints,
};
use super::limits::MAX_IMPORT_DEPTH;
use super::shaders::{explained, module_of};
use super::state::SharedState;
use super::syntax::{Analysis, ScriptFile, insert_probe, lower, tree};
use crate::document::{Document, Origin, Source, Version, identity, is_script, is_shader};
use crate::glsl::{Library, locate_include};
use crate::scene::Diagnostic;
use crate::system::Cancel;
use crate::text::{offset_of, position_of, word_around};

#[derive(Default)]
pub struct Files {
    /// A [`Span`] holds an index into this list.
    pub scripts: Vec<ScriptFile>,
    /// These two are by canonical path, because a file may be imported under several names.
    running: Vec<PathBuf>,
    modules: HashMap<PathBuf, Rc<Module>>,
}

#[derive(Clone)]
pub struct Loader {
    files: Rc<RefCell<Files>>,
    state: SharedState,
    cancel: Cancel,
}

impl Loader {
    /// Makes a loader that also serves the `import` statements and the `debug` calls of `engine`.
    pub fn install(engine: &mut Engine, state: &SharedState, cancel: Cancel) -> Self {
        let loader = Self {
            files: Rc::default(),
            state: state.clone(),
            cancel,
        };
        let (files, state) = (loader.files.clone(), state.clone());
        engine.on_debug(move |text, source, position| {
            let line = files.borrow().scripts[file_index(source)].line_of(position);
            let text = format!("line {line}: {text}");
            state.borrow_mut().log.print(&text);
        });
        engine.set_module_resolver(loader.clone());
        loader
    }

    pub fn into_files(self) -> Files {
        self.files.take()
    }

    /// Compiles a script and passes it to `evaluate`. An error points into the file that caused it.
    pub fn run<T>(
        &self,
        engine: &Engine,
        source: Source,
        evaluate: impl FnOnce(&AST) -> Result<T, Box<EvalAltResult>>,
    ) -> Result<T, Diagnostic> {
        let canonical = source.origin.path().map(Path::canonicalize);
        let canonical = canonical.and_then(Result::ok).unwrap_or_default();
        let index = self.files.borrow().scripts.len();
        let probe = self.probe_in(&source).filter(|_| index == 0);
        let file = ScriptFile::new(source);
        let ast = self.compile(engine, &file, index, probe)?;
        let origin = file.source().origin.clone();
        self.state.borrow_mut().origins.push(origin);
        self.files.borrow_mut().scripts.push(file);
        self.files.borrow_mut().running.push(canonical);
        let result = evaluate(&ast);
        let mut files = self.files.borrow_mut();
        files.running.pop();
        result.map_err(|error| explain_runtime_error(engine, &files.scripts, index, *error))
    }

    /// Returns the line and the column of the variable to look at. Loading a file keeps those.
    fn probe_in(&self, source: &Source) -> Option<(usize, usize)> {
        let span = self
            .state
            .borrow()
            .params
            .settings()
            .probe()?
            .span_in(&source.text)?;
        Some(position_of(&source.text, span.start))
    }

    fn compile(
        &self,
        engine: &Engine,
        file: &ScriptFile,
        index: usize,
        probe: Option<(usize, usize)>,
    ) -> Result<AST, Diagnostic> {
        let parsed = file.parse(engine);
        let mut tree =
            tree::Tree::new(parsed.map_err(|error| explain_syntax_error(engine, file, &error))?);
        let analysis = Analysis::of(&mut tree);
        let mut lints = token_lints::check(file)?;
        lints.extend(tree_lints::check(&analysis, &mut tree));
        let mut state = self.state.borrow_mut();
        if let (0, Some(last)) = (index, tree.top_level.last()) {
            state
                .picture_lints
                .note_last_statement(Span::new(0, last.position()));
        }
        for (position, problem) in lints {
            state.warnings.add(Span::new(index, position), problem);
        }
        if let Some(name) =
            probe.and_then(|at| word_around(file.text(), offset_of(file.text(), at)))
        {
            insert_probe(&mut tree, file, name);
        }
        let mut ast = lower(tree, &analysis, index);
        ast.set_source(index.to_string());
        Ok(ast)
    }

    fn locate(&self, importer: Option<&str>, name: &str) -> PathBuf {
        let (files, state) = (self.files.borrow(), self.state.borrow());
        let folder = files.scripts[file_index(importer)].source().origin.folder();
        let include_dirs = &state.params.settings().shader_options().include_dirs;
        locate_import(folder, name, include_dirs)
    }

    fn import_shader(
        &self,
        source: Source,
        position: Position,
    ) -> Result<Module, Box<EvalAltResult>> {
        let (settings, cancel) = (
            self.state.borrow().params.settings().clone(),
            self.cancel.clone(),
        );
        let library = Library::open(
            source,
            &settings,
            cancel,
            &mut self.state.borrow_mut().imports,
        );
        module_of(
            library.map_err(|error| explained(error, position))?,
            &self.state,
            position,
        )
    }

    fn read(&self, path: &Path, canonical: &Path) -> Result<Source, Problem> {
        let files = self.files.borrow();
        let name = path.display();
        if files.running.iter().any(|running| running == canonical) {
            bail!("circular import: `{name}` is already being imported");
        }
        if files.running.len() > MAX_IMPORT_DEPTH {
            bail!("the script passed the limit of {MAX_IMPORT_DEPTH} nested imports");
        }
        let (is_right_kind, kind) = match is_shader(path) {
            true => (is_shader(canonical), "shader"),
            false => (is_script(canonical), ".rhai file"),
        };
        if !is_right_kind {
            bail!("cannot import `{name}`: it is a link to something other than a {kind}");
        }
        let contents = self
            .state
            .borrow()
            .params
            .settings()
            .open_texts()
            .read(path);
        let version = Version::Contents(contents.clone());
        self.state.borrow_mut().imports.add(path, version);
        Document::from_contents(Origin::File(path.to_owned()), contents)
            .map(|document| document.source())
            .map_err(|error| Problem::new(format!("cannot import `{name}`: {}", error.cause)))
    }
}

/// An import's name is relative to the importing file's `folder`, and may leave out the extension.
pub fn locate_import(folder: &Path, name: &str, include_dirs: &[PathBuf]) -> PathBuf {
    if is_script(Path::new(name)) {
        return folder.join(name);
    }
    let [lower, upper] = ["rhai", "RHAI"].map(|ending| folder.join(format!("{name}.{ending}")));
    match (lower.exists(), upper.exists()) {
        (false, true) => upper,
        (false, false) if is_shader(Path::new(name)) => locate_include(folder, name, include_dirs),
        _ => lower,
    }
}

impl ModuleResolver for Loader {
    fn resolve(
        &self,
        engine: &Engine,
        importer: Option<&str>,
        name: &str,
        position: Position,
    ) -> Result<Rc<Module>, Box<EvalAltResult>> {
        let path = self.locate(importer, name);
        let canonical = identity(&path);
        if let Some(module) = self.files.borrow().modules.get(&canonical) {
            return Ok(module.clone());
        }
        let source = self
            .read(&path, &canonical)
            .map_err(|problem| problem.at(position))?;
        let evaluate = |ast: &AST| Module::eval_ast_as_new(Scope::new(), ast, engine);
        let module = Rc::new(match source.origin.is_shader() {
            true => self.import_shader(source, position)?,
            false => self
                .run(engine, source, evaluate)
                .map_err(|error| explained(error, position))?,
        });
        let mut files = self.files.borrow_mut();
        files.modules.insert(canonical, module.clone());
        Ok(module)
    }
}
