//! Turning Shadertoy's JSON into files that draw the same, and can be edited.

use std::path::{Path, PathBuf};

use super::json::{Shadertoy, Tab, TabKind};
use crate::glsl::channels::{Feed, PassId, Shape, directives, remote_file};
use crate::images::is_image_name;

/// The files to make. All their names come from the main one's, and none from the JSON.
pub struct Unpacked {
    /// Each is a path and its text. The main file is the last.
    pub texts: Vec<(PathBuf, String)>,
    /// Each is a path, and the image beside the JSON that it is to be a copy of.
    pub images: Vec<(PathBuf, PathBuf)>,
    /// What the JSON has that is left out.
    pub warnings: Vec<String>,
}

/// `folder` is the JSON's, and `main` is the file for its Image tab.
pub fn unpack(shader: &Shadertoy, folder: &Path, main: &Path) -> Unpacked {
    let mut unpacker = Unpacker {
        shader,
        folder,
        main,
        images: Vec::new(),
    };
    let others = shader.common().chain(shader.buffers());
    let mut texts = Vec::new();
    for (id, tab) in others {
        let path = main.with_file_name(unpacker.file_of(id));
        texts.push((path, unpacker.text_of(id, tab)));
    }
    let (id, image) = shader.picture();
    texts.push((main.into(), unpacker.text_of(id, image)));
    Unpacked {
        texts,
        images: unpacker.images,
        warnings: shader.warnings.clone(),
    }
}

struct Unpacker<'a> {
    shader: &'a Shadertoy,
    folder: &'a Path,
    main: &'a Path,
    images: Vec<(PathBuf, PathBuf)>,
}

/// Leaves out whatever could end a comment's line or a directive's string.
fn on_one_line(text: &str) -> String {
    let is_safe = |c: &char| !c.is_control() && !"\"\\".contains(*c);
    text.chars().filter(is_safe).take(120).collect()
}

impl Unpacker<'_> {
    fn beside_main(&self, suffix: &str) -> String {
        let stem = self.main.file_stem().unwrap_or_default().to_string_lossy();
        format!("{}_{suffix}", on_one_line(&stem))
    }

    fn file_of(&self, pass: PassId) -> String {
        let (_, tab) = (self.shader.numbered().find(|(id, _)| *id == pass))
            .expect("a channel reads one of the tabs");
        let ending = if tab.kind == TabKind::Common {
            "glsl"
        } else {
            "frag"
        };
        self.beside_main(&format!(
            "{}.{ending}",
            tab.name.to_lowercase().replace(' ', "_")
        ))
    }

    fn text_of(&mut self, pass: PassId, tab: &Tab) -> String {
        let (shader, mut header) = (self.shader, String::new());
        if tab.kind == TabKind::Image {
            header += &self.credit();
            let quoted = |(id, _)| format!(" \"{}\"", self.file_of(id));
            let order: Vec<String> = shader.buffers().map(quoted).collect();
            if order.len() > 1 {
                header += &format!("#pragma passes{}\n", order.concat());
            }
        }
        for (&number, channel) in &tab.channels {
            let address = match &channel.feed {
                Feed::Nothing | Feed::Image(_) => continue,
                Feed::Pass(other) if *other == pass => "self".into(),
                Feed::Pass(other) => format!("file://{}", self.file_of(*other)),
                Feed::Unavailable(kind) => kind.to_string(),
                Feed::Remote(name) => {
                    match self.copy_of(name).filter(|_| channel.shape == Shape::Flat) {
                        Some(copy) => format!("file://{copy}"),
                        None => format!("https://www.shadertoy.com/media/a/{name}"),
                    }
                }
            };
            if tab.kind != TabKind::Common {
                header += &directives::write(number, channel, &address);
            }
        }
        for (id, _) in shader.common().filter(|_| tab.kind != TabKind::Common) {
            header += &format!("#include \"{}\"\n", self.file_of(id));
        }
        let gap = match () {
            () if header.is_empty() => "",
            // Some shaders use their line numbers as random numbers.
            () if shader.tabs.iter().any(|it| it.code.contains("__LINE__")) => "\n#line 1\n",
            () => "\n",
        };
        format!("{header}{gap}{}\n", tab.code.trim_end())
    }

    fn credit(&self) -> String {
        let Shadertoy {
            title, author, id, ..
        } = self.shader;
        let parts = [
            ("", title),
            (" by ", author),
            (": https://www.shadertoy.com/view/", id),
        ];
        let known = parts.into_iter().filter(|(_, text)| !text.is_empty());
        let line: String = known
            .map(|(lead, text)| format!("{lead}{}", on_one_line(text)))
            .collect();
        if line.is_empty() {
            line
        } else {
            format!("// {}\n", line.trim_start_matches([':', ' ']))
        }
    }

    /// An image beside the JSON needs a copy, unless the new files are beside it too.
    fn copy_of(&mut self, name: &str) -> Option<String> {
        let original = remote_file(self.folder, name).filter(|it| is_image_name(it))?;
        let beside = self.main.with_file_name(name).canonicalize().ok();
        if beside == original.canonicalize().ok() {
            return Some(name.into());
        }
        let known = self.images.iter().position(|(_, it)| *it == original);
        let number = known.unwrap_or(self.images.len()) + 1;
        let ending = original.extension()?.to_string_lossy();
        let copy = self.beside_main(&format!("image_{number}.{ending}"));
        self.images.extend(
            known
                .is_none()
                .then(|| (self.main.with_file_name(&copy), original.clone())),
        );
        Some(copy)
    }
}
