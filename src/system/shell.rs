//! Quotes command lines for a shell, and starts the user's editor.

use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

/// Returns the path in a form that no program takes for an option.
fn as_argument(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with(['-', '+']) {
        Path::new(".").join(path)
    } else {
        path.to_owned()
    }
}

/// A command for the user to give a shell.
pub struct CommandLine(String);

impl CommandLine {
    pub fn new(program: &str) -> Self {
        Self(program.into())
    }

    /// Appends a word, quoted only if a shell needs that. shlex quotes more, which is hard to read.
    pub fn word(&mut self, word: &str) {
        let is_safe = word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_./,=%".contains(c));
        self.0.push(' ');
        self.0 += &if is_safe {
            word.into()
        } else {
            shlex::try_quote(word).unwrap_or_default()
        };
    }

    pub fn path(&mut self, path: &Path) {
        self.word(&as_argument(path).to_string_lossy());
    }

    pub fn flag(&mut self, name: &str, value: impl Display) {
        let value = value.to_string();
        // Such a value would be taken for another flag.
        if value.starts_with('-') {
            self.word(&format!("{name}={value}"));
        } else {
            self.word(name);
            self.word(&value);
        }
    }
}

impl Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum EditorError {
    #[error("Cannot make sense of the editor command `{0}`")]
    Unparsable(String),
    #[error("Cannot start the editor `{0}`: {1}. Set $EDITOR, or press e.")]
    Missing(String, io::Error),
}

/// Starts `$VISUAL`, `$EDITOR` or `vi` on a file.
pub fn start_editor(path: &Path) -> Result<Child, EditorError> {
    let mut named = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok());
    let command = named
        .find(|command| !command.trim().is_empty())
        .unwrap_or_else(|| "vi".into());
    let words = shlex::split(&command).unwrap_or_default();
    let Some((program, arguments)) = words.split_first() else {
        return Err(EditorError::Unparsable(command));
    };
    let started = Command::new(program)
        .args(arguments)
        .arg(as_argument(path))
        .spawn();
    started.map_err(|error| EditorError::Missing(program.clone(), error))
}
