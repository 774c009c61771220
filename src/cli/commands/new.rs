//! `fbmtui new FILE`

use crate::cli::args;
use crate::cli::report::{Done, Failure, say};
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

pub fn run(args: &args::New) -> Done {
    let source = args
        .from
        .as_ref()
        .map(|name| Document::open(Origin::find(name)))
        .transpose()?;
    let name = args.file.display();
    if args.file.symlink_metadata().is_ok() {
        return Err(Failure::Work(format!(
            "{name} already exists, and is left as it is"
        )));
    }
    let text = source.as_ref().map_or(TEMPLATE, |source| &source.text);
    Document::create(&args.file, text)
        .map_err(|error| Failure::Work(format!("cannot create {name}: {error}")))?;
    let mut command = CommandLine::new("fbmtui");
    command.path(&args.file);
    say(printable(&format!(
        "Created {name}. Run it with: {command}"
    )))
}
