//! How soon a GLSL shader is on the screen, beside a script that draws the same kind of picture.
//!
//! `FBMTUI_SHADER` names another shader than `ink`. It must have a `main` that sets `gl_FragColor`.

#[path = "../tests/support/mod.rs"]
#[clippy::msrv = "1.95"]
mod support;
mod timing;

use std::time::Duration;

use support::{Sandbox, Session};
use timing::median;

const MEASURES: [&str; 4] = [
    "the first picture",
    "a save",
    "typing",
    "a change of octaves",
];

/// A scene with a patch in its top left corner, whose grey tells which text and octaves drew it.
struct Subject {
    file: &'static str,
    /// Here `GREY` is the patch's level.
    text: String,
}

fn shader() -> Subject {
    let own = || include_str!("../scenes/ink.frag").to_owned();
    let text = std::env::var("FBMTUI_SHADER")
        .map_or_else(|_| own(), |path| std::fs::read_to_string(path).unwrap());
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let octaves = words
        .find(|word| word.ends_with("OCTAVES"))
        .expect("a count of octaves");
    let text = format!(
        "const int grey = 0 + GREY\n;\n#define main picture\n{text}\n#undef main\nvoid main() {{
            picture();
            if (gl_FragCoord.x < 4.0 && gl_FragCoord.y > u_resolution.y - 4.0)
                gl_FragColor = vec4(vec3(grey + 20 * ({octaves} - 5)) / 255.0, 1);
        }}"
    );
    Subject {
        file: "a.frag",
        text,
    }
}

fn script() -> Subject {
    let (steps, picture) = include_str!("../scenes/clouds.rhai")
        .trim_end()
        .rsplit_once('\n')
        .unwrap();
    let text = format!(
        "let grey = GREY\n;\n{steps}\nselect((x < 0.1) & (y > 0.9), (grey + 20 * (octaves - 5)) / 255, {picture})"
    );
    Subject {
        file: "a.rhai",
        text,
    }
}

fn delays(subject: &Subject, flags: &str, size: (u16, u16)) -> [Duration; 4] {
    let sandbox = Sandbox::new();
    let save = |grey: usize| {
        sandbox.write(
            subject.file,
            subject.text.replace("GREY", &grey.to_string()),
        )
    };
    let open = || sandbox.open(&format!("fbmtui {} --paused {flags}", subject.file), size);
    save(100);
    let first = median((0..15).map(|_| {
        let mut session = open();
        let has_picture = |session: &Session| session.pixels((size.0 / 2, size.1 / 2)).is_some();
        session.until(|session| has_picture(session) && session.is_between_frames());
        session.started.elapsed()
    }));
    let mut session = open();
    session.run_for(Duration::from_secs(3));
    let mut after = |change: &mut dyn FnMut(&mut Session, usize)| {
        median((1..=16).map(|round| {
            session.run_for(Duration::from_millis(200));
            change(&mut session, round % 2);
            session.shows_grey(100 + 20 * (round % 2) as u8)
        }))
    };
    let saved = after(&mut |_, odd| save(100 + 20 * odd));
    let octaves = after(&mut |session, odd| session.press(["o", "O"][odd]));
    let mut opening = "e\x1b[F";
    let typed = after(&mut |session, odd| {
        session.press(std::mem::take(&mut opening));
        session.press(["\x1a", "\x1b[200~ + 20\x1b[201~"][odd]);
    });
    [first, saved, typed, octaves]
}

fn main() {
    for (flags, size @ (columns, rows)) in
        [("", (80, 24)), ("", (200, 50)), ("--engine cpu", (200, 50))]
    {
        println!("{columns}x{rows} {flags}");
        let [ours, peers] = [shader(), script()].map(|subject| delays(&subject, flags, size));
        for (measure, (ours, peer)) in MEASURES.iter().zip(ours.iter().zip(peers)) {
            let (ms, ratio) = (1e3 * ours.as_secs_f64(), ours.div_duration_f64(peer));
            println!("  {measure}: {ms:.0} ms, {ratio:.2} times the script's");
        }
    }
}
