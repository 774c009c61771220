//! `fbmtui new FILE`

use crate::cli::args;
use crate::cli::report::{CommandResult, Failure, print};
use crate::document::{Document, Origin};
use crate::system::shell::CommandLine;
use crate::text::printable;

const TEMPLATE: &str = r#"// A new scene. Its last value is the picture.
// Save this file, or press e, and it changes.

let size = param("size", 3.0, 1.0, 12.0);
let swirl = param("swirl", 0.8, 0.0, 4.0);

let drift = fbm().scroll(0.1 * time);
let f = fbm().warp(drift, swirl).scale(size);

f.palette("ocean")
"#;

pub fn run(args: &args::New) -> CommandResult {
    let text = match &args.from {
        Some(scene) => Document::open(Origin::find(scene))?.text,
        None => TEMPLATE.into(),
    };
    let name = args.file.display();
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
