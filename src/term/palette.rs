//! The 256 and 16 colours, and the ways to those between them: a dither that depends only on place,
//! a blend, or a new definition.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::blend::{Blend, Blends, vivid};
use super::lab::{Lab, gap, to_lab};
use super::{ColorMode, redefine};
use crate::picture::Rgb;

/// As xterm has them. Users theme these, so the 256-colour palette leaves them out.
const SIXTEEN: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f,
    0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];
/// The Linux console's. It has no bright backgrounds, and a bright ink there turns bold on for good.
const CONSOLE: [u32; 8] = [
    0x000000, 0xaa0000, 0x00aa00, 0xaa5500, 0x0000aa, 0xaa00aa, 0x00aaaa, 0xaaaaaa,
];
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// Nearby colours that a mixture is chosen from.
const CANDIDATES: usize = 12;

/// A terminal's pixels are large, so a calm picture is worth some loss of colour.
const GRAIN: f32 = 0.25;
/// Mixtures are remembered for this many colours at most.
const MAX_REMEMBERED: usize = 1 << 16;

pub struct Palette {
    first_index: usize,
    colors: Vec<Rgb>,
    labs: Vec<Lab>,
    mixtures: FxHashMap<Rgb, Mixture>,
    nearest: FxHashMap<Rgb, usize>,
    /// Made when first needed.
    all_blends: Option<Blends>,
    /// By the colour that was wanted, and by the colour that they make.
    best_blends: FxHashMap<Rgb, Option<Blend>>,
    blends: FxHashMap<Rgb, Blend>,
    redefined: BTreeSet<usize>,
}

impl Palette {
    pub fn for_mode(mode: ColorMode, is_console: bool) -> Option<Self> {
        let rgb = |hex: u32| [16, 8, 0].map(|shift| (hex >> shift) as u8);
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        let cube = (0..216).map(|index: u8| [index / 36, index / 6 % 6, index % 6].map(level));
        let (first_index, colors): (usize, Vec<Rgb>) = match mode {
            ColorMode::Palette256 => (
                16,
                cube.chain((0..24).map(|step| [8 + 10 * step; 3])).collect(),
            ),
            ColorMode::Palette16 if is_console => (0, CONSOLE.map(rgb).into()),
            ColorMode::Palette16 => (0, SIXTEEN.map(rgb).into()),
            ColorMode::True | ColorMode::Mono => return None,
        };
        let labs = colors.iter().copied().map(to_lab).collect();
        Some(Self {
            first_index,
            colors,
            labs,
            mixtures: FxHashMap::default(),
            nearest: FxHashMap::default(),
            all_blends: None,
            best_blends: FxHashMap::default(),
            blends: FxHashMap::default(),
            redefined: BTreeSet::new(),
        })
    }

    /// The terminal's number for one of the palette's own colours.
    pub fn index_of(&self, color: Rgb) -> u8 {
        let slot = self
            .colors
            .iter()
            .position(|&known| known == color)
            .unwrap_or_else(|| closest(&self.labs, to_lab(color), 1)[0]);
        (self.first_index + slot) as u8
    }

    pub fn nearest(&mut self, color: Rgb) -> Rgb {
        self.colors[*remember(&mut self.nearest, color, || {
            closest(&self.labs, to_lab(color), 1)[0]
        })]
    }

    /// Two colours of the palette, or twice that of a blend for their `mean`, whichever is nearer.
    pub fn blended(&mut self, halves: [Rgb; 2], mean: Rgb) -> [Rgb; 2] {
        let (wanted, plain) = (
            halves.map(vivid),
            halves.map(|half| self.nearest(coarse(half))),
        );
        let blend = *remember(&mut self.best_blends, coarse(mean), || {
            let all = self
                .all_blends
                .get_or_insert_with(|| Blends::of(&self.colors, &self.labs));
            // The painter tells a blend by its colour.
            all.best(vivid(coarse(mean)))
                .filter(|blend| !self.colors.contains(&blend.color))
        });
        let plain_cost = gap(to_lab(plain[0]), wanted[0]) + gap(to_lab(plain[1]), wanted[1]);
        match blend.filter(|blend| blend.cost(wanted[0]) + blend.cost(wanted[1]) < plain_cost) {
            Some(blend) => [self.blends.entry(blend.color).or_insert(blend).color; 2],
            None => plain,
        }
    }

