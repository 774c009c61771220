//! Parsers for the values of flags. Each error says what was expected.

use std::fmt::Display;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

use crate::document::{is_json, is_script, is_shader};
use crate::images::is_image_name;
use crate::picture::{self, MAX_COORDINATE, MAX_SIDE, Region, Size};
use crate::term::Rate;

type Parsed<T> = Result<T, String>;

fn bounded<T: FromStr + PartialOrd + Display>(
    text: &str,
    kind: &str,
    low: T,
    high: T,
) -> Parsed<T> {
    match text.trim().parse() {
        Ok(number) if low <= number && number <= high => Ok(number),
        _ => Err(format!("expected {kind} from {low} to {high}")),
    }
}

pub fn number(low: f64, high: f64) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| bounded(text, "a number", low, high)
}

pub fn whole_number(low: usize, high: usize) -> impl Fn(&str) -> Parsed<usize> + Clone {
    move |text| bounded(text, "a whole number", low, high)
}

/// A position on one axis, or a time.
pub fn coordinate(text: &str) -> Parsed<f64> {
    number(-MAX_COORDINATE, MAX_COORDINATE)(text)
}

pub fn setting(text: &str) -> Parsed<(String, String)> {
    match text.split_once('=') {
        Some((name, value)) => Ok((name.into(), value.into())),
        None => Err("expected NAME=VALUE, such as octaves=6".into()),
    }
}

pub fn define(text: &str) -> Parsed<(String, String)> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_word
        || name
            .chars()
            .next()
            .is_none_or(|first| first.is_ascii_digit())
    {
        return Err("expected NAME or NAME=VALUE, such as FBM_OCTAVES=6".into());
    }
    Ok((name.into(), value.into()))
}

pub fn texture(text: &str) -> Parsed<(String, PathBuf)> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => {
            Ok((name.into(), file.into()))
        }
        _ => Err("expected NAME=FILE, such as iChannel0=wood.png".into()),
    }
}

/// An image may have any name, but a word that names no file is more likely a second scene.
pub fn image(text: &str) -> Parsed<PathBuf> {
    let path = PathBuf::from(text);
    let is_scene = is_script(&path) || is_shader(&path) || is_json(&path);
    if is_image_name(&path) || path.is_file() && !is_scene {
        return Ok(path);
    }
    Err("only one scene can be given, and then its images".into())
}

pub fn folder(text: &str) -> Parsed<PathBuf> {
    let path = PathBuf::from(text);
    path.is_dir()
        .then_some(path)
        .ok_or_else(|| "there is no such folder".into())
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let all: Parsed<Vec<f64>> = text.split(',').map(coordinate).collect();
    all.ok()?.try_into().ok()
}

pub fn range(text: &str) -> Parsed<picture::Range> {
    match numbers(text) {
        Some([low, high]) if low < high => Ok(picture::Range { low, high }),
        _ => Err("expected LOW,HIGH with LOW below HIGH, such as -1,1".into()),
    }
}

pub fn region(text: &str) -> Parsed<Region> {
    numbers(text).and_then(Region::new).ok_or_else(|| {
        "expected the lower left corner and then the upper right, such as 0,0,1,1".into()
    })
}

pub fn point(text: &str) -> Parsed<[f64; 2]> {
    numbers(text).ok_or_else(|| "expected two numbers, such as 0.5,-1".into())
}

pub fn drag(text: &str) -> Parsed<[f64; 4]> {
    numbers(text).ok_or_else(|| "expected four numbers, such as 0.5,0.5,0.2,-0.2".into())
}

pub fn size(text: &str) -> Parsed<Size> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or_default();
    match [width, height].map(whole_number(1, MAX_SIDE)) {
        [Ok(width), Ok(height)] => Ok(Size { width, height }),
        _ => Err(format!(
            "expected WxH, such as 1920x1080, from 1 up to the limit of {MAX_SIDE} pixels a side"
        )),
    }
}

/// Either end may be left out.
pub fn frames(text: &str) -> Parsed<Range<u64>> {
    let bound = |text: &str, default: u64| match text {
        "" => Ok(default),
        _ => text.parse(),
    };
    let bounds = text.split_once("..");
    match bounds.map(|(start, end)| (bound(start, 0), bound(end, u64::MAX))) {
        Some((Ok(start), Ok(end))) if start < end => Ok(start..end),
        _ => Err("expected A..B with A below B, such as 0..100".into()),
    }
}

/// Bits a second, with an optional k, m or g.
pub fn rate(text: &str) -> Parsed<Rate> {
    let text = text.to_lowercase();
    let bits = ["bit/s", "bits", "bit", "bps"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
        .unwrap_or(&text);
    let (number, scale) = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .iter()
        .find_map(|&(prefix, scale)| Some((bits.strip_suffix(prefix)?, scale)))
        .unwrap_or((bits, 1.0));
    match number.trim().parse::<f64>().map(|number| number * scale) {
        Ok(bits) if (8e3..=1e12).contains(&bits) => Ok(Rate(bits / 8.0)),
        _ => Err("expected a rate of 8kbit or more, such as 500kbit or 2mbit".into()),
    }
}
