//! Frames go through the encoder into an independent terminal emulator.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};

use crate::picture::{Image, Rgb, Size};
use crate::term::detect::Shading;
use crate::term::output::{Budget, Encoder};
use crate::term::{Capabilities, ColorMode, Glyphs, Tolerance};
use crate::term::{Frame, PlacedImage};

const TRUE_HALF: Capabilities = Capabilities {
    color: ColorMode::True,
    glyphs: Glyphs::Half,
    is_console: false,
    shading: Shading::Dither,
    pixels: None,
};

/// These tests write a whole screen as cells, with `▀` where the image shows.
fn to_frame(screen: &Buffer) -> Frame {
    let size = Size {
        width: screen.area.width.into(),
        height: 2 * usize::from(screen.area.height),
    };
    let (mut cells, mut pixels) = (screen.clone(), vec![[0; 3]; size.area()]);
    for position in screen.area.positions() {
        let cell = &mut cells[position];
        if let ("▀", Color::Rgb(a, b, c), Color::Rgb(d, e, f)) = (cell.symbol(), cell.fg, cell.bg)
        {
            let upper = 2 * usize::from(position.y) * size.width + usize::from(position.x);
            (pixels[upper], pixels[upper + size.width]) = ([a, b, c], [d, e, f]);
            cell.reset();
        } else {
            cell.bg = Color::Black;
        }
    }
    Frame {
        cells,
        image: Some(PlacedImage {
            image: Image { size, pixels }.into(),
            area: screen.area,
        }),
    }
}

struct Rig {
    encoder: Encoder,
    emulator: vt100::Parser,
}

impl Rig {
    fn new(capabilities: Capabilities) -> Self {
        Self {
            encoder: Encoder::new(capabilities),
            emulator: vt100::Parser::default(),
        }
    }

    fn send(&mut self, frame: &Buffer, tolerance: u8, budget: usize) -> Vec<u8> {
        self.emulator.screen_mut().set_size(
            frame.area.height.try_into().unwrap(),
            frame.area.width.try_into().unwrap(),
        );
        let bytes = self.encoder.encode(
            &mut to_frame(frame),
            Some(Budget {
                bytes: budget,
                tolerance: Tolerance(tolerance),
                is_still: false,
            }),
        );
        self.emulator.process(&bytes);
        bytes
    }

    fn pixels(&self, x: u16, y: u16) -> Option<[Rgb; 2]> {
        let cell = self.emulator.screen().cell(y, x)?;
        let rgb =
            |color| match color {
                vt100::Color::Rgb(r, g, b) => Some([r, g, b]),
                vt100::Color::Idx(index @ 232..) => Some([8 + 10 * (index - 232); 3]),
                vt100::Color::Idx(index @ 16..) => Some([36, 6, 1].map(|digit| {
                    [0, 95, 135, 175, 215, 255][usize::from((index - 16) / digit % 6)]
                })),
                _ => None,
            };
        let (fg, bg) = (rgb(cell.fgcolor()), rgb(cell.bgcolor()));
        let [upper, lower] = match cell.contents() {
            _ if cell.inverse() || cell.bold() => return None,
            "▀" => [fg, bg],
            "▄" => [bg, fg],
            " " => [bg, bg],
            _ => return None,
        };
        Some([upper?, lower?])
    }

    /// Asserts that the text is exact, and gives each picture cell's worst error.
    fn errors(&self, frame: &Buffer) -> Vec<u8> {
        let mut errors = Vec::new();
        for position in frame.area.positions() {
            let (cell, shown) = (
                &frame[position],
                self.emulator.screen().cell(position.y, position.x).unwrap(),
            );
            if let ("▀", Color::Rgb(a, b, c), Color::Rgb(d, e, f)) =
                (cell.symbol(), cell.fg, cell.bg)
            {
                let worst = |pixels: [Rgb; 2]| {
                    pixels
                        .as_flattened()
                        .iter()
                        .zip([a, b, c, d, e, f])
                        .map(|(a, b)| a.abs_diff(b))
                        .max()
                };
                errors.push(
                    self.pixels(position.x, position.y)
                        .and_then(worst)
                        .unwrap_or(255),
                );
            } else if !shown.is_wide_continuation() {
                assert_eq!(
                    (shown.contents().trim(), shown.inverse()),
                    (
                        cell.symbol().trim(),
                        cell.modifier.contains(Modifier::REVERSED)
                    ),
                    "{position}"
                );
                if let (Color::Rgb(r, g, b), false) = (cell.fg, cell.symbol() == " ") {
                    assert_eq!(
                        (shown.fgcolor(), shown.bold()),
                        (
                            vt100::Color::Rgb(r, g, b),
                            cell.modifier.contains(Modifier::BOLD)
                        )
                    );
                }
            }
        }
        errors
    }
}

