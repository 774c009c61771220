//! Decoding the terminal's bytes, and choosing capabilities from its replies.

use std::time::{Duration, Instant};

use crate::term::input::Decoder;
use crate::term::{Capabilities, ColorMode, Event, Glyphs, Key, Overrides, Replies, Reply};

/// A piece that stands for a wait long enough to give up.
const PAUSE: &[u8] = b"";

fn events(pieces: &[&[u8]]) -> Vec<Event> {
    let (mut decoder, now) = (Decoder::default(), Instant::now());
    let read = |piece: &&[u8]| {
        if *piece == PAUSE {
            decoder.flush(now)
        } else {
            decoder.decode(piece, now)
        }
    };
    pieces.iter().chain([&PAUSE]).flat_map(read).collect()
}

fn describe(event: &Event) -> String {
    match event {
        Event::Key(key) => key.text().map_or_else(|| format!("<{key}>"), String::from),
        Event::Paste(text) => format!("[{text}]"),
        Event::Reply(Reply::DeviceAttributes { .. }) => "M".into(),
        Event::Reply(Reply::TrueColor) => "T".into(),
        Event::Reply(Reply::GlyphWidth(cells)) => format!("W{cells}"),
        _ => "?".into(),
    }
}

fn decoded(pieces: &[&[u8]]) -> String {
    events(pieces).iter().map(describe).collect()
}

/// What terminals send for keys, by their own documents.
const KEYS: [(&str, &str); 27] = [
    ("q", "q"),
    ("[", "["),
    ("щ", "щ"),
    ("\r", "<Enter>"),
    ("\x15", "<Ctrl-U>"),
    ("\x1bd", "<Alt-d>"),
    ("\x1bй", "<Alt-й>"),
    ("\x1b\x7f", "<Alt-Backspace>"),
    ("\x1b[A", "<Up>"),
    ("\x1bOD", "<Left>"),
    ("\x1b[1;3A", "<Alt-Up>"),
    ("\x1b\x1b[B", "<Alt-Down>"),
    ("\x1b[1;5F", "<Ctrl-End>"),
    ("\x1b[3~", "<Delete>"),
    ("\x1b[Z", "<Shift-Tab>"),
    ("\x1b[[A", "<F1>"),
    ("\x1b[7$", "<Shift-Home>"),
    ("\x1b[8^", "<Ctrl-End>"),
    ("\x1b[7@", "<Ctrl-Shift-Home>"),
    ("\x1b[d", "<Shift-Left>"),
    ("\x1bOc", "<Ctrl-Right>"),
    ("\x1bOw", "<End>"),
    ("\x1b[99$", ""),
    ("\x1b[1;2;3z", ""),
    ("\x1bOz", ""),
    ("\x1b[200~a\x1b[31mé\r雲\x1b[201~", "[a\x1b[31mé\r雲]"),
    ("\x1b[200~\x1b[201~", "[]"),
];

const REPLIES: [&str; 9] = [
    "\x1b[?1;2c",
    "\x1b[?62;4;22c",
    "\x1b[1;2R",
    "\x1b[8;24;80t",
    "\x1bP1$r0;48:2::1:2:3m\x1b\\",
    "\x1bP0+r5463\x1b\\",
    "\x1b]11;rgb:0000/0000/0000\x07",
    "\x1b_Gi=1;OK\x1b\\",
    "\x1b[<35;9;1M",
];

#[test]
fn keys_and_pastes_are_the_same_however_the_bytes_are_cut_and_wherever_replies_fall() {
    for seed in 0..2000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut stream, mut expected, mut pings) = (Vec::new(), String::new(), 0);
        for _ in 0..12 {
            let (bytes, name) = random.choice(KEYS).unwrap();
            expected += name;
            let (mut bytes, reply) = (bytes.as_bytes().to_vec(), random.choice(REPLIES).unwrap());
            // Inside a paste a reply may fall between any two bytes.
            let places = if bytes.starts_with(b"\x1b[200~") {
                6..bytes.len()
            } else {
                0..1
            };
            if random.bool() {
                let at = random.usize(places);
                bytes.splice(at..at, reply.bytes());
                pings += usize::from(reply.ends_with('c'));
            }
            stream.extend(bytes);
        }
        let pieces: Vec<&[u8]> = stream.chunk_by(|_, _| random.u8(0..4) > 0).collect();
        let events = events(&pieces);
        let typed = events
            .iter()
            .filter(|event| matches!(event, Event::Key(_) | Event::Paste(_)));
        assert_eq!(
            typed.map(describe).collect::<String>(),
            expected,
            "seed {seed}"
        );
        assert_eq!(
            events
                .iter()
                .filter(|event| describe(event) == "M" && matches!(event, Event::Reply(_)))
                .count(),
            pings
        );
    }
}

#[test]
fn the_rest_of_a_sequence_that_the_link_held_up_is_not_typed() {
    assert_eq!(decoded(&[b"\x1b", PAUSE, b"[?1;2cq"]), "<Escape>Mq");
    assert_eq!(
        decoded(&[b"\x1b", PAUSE, b"[200~q\x1b[201~"]),
        "<Escape>[q]"
    );
    assert_eq!(
        decoded(&[b"\x1b", PAUSE, b"[", PAUSE, b"\x1b", PAUSE, b"[]"]),
        "<Escape>[<Escape>[]"
    );
}

