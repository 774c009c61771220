//! The program has no way to panic on request, so this test runs itself in a pseudo-terminal.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::system::reporting_panics;
use crate::term::{Options, Overrides, Terminal, Tolerance};

const INSIDE: &str = "FBMTUI_TEST_IN_TERMINAL";

#[test]
fn a_panic_gives_the_terminal_back_and_then_shows_its_message() {
    if std::env::var_os(INSIDE).is_some() {
        let options = Options {
            overrides: Overrides::default(),
            tolerance: Tolerance::EXACT,
            bandwidth: None,
            fps: 30.0,
        };
        let message = reporting_panics(|| {
            let _terminal = Terminal::open(options, drop).unwrap();
            panic!("on purpose")
        });
        let modes = rustix::termios::tcgetattr(std::io::stdin())
            .unwrap()
            .local_modes;
        return println!(
            "echo {}, {}",
            modes.contains(rustix::termios::LocalModes::ECHO),
            message.unwrap_err()
        );
    }
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
    command.env(INSIDE, "1");
    let mut child = pty.slave.spawn_command(command).unwrap();
    drop(pty.slave);
    let mut output = String::new();
    pty.master
        .try_clone_reader()
        .unwrap()
        .read_to_string(&mut output)
        .unwrap();
    assert!(child.wait().unwrap().success(), "{output}");
    let (_, after_leaving) = output
        .split_once("\x1b[?1049h")
        .unwrap()
        .1
        .split_once("\x1b[?1049l")
        .unwrap();
    assert!(
        after_leaving.contains("echo true, internal error") && after_leaving.contains("on purpose"),
        "{output}"
    );
}
