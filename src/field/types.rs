//! The types of the graph's values.

/// What kind of number a node holds.
///
/// A `Bool` and a `Float` convert to each other wherever an operation needs it: true is 1, and any
/// number but zero is true. The CPU engine stores both as floats, so only shader text spells the
/// conversions out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Float,
    Bool,
}
