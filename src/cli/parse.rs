//! Flag values. Each error says what would have done.

use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;

use crate::picture::{self, MAX_SIDE, Region, Size};
use crate::term::Rate;

type Parsed<T> = Result<T, String>;

fn bounded<T: FromStr + PartialOrd + Display>(
    text: &str,
    kind: &str,
    low: T,
    high: T,
) -> Parsed<T> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number| (&low..=&high).contains(&number));
    number.ok_or_else(|| format!("expected {kind} from {low} to {high}"))
}

pub fn within(low: f64, high: f64) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| bounded(text, "a number", low, high)
}

pub fn count(low: usize, high: usize) -> impl Fn(&str) -> Parsed<usize> + Clone {
    move |text| bounded(text, "a whole number", low, high)
}

pub fn setting(text: &str) -> Parsed<(String, String)> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected NAME=VALUE, such as octaves=6")?;
    Ok((name.into(), value.into()))
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let all: Option<Vec<f64>> = text
        .split(',')
        .map(|number| within(-1e12, 1e12)(number).ok())
        .collect();
    all?.try_into().ok()
}

pub fn range(text: &str) -> Parsed<picture::Range> {
    let range = numbers(text)
        .filter(|[low, high]| low < high)
        .map(|[low, high]| picture::Range { low, high });
    range.ok_or_else(|| "expected LOW,HIGH with LOW below HIGH, such as -1,1".into())
}

pub fn region(text: &str) -> Parsed<Region> {
    let region = numbers(text)
        .filter(|[x0, y0, x1, y1]| x0 < x1 && y0 < y1)
        .map(|[x0, y0, x1, y1]| Region {
            x: [x0, x1],
            y: [y0, y1],
        });
    region.ok_or_else(|| {
        "expected the lower left corner and then the upper right, such as 0,0,1,1".into()
    })
}

pub fn point(text: &str) -> Parsed<[f64; 2]> {
    numbers(text).ok_or_else(|| "expected two numbers, such as 0.5,-1".into())
}

pub fn size(text: &str) -> Parsed<Size> {
    let side = count(1, MAX_SIDE);
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| {
            Some(Size {
                width: side(width).ok()?,
                height: side(height).ok()?,
            })
        });
    size.ok_or_else(|| {
        format!(
            "expected WxH, such as 1920x1080, from 1 up to the limit of {MAX_SIDE} pixels a side"
        )
    })
}

/// Either end may be left out.
pub fn frames(text: &str) -> Parsed<Range<u64>> {
    let end = |text: &str, default: u64| {
        if text.is_empty() {
            Some(default)
        } else {
            text.parse().ok()
        }
    };
    let frames = text
        .split_once("..")
        .and_then(|(first, last)| Some(end(first, 0)?..end(last, u64::MAX)?));
    frames
        .filter(|frames| !frames.is_empty())
        .ok_or_else(|| "expected A..B with A below B, such as 0..100".into())
}

/// Bits a second, with an optional k, m or g.
pub fn rate(text: &str) -> Parsed<Rate> {
    let text = text.to_lowercase();
    let bits = ["bit/s", "bits", "bit", "bps"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
        .unwrap_or(&text);
    let prefixed = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .iter()
        .find_map(|&(prefix, scale)| Some((bits.strip_suffix(prefix)?, scale)));
    let (number, scale) = prefixed.unwrap_or((bits, 1.0));
    let bits = number
        .trim()
        .parse::<f64>()
        .ok()
        .map(|number| number * scale)
        .filter(|bits| (8e3..=1e12).contains(bits));
    bits.map(|bits| Rate(bits / 8.0))
        .ok_or_else(|| "expected a rate of 8kbit or more, such as 500kbit or 2mbit".into())
}