fn picture(width: u16, height: u16, color: impl Fn(f64, f64) -> Rgb) -> Buffer {
    let mut frame = Buffer::empty(Rect::new(0, 0, width, height));
    for position in frame.area.positions() {
        let [upper, lower] = [0, 1]
            .map(|half| color(position.x.into(), (2 * position.y + half).into()))
            .map(|[r, g, b]| Color::Rgb(r, g, b));
        frame[position].set_symbol("▀").set_fg(upper).set_bg(lower);
    }
    frame
}

fn waves(phase: f64) -> impl Fn(f64, f64) -> Rgb {
    move |x, y| {
        [0.11, 0.07, 0.05].map(|rate: f64| {
            (128.0 + 127.0 * (rate * x + phase).sin() * (0.05 * y - phase * rate).cos()) as u8
        })
    }
}

#[test]
fn random_frames_stay_within_tolerance_and_end_exact() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut rig, tolerance) = (Rig::new(TRUE_HALF), random.u8(0..12));
        let (mut size, mut phase, mut frame) = ((40, 12), 0.0, Buffer::default());
        for _ in 0..40 {
            match random.u8(0..20) {
                0 => size = (random.u16(2..60), random.u16(2..20)),
                1 => phase += 2.0,
                _ => phase += 0.02 * random.f64(),
            }
            frame = picture(size.0, size.1, waves(phase));
            for y in (0..size.1)
                .filter(|_| random.u8(0..4) == 0)
                .collect::<Vec<u16>>()
            {
                let style = Style::reset()
                    .fg(Color::Rgb(random.u8(..), 9, 9))
                    .add_modifier(
                        random
                            .choice([Modifier::empty(), Modifier::BOLD, Modifier::REVERSED])
                            .unwrap(),
                    );
                frame.set_string(
                    random.u16(0..size.0),
                    y,
                    random.choice(["gain 0.5", "雲 é ⠿", "  "]).unwrap(),
                    style,
                );
            }
            let is_tight = random.u8(0..4) == 0;
            let sent = rig
                .send(
                    &frame,
                    tolerance,
                    if is_tight { 1500 } else { usize::MAX / 4 },
                )
                .len();
            let errors = rig.errors(&frame);
            assert!(
                if is_tight {
                    sent < 2600
                } else {
                    errors.iter().all(|&error| error <= tolerance)
                },
                "seed {seed}"
            );
        }
        assert!(
            (0..200).any(|_| rig.send(&frame, 0, 1500).is_empty()),
            "seed {seed} never settles"
        );
        assert!(
            rig.encoder.is_settled() && rig.errors(&frame).iter().all(|&error| error == 0),
            "seed {seed}"
        );
    }
}

#[test]
fn a_picture_that_stops_changing_settles_by_itself() {
    let (mut rig, frame) = (Rig::new(TRUE_HALF), picture(40, 12, waves(0.0)));
    let sizes: Vec<usize> = (0..30)
        .map(|_| rig.send(&frame, 8, 1 << 20).len())
        .collect();
    assert_eq!(
        (sizes[1], sizes[29], rig.errors(&frame).into_iter().max()),
        (0, 0, Some(0))
    );
}

#[test]
fn colours_and_glyphs_are_reused_and_moves_are_short() {
    let (red, blue) = ([200, 0, 0], [0, 0, 200]);
    let pattern = |cells: &'static [u8]| {
        picture(8, 1, move |x, y| {
            if cells[x as usize] >> y as u8 & 1 == 1 {
                red
            } else {
                blue
            }
        })
    };
    let mut rig = Rig::new(TRUE_HALF);
    let mut sent = |cells| String::from_utf8(rig.send(&pattern(cells), 0, 999)).unwrap();
    assert_eq!(
        sent(&[1, 2, 0, 1, 0, 0, 0, 0]),
        "\x1b[?2026h\x1b[m\x1b[2J\x1b[1;1H\x1b[38;2;200;0;0;48;2;0;0;200m▀▄ ▀    \x1b[?2026l"
    );
    assert_eq!(
        sent(&[2, 2, 0, 1, 3, 0, 0, 0]),
        "\x1b[?2026h\x1b[1;1H▄\x1b[3C\x1b[48;2;200;0;0m \x1b[?2026l"
    );
}

#[test]
fn a_big_change_on_a_small_budget_improves_everywhere_at_once() {
    let mut rig = Rig::new(TRUE_HALF);
    rig.send(&picture(100, 40, waves(0.0)), 0, 1 << 20);
    let new = picture(100, 40, waves(3.0));
    let quarters = |rig: &Rig| {
        rig.errors(&new)
            .chunks(1000)
            .map(|quarter| quarter.iter().map(|&error| u32::from(error)).sum())
            .collect::<Vec<u32>>()
    };
    let before = quarters(&rig);
    (0..2).for_each(|_| assert!(rig.send(&new, 3, 6000).len() < 6100));
    assert!(
        quarters(&rig)
            .iter()
            .zip(&before)
            .all(|(after, before)| after * 2 < *before),
        "{before:?} {:?}",
        quarters(&rig)
    );
}

