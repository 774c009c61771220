//! The two precisions that a formula can be recorded in.

/// The iterations that one pixel has for all its loops together. After them, it leaves every loop.
pub const MAX_ITERATIONS: u32 = 16_384;

/// How constants and uniform values are computed. Varying ones are always in single precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Precision {
    /// This is what scripts get. It holds in their rolled loops too, by way of a table.
    #[default]
    Double,
    /// Each result is rounded, as on a GPU. A shader's hashes depend on that.
    Single,
}

impl Precision {
    /// The iterations that a pixel has in a program with a loop of this precision. Shaders are
    /// written for GPUs, and path tracers among them need more than any script has.
    pub fn max_iterations(self) -> u32 {
        match self {
            Self::Double => MAX_ITERATIONS,
            Self::Single => 8 * MAX_ITERATIONS,
        }
    }
}
