//! The limits on the buffers' memory.

use std::sync::Arc;

use crate::engine::DrawError;
use crate::engine::extent::Extent;
use crate::picture::{MAX_SIDE, Size, View};
use crate::scene::BufferPlan;
use crate::system::can_allocate;

const MIB: usize = 1 << 20;
/// This limit is on the values. A step needs a second copy of them.
const MAX_BYTES: usize = 1024 * MIB;
/// Buffers that are large only because the picture is a thin strip, or is zoomed out, get this much.
/// They then stay within `MAX_BYTES` with all their copies.
const MAX_UNASKED_BYTES: usize = 256 * MIB;
/// The limit on each list of earlier values that are kept in case an edit is taken back.
const MAX_HISTORY_BYTES: usize = 128 * MIB;
const MAX_HISTORY_LEN: usize = 64;

/// Returns the extent of each plan's buffer, in a picture with this size and view.
pub fn extents(
    plans: &[Arc<BufferPlan>],
    picture: Size,
    view: View,
) -> Result<Vec<Extent>, DrawError> {
    let with_rows = |rows: usize| {
        let columns = (picture.aspect() * rows as f64).round() as usize;
        Extent::new(Size::new(columns.max(1), rows))
    };
    let in_full = |plan: &Arc<BufferPlan>| match plan.spec.rows {
        Some(rows) => with_rows(rows),
        None if plan.spec.is_pass() => Extent::new(picture),
        // `previous` is the picture, so it has to be wherever the picture is.
        None => Extent::covering(picture, view),
    };
    let mut extents: Vec<Extent> = plans.iter().map(in_full).collect();
    let total = |extents: &[Extent]| -> usize {
        let pairs = extents.iter().zip(plans);
        pairs
            .map(|(extent, plan)| bytes(extent.size(), plan.channels()))
            .sum()
    };
    if total(&extents) > MAX_UNASKED_BYTES {
        extents
            .iter_mut()
            .for_each(|extent| *extent = Extent::new(extent.core()));
    }
    if total(&extents) > MAX_BYTES {
        return Err(DrawError::BuffersTooLarge(total(&extents).div_ceil(MIB)));
    }
    while total(&extents) > MAX_UNASKED_BYTES
        && let Some(widest) = extents.iter_mut().max_by_key(|extent| extent.core().width)
        && widest.core().width > MAX_SIDE
        && widest.density() > 1
    {
        *widest = with_rows(widest.density() / 2);
    }
    Ok(extents)
}

fn bytes(size: Size, channels: usize) -> usize {
    size.area() * channels * size_of::<f32>()
}

/// This comes before each draw of a buffer into new planes.
pub fn check_room(size: Size, channels: usize) -> Result<(), DrawError> {
    match bytes(size, channels) {
        bytes if can_allocate(bytes) => Ok(()),
        bytes => Err(DrawError::NoMemoryForBuffer(size, bytes.div_ceil(MIB))),
    }
}

/// Drops the oldest entries, which come first, until the rest are within the limits. The newest stays.
pub fn trim_history<T>(entries: &mut Vec<T>, bytes: impl Fn(&T) -> usize) {
    while entries.len() > MAX_HISTORY_LEN
        || entries.len() > 1 && entries.iter().map(&bytes).sum::<usize>() > MAX_HISTORY_BYTES
    {
        entries.remove(0);
    }
}