#[test]
fn the_dither_holds_still_and_averages_near_the_colour() {
    let mut rig = Rig::new(Capabilities {
        color: ColorMode::Palette256,
        ..TRUE_HALF
    });
    for color in [[115, 155, 195], [195, 115, 0], [73, 73, 73]] {
        let frame = picture(8, 4, |_, _| color);
        rig.send(&frame, 0, 9999);
        assert!(rig.send(&frame, 0, 9999).is_empty());
        let pixels: Vec<Rgb> = frame
            .area
            .positions()
            .flat_map(|position| rig.pixels(position.x, position.y).unwrap())
            .collect();
        for (channel, level) in color.into_iter().enumerate() {
            let mean = (pixels
                .iter()
                .map(|pixel| f64::from(pixel[channel]).powi(2))
                .sum::<f64>()
                / 64.0)
                .sqrt();
            assert!((mean - f64::from(level)).abs() < 12.0, "{color:?}: {mean}");
        }
    }
}

#[test]
fn each_mode_uses_only_what_its_terminal_has() {
    let mut frame = picture(30, 6, waves(1.0));
    frame.set_string(
        0,
        0,
        "▸ ━─┤ ⠉⣀ é",
        Style::reset().fg(Color::Rgb(200, 200, 0)),
    );
    frame[(20, 0)].set_symbol("\u{9b}");
    let sent = |color, glyphs| {
        String::from_utf8(
            Rig::new(Capabilities {
                color,
                glyphs,
                ..TRUE_HALF
            })
            .send(&frame, 0, 1 << 20),
        )
        .unwrap()
    };
    assert!(!sent(ColorMode::True, Glyphs::Half).contains('\u{9b}'));
    assert!(
        ColorMode::ALL
            .iter()
            .all(|&color| sent(color, Glyphs::Ascii).is_ascii())
    );
    assert_eq!(
        sent(ColorMode::True, Glyphs::Space)
            .matches(|c: char| !c.is_ascii())
            .collect::<String>(),
        "é"
    );
    assert!(
        sent(ColorMode::Palette256, Glyphs::Half).contains("48;5;")
            && !sent(ColorMode::Palette256, Glyphs::Half).contains("8;2;")
    );
    assert!(
        !["38;", "48;"]
            .iter()
            .any(|code| sent(ColorMode::Palette16, Glyphs::Half).contains(code))
    );
    let mono = sent(ColorMode::Mono, Glyphs::Half);
    assert!(mono.contains('#') && !mono.contains('▀') && mono.matches('m').count() == 1);
}

/// This emulator gives the first one cell and the second six, where we reckon on two for each.
#[test]
fn no_cell_is_left_stale_by_a_glyph_of_another_width() {
    let mut rig = Rig::new(TRUE_HALF);
    for emoji in ["⚠️", "👩‍👩‍👧"] {
        for line in ["abcdefghijkl".to_owned(), format!("a{emoji}defghijkl")] {
            let mut frame = Buffer::empty(Rect::new(0, 0, 14, 2));
            frame.set_string(0, 0, &line, Style::new());
            rig.send(&frame, 0, 9999);
            let shown: String = (3..12)
                .map(|x| rig.emulator.screen().cell(0, x).unwrap().contents())
                .collect();
            let beside = rig.emulator.screen().cell(0, 2).unwrap().contents();
            assert_eq!(
                (&shown[..], beside == "c"),
                ("defghijkl", line.is_ascii()),
                "{line}"
            );
        }
    }
}

#[test]
fn the_linux_console_gets_no_bright_colour_no_bold_and_only_its_own_glyphs() {
    let mut frame = picture(30, 6, waves(1.0));
    frame.set_string(
        0,
        0,
        "▸ ━╭ ⠉",
        Style::reset().fg(Color::Rgb(90, 90, 90)).bold(),
    );
    let console = Capabilities {
        color: ColorMode::Palette16,
        is_console: true,
        ..TRUE_HALF
    };
    let sent = String::from_utf8(Rig::new(console).send(&frame, 0, 1 << 20)).unwrap();
    let settings = sent
        .split("\x1b[")
        .filter_map(|rest| rest.split_once('m'))
        .flat_map(|(codes, _)| codes.split(';'));
    let codes: Vec<u8> = settings.filter_map(|code| code.parse().ok()).collect();
    assert!(
        codes.len() > 10
            && codes
                .iter()
                .all(|code| matches!(code, 30..=37 | 39..=47 | 49)),
        "{codes:?}"
    );
    assert!(sent.chars().all(|c| c.is_ascii() || "▀▄".contains(c)));
}
