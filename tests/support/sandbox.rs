//! Runs commands in a temporary folder, with an environment of their own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use portable_pty::CommandBuilder;

use super::graphics::decode_png;
use super::{Rgb, Session};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fbmtui");

/// A folder to work in, which is also the program's home.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into()
    }

    /// The files in one of its folders, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder))
            .into_iter()
            .flatten()
            .flatten();
        let mut names: Vec<String> = entries
            .filter(|entry| entry.path().is_file())
            .map(|entry| entry.file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    fn environment(&self) -> Vec<(String, String)> {
        // A benchmark can be run on another build, to compare with.
        let own_folder = || Path::new(PROGRAM).parent().unwrap().display().to_string();
        let folder = std::env::var("FBMTUI_BIN").unwrap_or_else(|_| own_folder());
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        let own = [
            ("PATH", &path[..]),
            ("HOME", self.0.path().to_str().unwrap()),
            ("TERM", "xterm-256color"),
            ("COLORTERM", "truecolor"),
            ("LANG", "C.UTF-8"),
        ];
        let drivers = std::env::vars().filter(|(name, _)| {
            ["WGPU_", "VK_", "LD_"]
                .iter()
                .any(|start| name.starts_with(start))
        });
        own.map(|(name, value)| (name.into(), value.into()))
            .into_iter()
            .chain(drivers)
            .collect()
    }

    /// A shell command, with `fbmtui` on its path.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .current_dir(self.0.path())
            .env_clear()
            .envs(self.environment());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).into()
    }

    /// An 8-bit PNG's pixels.
    pub fn pixels(&self, name: &str) -> Vec<Rgb> {
        decode_png(&fs::read(self.path(name)).unwrap()).1
    }

    /// Runs a shell command in a terminal, as the terminal's own process.
    pub fn open(&self, line: &str, size: (u16, u16)) -> Session {
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", &format!("exec {line}")]);
        command.cwd(self.0.path());
        command.env_clear();
        for (name, value) in self.environment() {
            command.env(name, value);
        }
        Session::start(command, size)
    }
}
