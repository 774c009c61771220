//! Sampling a [`Region`] instead of the view, for `--region` and for the library.

use std::ops::Range;

use crate::engine::{Job, Still};
use crate::field::Edge;
use crate::picture::{Grid, Region, Size};
use crate::scene::Scene;

/// The job for some rows of `still`. A region, if there is one, replaces the still's view.
pub fn job(still: &Still, region: Option<Region>, rows: Range<usize>) -> Job {
    let mut job = still.job(rows.clone());
    if let Some(region) = region {
        job.grid = Grid::over(still.size, region, still.samples, rows);
        job.inputs.pixel = region.pixel_size(still.size);
    }
    job
}

/// Whether the region extends past the edge of a buffer that does not wrap.
pub fn exceeds_buffers(region: Region, size: Size, scene: &Scene) -> bool {
    let exceeds = |[from, to]: [f64; 2], limit: f64| from < -1e-6 || to >= limit + 1e-6;
    let mut edges = scene.buffers.iter().map(|plan| plan.spec.edge);
    (exceeds(region.x, size.aspect()) || exceeds(region.y, 1.0))
        && edges.any(|edge| edge == Edge::Clamp)
}
