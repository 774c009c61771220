//! Finds a program between us and the real terminal: tmux, screen, zellij or mosh. These reply to
//! queries themselves, so their replies say nothing about a link beyond them.

use std::process::{Command, Stdio};

use crate::system::variable;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Multiplexer {
    /// This is `None` where there is no multiplexer on this machine.
    pub name: Option<&'static str>,
    /// There is a network beyond it.
    pub hides_link: bool,
    /// Whether it passes 24-bit colour on, where that is known.
    pub true_color: Option<bool>,
    /// It runs on the other side of the link, and only `TERM` tells of it.
    pub is_client_side: bool,
    pub tmux: Option<Tmux>,
}

/// What tmux has said of itself and of the terminal beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tmux {
    pub allows_passthrough: bool,
    pub has_placeholders: bool,
}

impl Multiplexer {
    /// Makes a first guess, which takes no time.
    pub fn from_environment() -> Self {
        let is_set = |marker: &str| !variable(marker).is_empty();
        let term = variable("TERM");
        // Each inherits the other's marker, so TERM has to tell which is the nearer.
        let name = match (is_set("TMUX"), is_set("STY")) {
            (true, true) if term.starts_with("screen") => Some("screen"),
            (true, _) => Some("tmux"),
            (_, true) => Some("screen"),
            _ => is_set("ZELLIJ").then_some("zellij"),
        };
        let is_limited = matches!(name, Some("tmux" | "screen")) || term.starts_with("screen");
        let is_remote = ["SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT"].map(is_set);
        Self {
            name,
            hides_link: name.is_some() && is_remote.contains(&true),
            true_color: is_limited.then_some(false),
            is_client_side: name.is_none()
                && (term.starts_with("tmux") || term.starts_with("screen")),
            tmux: None,
        }
    }

    /// Asks tmux and the system, which takes a while.
    ///
    /// A tmux session may have been started at the desk and attached from afar, so this asks
    /// about the client that is attached now.
    pub fn detect() -> Self {
        let mut found = Self::from_environment();
        if found.name == Some("tmux") {
            let client = tmux(&[
                "display-message",
                "-p",
                "#{client_pid}|#{client_termfeatures}|#{allow-passthrough}|#{client_termtype}",
            ]);
            let mut facts = client.trim_end().splitn(4, '|');
            let [pid, features, passthrough, terminal] =
                std::array::from_fn(|_| facts.next().unwrap_or_default());
            let is_over_mosh = descends_from_mosh(pid);
            found.tmux = Some(Tmux {
                // Before 3.3 there is no such setting, and everything passes.
                allows_passthrough: !matches!(passthrough, "0" | "off"),
                has_placeholders: has_placeholders(terminal) && !is_over_mosh,
            });
            // A terminfo entry with its own 24-bit codes needs no feature.
            let has_codes = || tmux(&["info"]).contains("setrgbf: (string)");
            found.true_color = (!pid.is_empty()).then(|| features.contains("RGB") || has_codes());
            found.hides_link |= tmux(&["show-environment", "SSH_CONNECTION"])
                .starts_with("SSH_CONNECTION=")
                || is_over_mosh;
        } else if descends_from_mosh("self") {
            found.name.get_or_insert("mosh");
            found.hides_link = true;
        }
        found
    }
}

/// Whether kitty's Unicode placeholders work in a terminal that tmux calls, say, `kitty(0.35.2)`.
fn has_placeholders(terminal: &str) -> bool {
    let version = terminal
        .strip_prefix("kitty(")
        .unwrap_or_default()
        .split('.');
    terminal.starts_with("ghostty")
        || version
            .map_while(|number| number.parse::<u32>().ok())
            .ge([0, 28])
}

fn tmux(arguments: &[&str]) -> String {
    let output = Command::new("tmux")
        .args(arguments)
        .stdin(Stdio::null())
        .output();
    output
        .map(|output| String::from_utf8_lossy(&output.stdout).into())
        .unwrap_or_default()
}

/// mosh leaves no mark in the environment.
fn descends_from_mosh(pid: &str) -> bool {
    let status = |pid: &str| std::fs::read_to_string(format!("/proc/{pid}/status")).ok();
    let parent = |child: &String| {
        let pid = child.lines().find_map(|line| line.strip_prefix("PPid:"))?;
        status(pid.trim())
    };
    std::iter::successors(status(pid), parent)
        .take(64)
        .any(|status| status.starts_with("Name:\tmosh-server"))
}
