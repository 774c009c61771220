//! The files of one run, and `import`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rhai::{AST, Dynamic, Engine, EvalAltResult, Module, ModuleResolver, Position, Scope};

use super::declarations::Declarations;
use super::fault::{Fault, Spot, file_index, positions_at};
use super::limits::MAX_IMPORT_DEPTH;
use super::parse::Parser;
use super::{doubts, explain, flow, tokens};
use crate::document::{Contents, Document, Origin, Source, is_script, read};
use crate::scene::Diagnostic;

#[derive(Default)]
pub struct Files {
    /// Rhai knows each by its index here. The scene is first.
    pub scripts: Vec<Source>,
    /// Every file that an import looked for, found or not.
    pub imports: Vec<(PathBuf, Contents)>,
    loading: Vec<PathBuf>,
    loaded: HashMap<PathBuf, Rc<Module>>,
}

#[derive(Clone, Default)]
pub struct Loader {
    pub files: Rc<RefCell<Files>>,
    pub parser: Parser,
    pub declared: Rc<RefCell<Declarations>>,
}

impl Loader {
    /// Compiles a script and gives it to `evaluate`. Errors come back placed in their own file.
    pub fn run<T>(
        &self,
        engine: &Engine,
        script: Source,
        evaluate: impl FnOnce(&AST) -> Result<T, Box<EvalAltResult>>,
    ) -> Result<T, Diagnostic> {
        let script = Source {
            text: explain::forgive_pasting(&script.text),
            ..script
        };
        let parsed = self
            .parser
            .parse(engine, &script.text)
            .map_err(|error| explain::explain_parse(&script, &error))?;
        let (offsets, in_text): (Vec<usize>, Vec<Fault>) = {
            let code = tokens::code(&script.text);
            explain::refuse_negated_power(&script, &code)?;
            doubts::in_text(&script.text, &code).into_iter().unzip()
        };
        let places = positions_at(&script.text, offsets);
        let index = {
            let mut files = self.files.borrow_mut();
            let identity = script
                .origin
                .path()
                .and_then(|path| path.canonicalize().ok());
            files.loading.push(identity.unwrap_or_default());
            files.scripts.push(script);
            files.scripts.len() - 1
        };
        let (mut ast, in_tree) = flow::lower(parsed, index);
        let spots = places.into_iter().map(|position| Spot {
            file: index,
            position,
        });
        for (spot, fault) in spots.zip(in_text).chain(in_tree) {
            self.declared.borrow_mut().warn(spot, fault);
        }
        ast.set_source(index.to_string());
        let result = evaluate(&ast);
        self.files.borrow_mut().loading.pop();
        result.map_err(|error| {
            explain::explain_run(engine, &self.files.borrow().scripts, index, *error)
        })
    }

    fn locate(&self, importer: Option<&str>, name: &str) -> PathBuf {
        let files = self.files.borrow();
        let importer = &files.scripts[file_index(importer)];
        let beside = |name: &str| {
            importer
                .origin
                .path()
                .and_then(Path::parent)
                .unwrap_or(Path::new(""))
                .join(name)
        };
        if is_script(Path::new(name)) {
            return beside(name);
        }
        let [usual, shouted] = ["rhai", "RHAI"].map(|ending| beside(&format!("{name}.{ending}")));
        if !usual.exists() && shouted.exists() {
            shouted
        } else {
            usual
        }
    }

    fn read(&self, path: &Path, identity: &Path) -> Result<Source, Fault> {
        let mut files = self.files.borrow_mut();
        let name = path.display();
        if files.loading.iter().any(|loading| loading == identity) {
            return Err(Fault::new(format!(
                "circular import: `{name}` is already being imported"
            )));
        }
        if files.loading.len() > MAX_IMPORT_DEPTH {
            return Err(Fault::new(format!(
                "the script passed the limit of {MAX_IMPORT_DEPTH} nested imports"
            )));
        }
        if !is_script(identity) {
            return Err(Fault::new(format!(
                "cannot import `{name}`: it is a link to something other than a .rhai file"
            )));
        }
        let content = read(path);
        if files.imports.iter().all(|(known, _)| known != path) {
            files.imports.push((path.to_owned(), content.clone()));
        }
        let document = Document::from_contents(Origin::File(path.to_owned()), content);
        Ok(document
            .map_err(|error| Fault::new(format!("cannot import `{name}`: {}", error.cause)))?
            .source())
    }
}

impl ModuleResolver for Loader {
    fn resolve(
        &self,
        engine: &Engine,
        importer: Option<&str>,
        name: &str,
        place: Position,
    ) -> Result<Rc<Module>, Box<EvalAltResult>> {
        let path = self.locate(importer, name);
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(module) = self.files.borrow().loaded.get(&identity) {
            return Ok(module.clone());
        }
        let script = self
            .read(&path, &identity)
            .map_err(|fault| EvalAltResult::ErrorRuntime(Dynamic::from(fault), place))?;
        let module = self.run(engine, script, |ast| {
            Module::eval_ast_as_new(Scope::new(), ast, engine)
        });
        let module = Rc::new(
            module
                .map_err(|placed| EvalAltResult::ErrorTerminated(Dynamic::from(placed), place))?,
        );
        self.files
            .borrow_mut()
            .loaded
            .insert(identity, module.clone());
        Ok(module)
    }
}
