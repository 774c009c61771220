//! What the terminal says, and what is made of it.

use crate::term::decoder::Decoder;
use crate::term::{Answers, Capabilities, ColorMode, Event, Glyphs, Key, Overrides, Reply};

/// One letter for each event, read in pieces and then left to time out.
fn decoded(pieces: &[&[u8]]) -> String {
    let mut decoder = Decoder::default();
    let mut events: Vec<Event> = pieces
        .iter()
        .flat_map(|piece| decoder.decode(piece))
        .collect();
    events.extend(decoder.give_up());
    let letter = |event: Event| match event {
        Event::Key(key) => key.text().map_or_else(|| format!("<{key}>"), String::from),
        Event::Paste(text) => format!("[{text}]"),
        Event::Reply(Reply::Mark(..)) => "M".into(),
        Event::Reply(Reply::TrueColor) => "T".into(),
        Event::Reply(Reply::GlyphWidth(cells)) => format!("W{cells}"),
        _ => "?".into(),
    };
    events.into_iter().map(letter).collect()
}

#[test]
fn answers_are_never_keys_and_no_key_is_lost_among_them() {
    let stream = b"a\x1bP1$r0;48:2::1:2:3m\x1b\\b\x1bP0+r524742\x1b\\c\x1bP1+r5463\x1b\\\x1b[1;2R\xc3\xa9\x1b\x1b[?62;22cd\x1b[0n\x1b[>1;2ce";
    for split in 0..stream.len() {
        assert_eq!(
            decoded(&[&stream[..split], &stream[split..]]),
            "aTbcTW1é<Escape>Mde"
        );
    }
    assert_eq!(decoded(&[b"\x1bP1$r0;48;5;16m\x1b\\"]), "");
}

#[test]
fn keys_that_look_like_the_start_of_a_sequence_swallow_nothing() {
    assert_eq!(
        decoded(&[b"\x1bPq\x1b]q\x1b[\x1b[?1cq\x1b"]),
        "qqMq<Escape>"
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
        let mut decoder = Decoder::default();
        decoder.decode(&noise);
        decoder.give_up();
        assert_eq!(
            decoder.decode(b"q"),
            [Event::Key(Key::char('q'))],
            "{noise:?}"
        );
    }
}

#[test]
fn flags_beat_answers_and_answers_beat_the_environment() {
    let capabilities = |environment: &str, answers: Answers, overrides: Overrides| {
        let variable = |name: &str| {
            environment
                .split(' ')
                .find_map(|pair| pair.strip_prefix(&format!("{name}=")))
                .unwrap_or_default()
                .to_owned()
        };
        let capabilities = Capabilities::choose(overrides, &answers, variable);
        format!(
            "{} {}",
            capabilities.color.name(),
            capabilities.glyphs.name()
        )
    };
    let (silent, auto) = (Answers::default(), Overrides::default());
    let answered = |cells| Answers {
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
                glyphs: Some(Glyphs::Half)
            }
        ),
        "16 half"
    );
}
