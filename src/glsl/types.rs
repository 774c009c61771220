//! GLSL's types, and the flat lists of scalars that hold their values.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use crate::field::Scalar;

/// A value's scalars in order: a matrix by columns, a struct by members, and an array by items.
/// A `bool` is a condition, and a sampler is an integer that numbers it.
pub type Value = Rc<[Scalar]>;

#[rustfmt::skip]
const SAMPLERS: [&str; 15] = [
    "sampler2D", "sampler3D", "samplerCube", "sampler2DArray", "sampler2DShadow", "samplerCubeShadow",
    "sampler2DArrayShadow", "isampler2D", "isampler3D", "isamplerCube", "isampler2DArray", "usampler2D",
    "usampler3D", "usamplerCube", "usampler2DArray",
];

/// The type of a scalar. A number converts by itself to any that comes later, as in desktop GLSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basic {
    Bool,
    Int,
    Uint,
    Float,
}

impl Basic {
    pub const ALL: [Self; 4] = [Self::Float, Self::Int, Self::Uint, Self::Bool];

    /// The scalar's name, and what the names of its vectors start with.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Bool => ["bool", "bvec"],
            Self::Int => ["int", "ivec"],
            Self::Uint => ["uint", "uvec"],
            Self::Float => ["float", "vec"],
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    pub fn converts_to(self, other: Self) -> bool {
        self == other || self != Self::Bool && self < other
    }

    pub fn constant(self, number: f64) -> Scalar {
        match self {
            Self::Bool => f64::from(number != 0.0).into(),
            Self::Int | Self::Uint => Scalar::Integer(number as i64 as u32),
            Self::Float => f64::from(number as f32).into(),
        }
    }

    /// The number that a constant of this type stands for.
    pub fn number(self, scalar: Scalar) -> Option<f64> {
        match (self, scalar) {
            (Self::Int, Scalar::Integer(bits)) => Some(bits.cast_signed().into()),
            _ => scalar.as_constant(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    /// A scalar is a vector of one.
    Vector(Basic, usize),
    Matrix {
        columns: usize,
        rows: usize,
    },
    Array(Rc<Type>, usize),
    Struct(Rc<Struct>),
    Sampler(&'static str),
}

#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub members: Vec<(String, Type)>,
    /// A value with every member zero.
    pub zero: Value,
}

impl Struct {
    /// Where a member's scalars are, and its type.
    pub fn member(&self, name: &str) -> Option<(Range<usize>, &Type)> {
        let index = self.members.iter().position(|(known, _)| known == name)?;
        let start: usize = self.members[..index].iter().map(|(_, ty)| ty.len()).sum();
        let ty = &self.members[index].1;
        Some((start..start + ty.len(), ty))
    }
}

/// Two structs are the same type only if they are one declaration.
impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Type {
    pub const BOOL: Self = Self::Vector(Basic::Bool, 1);
    pub const INT: Self = Self::Vector(Basic::Int, 1);
    pub const FLOAT: Self = Self::Vector(Basic::Float, 1);

    pub const fn vec(len: usize) -> Self {
        Self::Vector(Basic::Float, len)
    }

    /// The built-in type with this name.
    pub fn named(name: &str) -> Option<Self> {
        let len = |digit: &str| matches!(digit, "2" | "3" | "4").then(|| digit.parse().ok())?;
        for basic in Basic::ALL {
            let [scalar, vector] = basic.names();
            if let Some(len) = name
                .strip_prefix(vector)
                .and_then(len)
                .or((name == scalar).then_some(1))
            {
                return Some(Self::Vector(basic, len));
            }
        }
        if let Some(shape) = name.strip_prefix("mat") {
            let (columns, rows) = shape.split_once('x').unwrap_or((shape, shape));
            let (columns, rows) = (len(columns)?, len(rows)?);
            return Some(Self::Matrix { columns, rows });
        }
        SAMPLERS
            .into_iter()
            .find(|it| *it == name)
            .map(Self::Sampler)
    }

    /// The usual names of the built-in types.
    pub fn names() -> Vec<String> {
        let vectors = Basic::ALL
            .into_iter()
            .flat_map(|basic| (1..=4).map(move |len| Self::Vector(basic, len)));
        let matrices = (2..=4).map(|rows| Self::Matrix {
            columns: rows,
            rows,
        });
        let all = vectors.chain(matrices).chain([Self::Sampler(SAMPLERS[0])]);
        all.map(|it| it.to_string()).collect()
    }

    /// The number of scalars in a value.
    pub fn len(&self) -> usize {
        match self {
            Self::Void => 0,
            Self::Vector(_, len) => *len,
            Self::Matrix { columns, rows } => columns * rows,
            Self::Array(item, count) => item.len() * count,
            Self::Struct(definition) => definition.zero.len(),
            Self::Sampler(_) => 1,
        }
    }

    pub fn dimensions(&self) -> usize {
        match self {
            Self::Array(item, _) => 1 + item.dimensions(),
            _ => 0,
        }
    }

    pub fn zero(&self) -> Value {
        match self {
            Self::Array(item, count) => item.zero().repeat(*count).into(),
            Self::Struct(definition) => definition.zero.clone(),
            _ => vec![self.basic().unwrap_or(Basic::Uint).constant(0.0); self.len()].into(),
        }
    }

    /// The type of the scalars of a scalar, a vector or a matrix.
    pub fn basic(&self) -> Option<Basic> {
        match self {
            Self::Vector(basic, _) => Some(*basic),
            Self::Matrix { .. } => Some(Basic::Float),
            _ => None,
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Vector(_, 1))
    }

    /// The type of what an index picks, and how many there are to pick from.
    pub fn items(&self) -> Option<(Self, usize)> {
        match *self {
            Self::Vector(basic, len @ 2..) => Some((Self::Vector(basic, 1), len)),
            Self::Matrix { columns, rows } => Some((Self::vec(rows), columns)),
            Self::Array(ref item, count) => Some((Self::clone(item), count)),
            _ => None,
        }
    }

    /// Whether a value may stand where one of `other` is needed.
    pub fn converts_to(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Vector(from, m), Self::Vector(to, n)) => m == n && from.converts_to(*to),
            _ => self == other,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Vector(basic, 1) => f.write_str(basic.names()[0]),
            Self::Vector(basic, len) => write!(f, "{}{len}", basic.names()[1]),
            Self::Matrix { columns, rows } if columns == rows => write!(f, "mat{rows}"),
            Self::Matrix { columns, rows } => write!(f, "mat{columns}x{rows}"),
            Self::Array(item, count) => write!(f, "{item}[{count}]"),
            Self::Struct(definition) => f.write_str(&definition.name),
            Self::Sampler(name) => f.write_str(name),
        }
    }
}

/// Writes types as they stand in a call.
pub fn list<'a>(types: impl IntoIterator<Item = &'a Type>) -> String {
    let names: Vec<String> = types.into_iter().map(Type::to_string).collect();
    names.join(", ")
}