    /// How to draw a colour that `blended` gave, unless it is one of the palette's own.
    pub fn blend_for(&self, color: Rgb) -> Option<Blend> {
        self.blends.get(&color).copied()
    }

    /// Sets colours that are not `on_screen` to suit a frame, and returns the bytes that do so.
    pub fn redefine(
        &mut self,
        text: &[Rgb],
        picture: &[Rgb],
        on_screen: impl Iterator<Item = Rgb>,
    ) -> Vec<u8> {
        let mut commands = String::new();
        for (slot, color @ [red, green, blue]) in
            redefine::changes(&self.colors, text, picture, on_screen)
        {
            (self.colors[slot], self.labs[slot]) = (color, to_lab(color));
            self.redefined.insert(slot);
            self.nearest.clear();
            commands += &format!(
                "\x1b]4;{};rgb:{red:02x}/{green:02x}/{blue:02x}\x1b\\",
                self.first_index + slot
            );
        }
        commands.into()
    }

    /// The bytes that reset what `redefine` has set, and nothing else. The palette is then of no use.
    pub fn restore(&mut self) -> Vec<u8> {
        let slots = std::mem::take(&mut self.redefined).into_iter();
        slots
            .flat_map(|slot| format!("\x1b]104;{}\x1b\\", self.first_index + slot).into_bytes())
            .collect()
    }

    /// One of two colours that together come near `color`, picked by the pixel's place.
    pub fn dithered(&mut self, color: Rgb, x: usize, y: usize) -> Rgb {
        let Mixture {
            darker,
            lighter,
            share,
        } = *remember(&mut self.mixtures, coarse(color), || {
            mix(&self.labs, to_lab(coarse(color)))
        });
        self.colors[if 16.0 * share > f32::from(BAYER[y % 4][x % 4]) + 0.5 {
            lighter
        } else {
            darker
        }]
    }
}

/// Two slots of the palette, and how much of the lighter there is.
#[derive(Clone, Copy)]
struct Mixture {
    darker: usize,
    lighter: usize,
    share: f32,
}

/// To six bits, so that there are fewer colours to work out.
fn coarse(color: Rgb) -> Rgb {
    color.map(|level| level & !3 | level >> 6)
}

fn remember<T>(known: &mut FxHashMap<Rgb, T>, color: Rgb, work_out: impl FnOnce() -> T) -> &T {
    if known.len() > MAX_REMEMBERED {
        known.clear();
    }
    known.entry(color).or_insert_with(work_out)
}

/// The slots of the `count` colours nearest to `wanted`, in no order.
fn closest(labs: &[Lab], wanted: Lab, count: usize) -> Vec<usize> {
    // A distance's bits sort as it does.
    let keyed = labs.iter().map(|&lab| gap(lab, wanted).to_bits()).zip(0..);
    if count == 1 {
        return keyed.min().map(|(_, slot)| slot).into_iter().collect();
    }
    let mut keyed: Vec<(u32, usize)> = keyed.collect();
    keyed.select_nth_unstable(count - 1);
    keyed[..count].iter().map(|(_, slot)| *slot).collect()
}

/// The mixture with the least squared error plus `GRAIN` times its variance.
fn mix(labs: &[Lab], wanted: Lab) -> Mixture {
    let near = closest(labs, wanted, CANDIDATES.min(labs.len()));
    let mut best = (
        f32::INFINITY,
        Mixture {
            darker: near[0],
            lighter: near[0],
            share: 0.0,
        },
    );
    for (&darker, &lighter) in near
        .iter()
        .flat_map(|a| near.iter().map(move |b| (a, b)))
        .filter(|&(&a, &b)| labs[a][0] < labs[b][0])
    {
        let (apart, to_darker, to_lighter) = (
            gap(labs[darker], labs[lighter]),
            gap(labs[darker], wanted),
            gap(labs[lighter], wanted),
        );
        let share =
            (0.5 + (to_darker - to_lighter) / (2.0 * (1.0 - GRAIN) * apart)).clamp(0.0, 1.0);
        let cost = to_darker + share * (to_lighter - to_darker)
            - (1.0 - GRAIN) * share * (1.0 - share) * apart;
        if cost < best.0 {
            best = (
                cost,
                Mixture {
                    darker,
                    lighter,
                    share,
                },
            );
        }
    }
    best.1
}
