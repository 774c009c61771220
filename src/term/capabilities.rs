//! Choosing colours and glyphs: flags first, then the terminal's answers, then the environment.

use super::Relay;
use super::pixels::{NoPixels, PixelAnswers, PixelChoice, Pixels};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorMode {
    True,
    Palette256,
    Palette16,
    Mono,
}

impl ColorMode {
    pub const ALL: [Self; 4] = [Self::True, Self::Palette256, Self::Palette16, Self::Mono];

    pub fn name(self) -> &'static str {
        match self {
            Self::True => "truecolor",
            Self::Palette256 => "256",
            Self::Palette16 => "16",
            Self::Mono => "mono",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyphs {
    /// Two pixels in a cell.
    Half,
    /// One pixel in a cell, as its background; panels in ASCII.
    Space,
    /// A ramp of characters, and nothing but ASCII.
    Ascii,
}

impl Glyphs {
    pub const ALL: [Self; 3] = [Self::Half, Self::Space, Self::Ascii];

    pub fn name(self) -> &'static str {
        match self {
            Self::Half => "half",
            Self::Space => "space",
            Self::Ascii => "ascii",
        }
    }
}

/// What the flags asked for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    pub color: Option<ColorMode>,
    pub glyphs: Option<Glyphs>,
    pub pixels: PixelChoice,
}

/// What the terminal has told us so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Answers {
    pub true_color: bool,
    pub own_palette: bool,
    pub pixels: PixelAnswers,
    pub glyph_width: Option<u16>,
    /// Columns and rows.
    pub size: Option<(u16, u16)>,
    pub relay: Relay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities {
    pub color: ColorMode,
    pub glyphs: Glyphs,
    /// The Linux console: eight backgrounds, attributes shown as colours, and few glyphs.
    pub is_console: bool,
    pub shading: Shading,
    /// The real pixels that draw the picture, if they do.
    pub pixels: Option<Pixels>,
}

/// How a palette comes by the colours that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shading {
    /// Neighbouring pixels take turns.
    Dither,
    /// A shade glyph mixes two colours in one cell.
    Blend,
    /// The palette's colours are set to suit the picture.
    Redefine,
}

impl Answers {
    /// The real pixels that there are to be had.
    pub fn offer(&self, choice: PixelChoice, color: ColorMode) -> Result<Pixels, NoPixels> {
        let protocol = match choice {
            PixelChoice::Forced(protocol) => protocol,
            _ => self
                .pixels
                .confirmed(self.relay, color == ColorMode::True, None)?,
        };
        Ok(self.pixels.pixels(protocol, self.relay))
    }
}

impl Capabilities {
    pub fn choose(
        overrides: Overrides,
        answers: &Answers,
        variable: impl Fn(&str) -> String,
    ) -> Self {
        const TRUE_COLOR_TERMS: [&str; 8] = [
            "direct",
            "truecolor",
            "kitty",
            "ghostty",
            "alacritty",
            "wezterm",
            "foot",
            "contour",
        ];
        let term = variable("TERM");
        let is_console = term == "linux" || term.starts_with("linux-");
        let is_apple = variable("TERM_PROGRAM") == "Apple_Terminal";
        let claims_true_color = matches!(&variable("COLORTERM")[..], "truecolor" | "24bit")
            || TRUE_COLOR_TERMS.iter().any(|name| term.contains(name))
            || variable("LC_TERMINAL") == "iTerm2";
        let color = match () {
            () if !variable("NO_COLOR").is_empty() => ColorMode::Mono,
            () if is_console => ColorMode::Palette16,
            () if answers.true_color || answers.relay.true_color == Some(true) => ColorMode::True,
            // What the environment claims is then of a terminal beyond the relay.
            () if claims_true_color && answers.relay.true_color == Some(false) => {
                ColorMode::Palette256
            }
            () if claims_true_color => ColorMode::True,
            () if term.contains("256") => ColorMode::Palette256,
            () if term == "dumb" || term.starts_with("vt1") || term.starts_with("vt2") => {
                ColorMode::Mono
            }
            () => ColorMode::Palette16,
        };
        // Servers often have no locale at all, which says nothing about the terminal.
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
            .map(&variable)
            .into_iter()
            .find(|locale| !locale.is_empty());
        let denies_utf8 =
            locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"));
        let glyphs = match answers.glyph_width {
            Some(3..) => Glyphs::Ascii,
            Some(2) => Glyphs::Space,
            None if denies_utf8 => Glyphs::Ascii,
            _ if is_apple => Glyphs::Space,
            _ => Glyphs::Half,
        };
        // Terminal.app's gaps do not show in a shade, but a glyph of two cells or none would.
        let has_shades = match overrides.glyphs {
            Some(chosen) => chosen == Glyphs::Half,
            None => glyphs != Glyphs::Ascii && answers.glyph_width != Some(2),
        };
        let (color, glyphs) = (
            overrides.color.unwrap_or(color),
            overrides.glyphs.unwrap_or(glyphs),
        );
        let pixels = answers
            .offer(overrides.pixels, color)
            .ok()
            .filter(|_| overrides.pixels != PixelChoice::Off);
        let shading = match color {
            ColorMode::Palette256 if answers.own_palette && glyphs != Glyphs::Ascii => {
                Shading::Redefine
            }
            ColorMode::Palette256 if has_shades => Shading::Blend,
            _ => Shading::Dither,
        };
        Self {
            color,
            glyphs,
            is_console,
            shading,
            pixels,
        }
    }

    /// Whether the picture is drawn as a ramp of characters.
    pub fn is_ramp(self) -> bool {
        self.color == ColorMode::Mono || self.glyphs == Glyphs::Ascii
    }
}
