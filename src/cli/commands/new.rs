//! `fbmtui new FILE`

use crate::cli::args;
use crate::cli::report::{CommandResult, Failure, eprint, print, with_program_name};
use crate::document::{Document, Origin};
use crate::language::Language;
use crate::system::shell::CommandLine;
use crate::text::printable;

pub fn run(args: &args::New) -> CommandResult {
    let (name, origin) = (args.file.display(), Origin::File(args.file.clone()));
    let original = args.from.as_deref().map(Origin::find);
    let text = match &original {
        Some(scene) => copy_of(scene.clone(), &origin)?,
        None => Language::of(&origin).template.into(),
    };
    if args.file.symlink_metadata().is_ok() {
        let message = format!("{name} already exists, and is left as it is");
        return Err(Failure::Runtime(message));
    }
    Document::create_from(original.as_ref().unwrap_or(&origin), &args.file, &text)
        .map_err(|error| Failure::Runtime(format!("cannot create {name}: {error}")))?;
    let mut command = CommandLine::new("fbmtui");
    command.path(&args.file);
    let message = format!("Created {name}. Run it with: {command}");
    print(printable(&message))
}

/// A file's ending decides its language. A script opens under any ending, but a shader does not.
fn copy_of(scene: Origin, copy: &Origin) -> Result<String, Failure> {
    let (ending, document) = (Language::of(&scene).extension, Document::open(scene)?);
    let (scene, name) = (&document.origin, copy.name());
    if scene.is_shader() && !copy.is_shader() {
        return Err(Failure::Usage(format!(
            "{} is GLSL, so its copy's name must end in .{ending}",
            scene.name()
        )));
    }
    if copy.is_shader() && !scene.is_shader() {
        let warning = format!(
            "warning: {} is a script and not GLSL, so {name} should end in .{ending}",
            scene.name()
        );
        eprint(with_program_name(&printable(&warning)));
    }
    Ok(document.text)
}