#[test]
fn replies_do_not_keep_a_paste_without_an_end_open() {
    let (mut decoder, start) = (Decoder::default(), Instant::now());
    decoder.decode(b"\x1b[200~ab", start);
    let deadline = decoder.deadline();
    decoder.decode(b"\x1b[?1;2c", start + Duration::from_secs(5));
    assert!(deadline.is_some() && decoder.deadline() == deadline);
    assert_eq!(decoder.flush(start), [Event::Paste("ab".into())]);
}

#[test]
fn replies_are_never_keys_and_no_key_is_lost_among_them() {
    let stream = b"a\x1bP1$r0;48:2::1:2:3m\x1b\\b\x1bP0+r524742\x1b\\c\x1bP1+r5463\x1b\\\x1b[1;2R\xc3\xa9\x1b\x1b[?62;22cd\x1b[0n\x1b[>1;2ce";
    for split in 1..stream.len() {
        assert_eq!(
            decoded(&[&stream[..split], &stream[split..]]),
            "aTbcTW1é<Escape>Mde"
        );
    }
    assert_eq!(decoded(&[b"\x1bP1$r0;48;5;16m\x1b\\"]), "");
}

#[test]
fn a_modified_enter_is_known_in_each_terminals_spelling() {
    assert_eq!(
        decoded(&[
            b"\x1b\r\x1b[13;3u\x1b[13;5u\x1b[27;5;13~\x1b[91;5u\x1b[27u\x1b[99;5u\x1b[27;3;98~"
        ]),
        "<Alt-Enter><Alt-Enter><Ctrl-Enter><Ctrl-Enter><Escape><Escape><Ctrl-C><Alt-b>"
    );
}

#[test]
fn keys_that_look_like_the_start_of_a_sequence_swallow_nothing() {
    assert_eq!(
        decoded(&[b"\x1bPq\x1b]q\x1b[\x1b[?1cq\x1b"]),
        "<Alt-P>q<Alt-]>q<Alt-[>Mq<Escape>"
    );
    assert_eq!(
        decoded(&[b"\x1bO", PAUSE, b"\x1bOO\x1b]12 \x1b\x1b", PAUSE]),
        "<Alt-O><Alt-O>O<Alt-]>12 <Escape><Escape>"
    );
    assert_eq!(decoded(&[b"\x1b[1;3A\x1b\x1b[B"]), "<Alt-Up><Alt-Down>");
    assert_eq!(
        decoded(&[b"\x1b[200~q\x1b[Ar", b"\x1b[201~s"]),
        "[q\x1b[Ar]s"
    );
}

#[test]
fn any_bytes_at_all_leave_the_decoder_working() {
    let mut random = fastrand::Rng::with_seed(5);
    let alphabet = b"\x1b\x1b\x1b\x1b[[[]PO\\;;:<>?$0012569~mMRucynq \x07\xc3\xff\0";
    for _ in 0..20_000 {
        let noise: Vec<u8> = (0..random.usize(1..16))
            .map(|_| *random.choice(alphabet).unwrap())
            .collect();
        assert_eq!(
            events(&[&noise, PAUSE, b"q"]).pop(),
            Some(Event::Key(Key::char('q'))),
            "{noise:?}"
        );
    }
}

#[test]
fn flags_beat_replies_and_replies_beat_the_environment() {
    let capabilities = |environment: &str, replies: Replies, overrides: Overrides| {
        let variable = |name: &str| {
            environment
                .split(' ')
                .find_map(|pair| pair.strip_prefix(&format!("{name}=")))
                .unwrap_or_default()
                .to_owned()
        };
        let capabilities = Capabilities::choose(overrides, &replies, variable);
        format!(
            "{} {}",
            capabilities.color.name(),
            capabilities.glyphs.name()
        )
    };
    let (silent, auto) = (Replies::default(), Overrides::default());
    let answered = |cells| Replies {
        true_color: true,
        glyph_width: Some(cells),
        ..silent
    };
    assert_eq!(
        capabilities("TERM=xterm-256color", silent, auto),
        "256 half"
    );
    assert_eq!(
        capabilities("TERM=xterm-kitty LANG=de_DE.utf8", silent, auto),
        "truecolor half"
    );
    assert_eq!(capabilities("TERM=linux LANG=C", silent, auto), "16 ascii");
    assert_eq!(
        capabilities(
            "TERM=xterm-256color TERM_PROGRAM=Apple_Terminal",
            silent,
            auto
        ),
        "256 space"
    );
    assert_eq!(
        capabilities("TERM=xterm LANG=C", answered(1), auto),
        "truecolor half"
    );
    assert_eq!(capabilities("NO_COLOR=1", answered(2), auto), "mono space");
    assert_eq!(
        capabilities(
            "NO_COLOR=1",
            answered(3),
            Overrides {
                color: Some(ColorMode::Palette16),
                glyphs: Some(Glyphs::Half),
                ..auto
            }
        ),
        "16 half"
    );
}
