//! `fbmtui new FILE`

use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::args;
use crate::cli::report::{CommandResult, Failure, eprint, print, with_program_name};
use crate::document::{Document, Origin, SaveError, create_file, is_json};
use crate::language::{self, Language, Unpacked};
use crate::system::shell::CommandLine;
use crate::text::printable;

pub fn run(args: &args::New) -> CommandResult {
    let (file, copy) = (&args.file, Origin::File(args.file.clone()));
    let Some(scene) = &args.from else {
        return create(&copy, file, Language::of(&copy).template);
    };
    let original = Document::open(Origin::find(scene))?;
    let unpacked = language::unpack(&original.source(), file).filter(|_| !is_json(file));
    let (name, is_shader) = (
        original.origin.name(),
        original.origin.is_shader() || unpacked.is_some(),
    );
    // A file's ending decides its language. A script opens under any ending, but a shader does not.
    let unpacked = unpacked.transpose()?;
    if is_shader && !copy.is_shader() {
        let message = format!("{name} is GLSL, so its copy's name must end in .frag");
        return Err(Failure::Usage(message));
    }
    if copy.is_shader() && !is_shader {
        warn(&format!(
            "{name} is a script and not GLSL, so {} should end in .rhai",
            copy.name()
        ));
    }
    match unpacked {
        Some(unpacked) => create_all(&unpacked, file),
        None => create(&original.origin, file, &original.text),
    }
}

fn create(original: &Origin, file: &Path, text: &str) -> CommandResult {
    require_absent(file)?;
    Document::create_from(original, file, text).map_err(|error| cannot_create(file, error))?;
    announce(&[], file)
}

/// Makes all the files or none.
fn create_all(unpacked: &Unpacked, main: &Path) -> CommandResult {
    let (images, texts) = (unpacked.images.iter(), unpacked.texts.iter());
    let paths: Vec<&PathBuf> = (images.clone().map(|it| &it.0))
        .chain(texts.clone().map(|it| &it.0))
        .collect();
    paths
        .iter()
        .rev()
        .try_for_each(|path| require_absent(path))?;
    let copies = images.map(|(path, original)| Ok(create_file(path, &fs::read(original)?)?));
    let written = texts.map(|(path, text)| Document::create(path, text).map(drop));
    for (index, result) in copies.chain(written).enumerate() {
        if let Err(error) = result {
            paths[..index]
                .iter()
                .for_each(|path| _ = fs::remove_file(path));
            return Err(cannot_create(paths[index], error));
        }
    }
    unpacked.warnings.iter().for_each(|text| warn(text));
    announce(&paths[..paths.len() - 1], main)
}

fn require_absent(path: &Path) -> CommandResult {
    match path.symlink_metadata() {
        Ok(_) => Err(Failure::Runtime(format!(
            "{} already exists, and is left as it is",
            path.display()
        ))),
        Err(_) => Ok(()),
    }
}

fn cannot_create(path: &Path, error: SaveError) -> Failure {
    Failure::Runtime(format!("cannot create {}: {error}", path.display()))
}

fn warn(text: &str) {
    eprint(with_program_name(&printable(&format!("warning: {text}"))));
}

fn announce(others: &[&PathBuf], main: &Path) -> CommandResult {
    for path in others {
        print(printable(&format!("Created {}.", path.display())))?;
    }
    let mut command = CommandLine::new("fbmtui");
    command.path(main);
    print(printable(&format!(
        "Created {}. Run it with: {command}",
        main.display()
    )))
}
