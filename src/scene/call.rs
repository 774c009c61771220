//! A script's call to one of our functions: its arguments, and the state of the run.

use std::cell::RefCell;

use rhai::Dynamic;

use super::diagnostic::Fault;
use super::functions::Function;
use super::value::{self, common_len, from_vector, kind_of};
use super::{Param, Settings};
use crate::field::{Scalar, Vector};
use crate::picture::Range;

/// What a script has declared so far.
#[derive(Default)]
pub struct State {
    pub settings: Settings,
    pub params: Vec<Param>,
    pub plots: Vec<(String, Vector)>,
    pub plot_x: Option<Range>,
    pub plot_y: Option<Range>,
}

impl State {
    /// A built-in parameter, which this use brings into the panel.
    pub fn built_in(&mut self, name: &str) -> Option<&Param> {
        let mut default = Param::built_in(name)?;
        if self.params.iter().all(|param| param.name != name) {
            default.value = self.settings.value_of(&default);
            self.params.push(default);
        }
        self.params.iter().find(|param| param.name == name)
    }
}

pub type Returned = Result<Dynamic, Fault>;

pub struct Call<'a> {
    pub function: &'static Function,
    pub args: &'a [Dynamic],
    pub state: &'a RefCell<State>,
}

impl Call<'_> {
    /// The error for arguments that fit none of the function's signatures.
    pub fn misfit(&self) -> Fault {
        let kinds: Vec<&str> = self.args.iter().map(kind_of).collect();
        let advice = if kinds.contains(&"condition") { "; a condition is only for `select`" } else { "" };
        Fault::new(format!("`{}` does not take ({})", self.function.name, kinds.join(", ")))
            .hint(format!("write {}{advice}", self.function.signatures().join(" or ")))
    }

    pub fn read<T>(&self, index: usize, convert: fn(&Dynamic) -> Option<T>) -> Result<T, Fault> {
        self.args.get(index).and_then(convert).ok_or_else(|| self.misfit())
    }

    /// Exactly `N` arguments, all of one kind.
    pub fn all<T, const N: usize>(&self, convert: fn(&Dynamic) -> Option<T>) -> Result<[T; N], Fault> {
        let converted: Option<Vec<T>> = self.args.iter().map(convert).collect();
        converted.and_then(|all| all.try_into().ok()).ok_or_else(|| self.misfit())
    }

    pub fn vectors<const N: usize>(&self) -> Result<[Vector; N], Fault> {
        self.all(value::to_vector)
    }

    /// Like [`Self::vectors`], for arguments that must be of one length, or scalars.
    pub fn matching<const N: usize>(&self) -> Result<[Vector; N], Fault> {
        let vectors = self.vectors()?;
        common_len(&vectors).map(|_| vectors).ok_or_else(|| self.misfit())
    }

    /// Fails unless `vector` has one of these lengths.
    pub fn sized(&self, vector: Vector, lens: &[usize]) -> Result<Vector, Fault> {
        if lens.contains(&vector.len()) { Ok(vector) } else { Err(self.misfit()) }
    }

    /// Applies `formula` by component. Whole numbers in give a whole number out, where it is one.
    pub fn each<const N: usize>(&self, formula: fn([Scalar; N]) -> Scalar) -> Returned {
        Ok(from_vector(self.by_component(formula)?, self.args.iter().all(Dynamic::is_int)))
    }

    /// Like [`Self::each`], for a function whose result is always whole.
    pub fn each_whole(&self, formula: fn([Scalar; 1]) -> Scalar) -> Returned {
        Ok(from_vector(self.by_component(formula)?, true))
    }

    fn by_component<const N: usize>(&self, formula: fn([Scalar; N]) -> Scalar) -> Result<Vector, Fault> {
        let vectors: [Vector; N] = self.matching()?;
        Ok(Vector::from_fn(common_len(&vectors).unwrap_or(1), |axis| {
            formula(vectors.map(|vector| vector.part(axis)))
        }))
    }
}

pub fn returns(vector: impl Into<Vector>) -> Returned {
    Ok(from_vector(vector.into(), false))
}
