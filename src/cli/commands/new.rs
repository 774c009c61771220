//! `fbmtui new FILE`

use crate::cli::args;
use crate::cli::report::{CommandResult, Failure, print};
use crate::document::{Document, Origin};
use crate::language::Language;
use crate::system::shell::CommandLine;
use crate::text::printable;

pub fn run(args: &args::New) -> CommandResult {
    let (name, language) = (
        args.file.display(),
        Language::of(&Origin::File(args.file.clone())),
    );
    let text = match &args.from {
        Some(scene) => copy_of(Origin::find(scene), language)?,
        None => language.template.into(),
    };
    if args.file.symlink_metadata().is_ok() {
        let message = format!("{name} already exists, and is left as it is");
        return Err(Failure::Runtime(message));
    }
    Document::create(&args.file, &text)
        .map_err(|error| Failure::Runtime(format!("cannot create {name}: {error}")))?;
    let mut command = CommandLine::new("fbmtui");
    command.path(&args.file);
    let message = format!("Created {name}. Run it with: {command}");
    print(printable(&message))
}

/// A file's ending decides its language, so a copy under the wrong ending would not run.
fn copy_of(scene: Origin, language: &Language) -> Result<String, Failure> {
    let (own, document) = (Language::of(&scene), Document::open(scene)?);
    if own.name != language.name {
        let (scene, language, ending) = (document.origin.name(), own.name, own.extension);
        return Err(Failure::Usage(format!(
            "{scene} is in {language}, so its copy's name must end in .{ending}"
        )));
    }
    Ok(document.text)
}
