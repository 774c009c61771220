//! The types of the graph's values.

/// What kind of number a node holds.
///
/// A `Bool` and a `Float` convert to each other wherever an operation needs it: true is 1, and any
/// number but zero is true. The CPU engine stores both as floats, so only shader text spells the
/// conversions out. An `Int` becomes another type only through a [`Conversion`](super::Conversion).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Float,
    Bool,
    /// This is 32 bits, which each operation reads as signed or unsigned. The host keeps them in a
    /// double, as the unsigned number.
    Int,
}

impl Type {
    /// The type in which a value is kept in memory, or carried by a loop.
    pub fn stored(self) -> Self {
        match self {
            Self::Float | Self::Bool => Self::Float,
            Self::Int => Self::Int,
        }
    }

    /// The 32 bits in which an engine holds one of the host's values.
    pub fn to_bits(self, value: f64) -> u32 {
        match self {
            Self::Float | Self::Bool => (value as f32).to_bits(),
            Self::Int => value as u32,
        }
    }

    /// The nearest value that an engine can hold.
    pub fn round(self, value: f64) -> f64 {
        match self {
            Self::Float | Self::Bool => f64::from(value as f32),
            Self::Int => value,
        }
    }
}
