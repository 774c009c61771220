//! Whether two engines draw the same picture, judged on a few of its samples.

use crate::picture::Planes;

pub const COLUMNS: usize = 24;
pub const ROWS: usize = 16;
/// A difference that shows, for values up to 1.
const VISIBLE: f32 = 6.0 / 255.0;
/// A last bit can tip a pixel over an edge, so a few may differ.
const MAY_DIFFER: f64 = 0.03;

pub fn look_alike(a: &Planes, b: &Planes) -> bool {
    let differs =
        |(a, b): (f32, f32)| a.is_nan() != b.is_nan() || (a - b).abs() > VISIBLE * a.abs().max(1.0);
    let pixel_differs = |pixel: &usize| {
        a.planes
            .iter()
            .zip(&b.planes)
            .any(|(a, b)| differs((a[*pixel], b[*pixel])))
    };
    (0..a.size.area()).filter(pixel_differs).count() as f64 <= MAY_DIFFER * a.size.area() as f64
}
