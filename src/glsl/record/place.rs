//! A part of a value, such as `lights[i].color.rg`, which can be read and written.

use std::ops::Range;

use crate::field::{IntegerOp, Scalar};
use crate::glsl::types::Value;

/// An index that is not a constant. It adds one of the offsets to the place.
struct Choice {
    index: Scalar,
    offsets: Vec<usize>,
}

pub struct Place {
    /// Where the part starts and ends, if every choice adds nothing.
    range: Range<usize>,
    /// The components within that range, where they are not simply all of it.
    swizzle: Option<Vec<usize>>,
    choices: Vec<Choice>,
}

impl Place {
    pub fn whole(len: usize) -> Self {
        Self {
            range: 0..len,
            swizzle: None,
            choices: Vec::new(),
        }
    }

    pub fn slice(&mut self, part: Range<usize>) {
        match &mut self.swizzle {
            Some(axes) => *axes = axes[part].into(),
            None => self.range = self.range.start + part.start..self.range.start + part.end,
        }
    }

    pub fn swizzle(&mut self, axes: &[usize]) {
        let earlier = |&axis: &usize| self.swizzle.as_ref().map_or(axis, |earlier| earlier[axis]);
        self.swizzle = Some(axes.iter().map(earlier).collect());
    }

    /// Picks one of `count` items of `len` scalars. An unsigned index past the end picks the last.
    pub fn index(&mut self, index: Scalar, count: usize, len: usize) {
        if let Some(known) = index.as_integer() {
            let start = (known as usize).min(count - 1) * len;
            return self.slice(start..start + len);
        }
        let offsets = self
            .swizzle
            .take()
            .unwrap_or_else(|| (0..count).map(|item| item * len).collect());
        self.choices.push(Choice { index, offsets });
        self.slice(0..len);
    }

    pub fn varies(&self) -> bool {
        !self.choices.is_empty()
    }

    /// The number of scalars that a read or a write has to consider.
    pub fn cost(&self) -> usize {
        let options = self.choices.iter().map(|choice| choice.offsets.len());
        options.product::<usize>() * self.range.len()
    }

    fn offsets(&self) -> Vec<usize> {
        match &self.swizzle {
            Some(axes) => axes.iter().map(|axis| self.range.start + axis).collect(),
            None => self.range.clone().collect(),
        }
    }

    pub fn read(&self, whole: &[Scalar]) -> Value {
        self.offsets()
            .into_iter()
            .map(|offset| read(whole, offset, &self.choices))
            .collect()
    }

    pub fn write(&self, whole: &mut [Scalar], value: &[Scalar]) {
        let mut targets = vec![(0, Scalar::ONE)];
        for Choice { index, offsets } in &self.choices {
            let last = offsets.len() - 1;
            let is_chosen = |item: usize| match item == last {
                true => index
                    .integer(IntegerOp::UnsignedLess, Scalar::Integer(last as u32))
                    .logical_not(),
                false => index.integer(IntegerOp::Equal, Scalar::Integer(item as u32)),
            };
            let narrowed = targets
                .iter()
                .flat_map(|&(start, condition): &(usize, Scalar)| {
                    offsets
                        .iter()
                        .enumerate()
                        .map(move |(item, offset)| (start + offset, condition.and(is_chosen(item))))
                });
            targets = narrowed.collect();
        }
        let offsets = self.offsets();
        for (start, condition) in targets {
            for (offset, &new) in offsets.iter().zip(value) {
                whole[start + offset] = condition.choose(new, whole[start + offset]);
            }
        }
    }
}

fn read(whole: &[Scalar], offset: usize, choices: &[Choice]) -> Scalar {
    match choices.split_first() {
        None => whole[offset],
        Some((Choice { index, offsets }, rest)) => index.pick(offsets.len(), &mut |item| {
            read(whole, offset + offsets[item], rest)
        }),
    }
}
