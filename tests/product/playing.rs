//! Playing live: held edits, values from outside, and the pointer's button.

use std::net::UdpSocket;

use crate::*;

const END: &str = "\x1b[F";
const ALT_ENTER: &str = "\x1b\r";
const LEVEL: &str = "param(\"level\", 0.2, 0.0, 0.8)";

fn open(script: &str, line: &str) -> (Sandbox, Session) {
    let sandbox = Sandbox::with("a.rhai", script);
    let session = sandbox.open(line, SMALL);
    (sandbox, session)
}

/// The editor, with `0.2` changed to `0.2 * 2` and held back.
fn held() -> (Sandbox, Session) {
    let (sandbox, mut session) = open("0.2", "fbmtui a.rhai --engine cpu --manual");
    session.shows("manual");
    session.press(&format!("e{END} * 2"));
    session.shows("0.2 * 2");
    session.shows("text ahead of picture");
    (sandbox, session)
}

fn free_port() -> u16 {
    UdpSocket::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

fn osc_float(address: &str, value: f32) -> Vec<u8> {
    let padding = vec![0; 4 - address.len() % 4];
    [
        address.as_bytes(),
        &padding,
        b",f\0\0",
        &value.to_be_bytes(),
    ]
    .concat()
}

#[test]
fn held_edits_show_their_errors_and_run_on_alt_enter() {
    let (_sandbox, mut session) = held();
    session.press("z");
    session.shows("error");
    session.shows_grey(51);
    session.press(&format!("\x7f{ALT_ENTER}"));
    session.shows_grey(102);
    session.clears("text ahead");
    session.press("\x1b[1;3A");
    session.shows_grey(153);
    session.press("\x1bOQ\x7f4");
    session.shows_grey(204);
}

#[test]
fn held_edits_outlast_quitting_and_a_dropped_connection() {
    in_parallel([false, true], |hangs_up| {
        let (sandbox, mut session) = held();
        if hangs_up {
            session.hang_up();
        } else {
            session.press("\x03");
            session.shows("unsaved edits");
            session.press("\x03");
        }
        session.exit_code();
        let mut session = sandbox.open("fbmtui a.rhai --engine cpu --manual", SMALL);
        session.answer("y");
        session.shows("text ahead of picture");
        session.shows_grey(51);
        session.press(ALT_ENTER);
        session.shows_grey(102);
    });
}

#[test]
fn a_terminal_is_asked_to_tell_ctrl_enter_apart_only_while_edits_are_held_back() {
    let (_sandbox, mut session) = live("0.2");
    let has = |session: &Session, mode: &str| {
        session
            .received
            .windows(mode.len())
            .any(|it| it == mode.as_bytes())
    };
    session.press(&format!("\x1bP>|kitty(0.26)\x1b\\e{END}"));
    session.shows("1:4");
    assert!(!has(&session, "\x1b[>1u"));
    session.press("\x1bOQ*2\x1b[13;5u");
    session.shows_grey(102);
    session.press("\x1b[115;5u\x1b[99;5u");
    assert_eq!(session.exit_code(), 0);
    assert!(has(&session, "\x1b[>1u") && has(&session, "\x1b[<u"));
}

#[test]
fn a_performance_shows_an_error_only_in_the_log_and_once_it_is_over() {
    let (sandbox, mut session) = open("0.2", "fbmtui a.rhai --engine cpu --perform");
    session.shows_grey(51);
    sandbox.write("a.rhai", "tiem");
    session.press("zm");
    session.shows("unknown variable `tiem`");
    session.shows("z does nothing");
    session.press("\x1b");
    session.until(|it| {
        it.pixels(SMALL)
            .is_some_and(|all| all.iter().all(|&pixel| pixel == [51; 3]))
    });
    session.press("q");
    assert_eq!(session.exit_code(), 0);
    session.shows("unknown variable `tiem`");
}

#[test]
fn a_shell_pipe_sets_values_while_the_keys_come_from_the_terminal() {
    in_parallel(["-", "/dev/stdin"], |name| {
        let line = format!(
            "sh -c 'printf \"level 0.4\\nlevel NaN\\nlevel 0.\" | fbmtui a.rhai --engine cpu --input {name}'"
        );
        let (_sandbox, mut session) = open(LEVEL, &line);
        session.shows_grey(102);
        session.press("m");
        for words in ["not `NaN`", "no line break", "the input has ended"] {
            session.shows(words);
        }
        session.press("r");
        session.shows_grey(51);
        session.press("q");
        assert_eq!(session.exit_code(), 0);
        session.assert_restored();
    });
}

#[test]
fn an_endless_writer_holds_up_neither_keys_nor_edits_nor_quitting() {
    let writer = "while :; do echo level 0.4; echo noise $((i += 1)); done";
    let script = format!("param(\"noise\", 1); {LEVEL}");
    let (sandbox, mut session) = open(
        &script,
        &format!("sh -c '{writer} | fbmtui a.rhai --engine cpu --input -'"),
    );
    session.shows_grey(102);
    sandbox.write("a.rhai", format!("{script} * tiem"));
    session.shows("unknown variable");
    sandbox.write("a.rhai", format!("for i in 0..100000 {{ }} {script} * 2"));
    session.shows_grey(204);
    session.press("q");
    assert_eq!(session.exit_code(), 0);
}

#[test]
fn a_named_pipe_outlives_its_writers() {
    let sandbox = Sandbox::with("a.rhai", LEVEL);
    sandbox.ok("mkfifo values");
    let mut session = sandbox.open("fbmtui a.rhai --engine cpu --input values", SMALL);
    session.shows_grey(51);
    sandbox.ok("echo level=0.4 > values");
    session.shows_grey(102);
    sandbox.run("exec > values; head -c 3000000 /dev/zero; printf '\\nlevel 0.'; kill -9 $$");
    session.press("m");
    session.shows("4 KiB");
    session.shows("no line break");
    session.shows_grey(102);
    sandbox.ok("echo level,7 > values");
    session.shows_grey(204);
    sandbox.ok("rm values; mkfifo values; timeout 30 sh -c 'echo level 0.6 > values'");
    session.shows_grey(153);
}

#[test]
fn a_file_is_followed_whether_it_is_added_to_or_rewritten() {
    let sandbox = Sandbox::with("a.rhai", LEVEL);
    sandbox.write("values", "level 0.4");
    let mut session = sandbox.open("fbmtui a.rhai --engine cpu --input values", SMALL);
    session.shows_grey(102);
    for (line, grey) in [
        ("printf '\\nlevel 0.6\\n' >> values", 153),
        ("echo level 0.2 > values", 51),
        ("echo level 0.80 > values", 204),
        ("echo level 0.40 > new; mv new values", 102),
    ] {
        sandbox.ok(line);
        session.shows_grey(grey);
    }
}

#[test]
fn junk_packets_change_nothing_but_the_log() {
    let port = free_port();
    let (_sandbox, mut session) = open(LEVEL, &format!("fbmtui a.rhai --engine cpu --osc {port}"));
    session.shows_grey(51);
    let mut nested = osc_float("/deep", 1.0);
    while nested.len() < 65_000 {
        nested = [
            b"#bundle\0\0\0\0\0\0\0\0\x01",
            &(nested.len() as u32).to_be_bytes()[..],
            &nested,
        ]
        .concat();
    }
    let arrays = format!(
        "/arrays\0,{}{}\0\0\0",
        "[".repeat(32_000),
        "]".repeat(32_000)
    );
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.connect(("127.0.0.1", port)).unwrap();
    session.press("m");
    for (packet, words) in [
        (vec![0xff; 9], "is not OSC"),
        (nested, "`deep`"),
        (arrays.into_bytes(), "`arrays`"),
        (osc_float("/level", f32::NAN), "not `NaN`"),
    ] {
        socket.send(&packet).unwrap();
        session.shows(words);
        session.shows_grey(51);
    }
    socket.send(&osc_float("/level", 0.6)).unwrap();
    session.shows_grey(153);
}

#[test]
fn osc_listens_on_loopback_alone_unless_it_is_given_an_address() {
    for (address, is_loopback) in [("", true), ("127.0.0.2:", false)] {
        let port = free_port();
        let (_sandbox, mut session) = open(
            LEVEL,
            &format!("fbmtui a.rhai --engine cpu --osc {address}{port}"),
        );
        session.shows_grey(51);
        // A socket on every address would be in the way of both.
        let is_taken = ["127.0.0.1", "127.0.0.2"].map(|it| UdpSocket::bind((it, port)).is_err());
        assert_eq!(is_taken, [is_loopback, !is_loopback]);
    }
}

#[test]
fn a_source_that_cannot_be_opened_is_an_error_before_the_screen_is_taken() {
    let taken = UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    for (flag, words, code) in [
        (
            format!("--osc {port}"),
            &*format!("port {port}: it is in use"),
            1,
        ),
        ("--osc 70000".into(), "expected a port", 2),
        ("--input nowhere".into(), "--input nowhere: No such file", 1),
        ("--input .".into(), "folder", 1),
        ("--input -".into(), "it is the terminal", 1),
    ] {
        let (_sandbox, mut session) = open(LEVEL, &format!("fbmtui a.rhai {flag}"));
        assert_eq!(session.exit_code(), code);
        session.shows(words);
        assert!(!session.received.contains(&0x1b));
    }
}

#[test]
#[ignore = "needs liblo's oscsend"]
fn oscsend_sets_each_kind_of_parameter() {
    let script = "param(\"level\", 0.0, 0.0, 1.0) + 0.2 * param(\"steps\", 0, 0, 2) \
        + if param(\"lit\", false) { 0.2 } else { 0 } + if param(\"look\", \"sky\", [\"sky\", \"sea\"]) == \"sea\" { 0.2 } else { 0 }";
    let port = free_port();
    let (sandbox, mut session) = open(script, &format!("fbmtui a.rhai --engine cpu --osc {port}"));
    session.shows_grey(0);
    for (message, grey) in [
        ("/level f 0.2", 51),
        ("/steps i 1", 102),
        ("/lit T", 153),
        ("/look s sea", 204),
    ] {
        sandbox.ok(&format!("oscsend localhost {port} {message}"));
        session.shows_grey(grey);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_recipes_picture_follows_music() {
    let recipe = include_str!("../../docs/recipes.md")
        .rsplit("```sh\n")
        .next()
        .unwrap();
    let sandbox = Sandbox::with("recipe.sh", recipe.split("```").next().unwrap());
    // A sine of amplitude 1 is at −3 dB, and a tenth of it at −23 dB.
    sandbox.ok("ffmpeg -v error -f lavfi -i \"aevalsrc='sin(2*PI*2000*t)*if(lt(mod(t,4),2),0.1,1)':d=60\" song.mp3");
    let mut session = sandbox.open("sh recipe.sh", SMALL);
    for level in ["level -23.", "level -3.", "level -23."] {
        session.shows(level);
    }
    session.press("q");
    assert_eq!(session.exit_code(), 0);
}

#[test]
fn pressed_follows_the_button_and_a_drag_then_does_not_pan() {
    let (sandbox, mut session) = live(
        "if x > 0.2 { 1 } else if x < 0 { 0 } else { 0.2 + 0.4 * pressed + 0.2 * float(mouse.x > 1) }",
    );
    session.shows("still");
    for (report, grey) in [
        ("35;9;5M", 51),
        ("0;9;5M", 153),
        ("32;45;5M", 204),
        ("0;45;5m", 102),
    ] {
        session.press(&format!("\x1b[<{report}"));
        session.shows_grey(grey);
    }
    sandbox.write("b.rhai", "pressed");
    for (flag, level) in [("", 0), ("--mouse 0,0", 255)] {
        sandbox.ok(&format!(
            "fbmtui render b.rhai -o b.png --size 1x1 --engine cpu {flag}"
        ));
        assert_eq!(sandbox.pixels("b.png"), [[level; 3]]);
    }
}
