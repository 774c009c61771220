//! A row of the function table, and a script's call to it.

use std::cell::RefCell;

use rhai::{Dynamic, Map};

use crate::field::{Scalar, Vector};
use crate::script::diagnostics::{Problem, Span};
use crate::script::limits;
use crate::script::state::RunState;
use crate::script::value::{
    self, Poison, broadcast_len, from_vector, kind_of, to_number, to_scalar,
};

pub struct Function {
    pub name: &'static str,
    /// Each way to call it, as the text between the brackets.
    pub forms: &'static [&'static str],
    pub help: &'static str,
    /// A whole scene.
    #[cfg_attr(
        not(test),
        expect(dead_code, reason = "the reference page is made by a test")
    )]
    pub example: &'static str,
    /// The keys of its options map, in sets that functions share.
    pub option_sets: &'static [&'static [OptionKey]],
    pub bind: fn(&Call) -> CallResult,
}

pub const fn function(
    name: &'static str,
    forms: &'static [&'static str],
    help: &'static str,
    example: &'static str,
    bind: fn(&Call) -> CallResult,
) -> Function {
    Function {
        name,
        forms,
        help,
        example,
        option_sets: &[],
        bind,
    }
}

impl Function {
    pub const fn with(self, option_sets: &'static [&'static [OptionKey]]) -> Self {
        Self {
            option_sets,
            ..self
        }
    }

    pub fn options(&self) -> impl Iterator<Item = &'static OptionKey> + use<> {
        self.option_sets.iter().copied().flatten()
    }

    pub fn signatures(&self) -> Vec<String> {
        self.forms
            .iter()
            .map(|form| format!("{}({form})", self.name))
            .collect()
    }
}

pub struct OptionKey {
    pub name: &'static str,
    pub help: &'static str,
    /// The strings that it takes.
    pub choices: fn() -> Vec<&'static str>,
}

pub const fn option(name: &'static str, help: &'static str) -> OptionKey {
    OptionKey {
        name,
        help,
        choices: Vec::new,
    }
}

impl OptionKey {
    pub const fn of(self, choices: fn() -> Vec<&'static str>) -> Self {
        Self { choices, ..self }
    }
}

/// The options map of one call.
pub struct OptionMap(Map);

impl OptionMap {
    pub fn value(&self, name: &str) -> Option<&Dynamic> {
        self.0.get(name)
    }

    pub fn set(&mut self, name: &str, value: Dynamic) {
        self.0.insert(name.into(), value);
    }

    /// `expected` says, for the error, what `convert` takes.
    pub fn get<T>(
        &self,
        name: &str,
        expected: &str,
        convert: impl Fn(&Dynamic) -> Option<T>,
    ) -> Result<Option<T>, Problem> {
        let Some(value) = self.value(name) else {
            return Ok(None);
        };
        convert(value).map(Some).ok_or_else(|| {
            let found = to_number(value).map_or(kind_of(value).into(), |number| number.to_string());
            Problem::new(format!("`{name}` must be {expected}, not: {found}"))
        })
    }

    /// The value that goes with the string given for an option.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, Problem> {
        let Some(text) = self.get(name, "a string", value::to_text)? else {
            return Ok(None);
        };
        let chosen = choices
            .iter()
            .find(|(known, _)| *known == text)
            .map(|(_, value)| Some(*value));
        chosen.ok_or_else(|| Problem::unknown(name, &text, choices.iter().map(|(known, _)| *known)))
    }

    pub fn scalar(&self, name: &str) -> Result<Option<Scalar>, Problem> {
        self.get(name, "a number or a scalar field", to_scalar)
    }
}

pub type CallResult = Result<Dynamic, Problem>;

pub struct Call<'a> {
    pub function: &'static Function,
    pub args: &'a [Dynamic],
    pub state: &'a RefCell<RunState>,
    pub span: Span,
}

impl Call<'_> {
    pub fn run(&self) -> CallResult {
        Poison::check(self.args)?;
        let result = (self.function.bind)(self);
        limits::check_graph()?;
        result
    }

    /// The error for arguments that fit none of the function's signatures.
    pub fn wrong_arguments(&self) -> Problem {
        let kinds: Vec<&str> = self.args.iter().map(kind_of).collect();
        let advice = if kinds.contains(&"condition") {
            "; `float(condition)` makes a number of a condition"
        } else {
            ""
        };
        Problem::new(format!(
            "`{}` does not take ({})",
            self.function.name,
            kinds.join(", ")
        ))
        .hint(format!(
            "write {}{advice}",
            self.function.signatures().join(" or ")
        ))
    }

    /// Takes a last options map off the arguments, and returns it with the rest of them.
    pub fn split_options(&self) -> Result<(OptionMap, &[Dynamic]), Problem> {
        let (map, rest): (Map, &[Dynamic]) = match self.args {
            [rest @ .., last] if last.is_map() => {
                (last.clone().try_cast().unwrap_or_default(), rest)
            }
            all => (Map::new(), all),
        };
        let known = || self.function.options().map(|option| option.name);
        match map
            .keys()
            .find(|name| known().all(|known| known != name.as_str()))
        {
            Some(name) => Err(Problem::unknown(
                &format!("`{}` option", self.function.name),
                name,
                known(),
            )),
            None => Ok((OptionMap(map), rest)),
        }
    }

    pub fn read<T>(&self, index: usize, convert: fn(&Dynamic) -> Option<T>) -> Result<T, Problem> {
        self.args
            .get(index)
            .and_then(convert)
            .ok_or_else(|| self.wrong_arguments())
    }

    /// Exactly `N` arguments, all of one kind.
    pub fn all<T, const N: usize>(
        &self,
        convert: fn(&Dynamic) -> Option<T>,
    ) -> Result<[T; N], Problem> {
        let converted: Option<Vec<T>> = self.args.iter().map(convert).collect();
        converted
            .and_then(|all| all.try_into().ok())
            .ok_or_else(|| self.wrong_arguments())
    }

    pub fn vectors<const N: usize>(&self) -> Result<[Vector; N], Problem> {
        self.all(value::to_vector)
    }

    /// Like [`Self::vectors`], for arguments that must be of one length, or scalars.
    pub fn matching<const N: usize>(&self) -> Result<[Vector; N], Problem> {
        let vectors = self.vectors()?;
        broadcast_len(&vectors)
            .map(|_| vectors)
            .ok_or_else(|| self.wrong_arguments())
    }

    /// Fails unless `vector` has one of these lengths.
    pub fn sized(&self, vector: Vector, lens: &[usize]) -> Result<Vector, Problem> {
        if lens.contains(&vector.len()) {
            Ok(vector)
        } else {
            Err(self.wrong_arguments())
        }
    }

    /// Applies `formula` by component. Whole numbers in give a whole number out, where it is one.
    pub fn each<const N: usize>(&self, formula: fn([Scalar; N]) -> Scalar) -> CallResult {
        Ok(from_vector(
            self.by_component(formula)?,
            self.args.iter().all(Dynamic::is_int),
        ))
    }

    /// Like [`Self::each`], for a function whose result is always whole.
    pub fn each_whole(&self, formula: fn([Scalar; 1]) -> Scalar) -> CallResult {
        Ok(from_vector(self.by_component(formula)?, true))
    }

    fn by_component<const N: usize>(
        &self,
        formula: fn([Scalar; N]) -> Scalar,
    ) -> Result<Vector, Problem> {
        let vectors: [Vector; N] = self.matching()?;
        Ok(Vector::from_fn(
            broadcast_len(&vectors).unwrap_or(1),
            |axis| formula(vectors.map(|vector| vector.part(axis))),
        ))
    }
}

pub fn returns(vector: impl Into<Vector>) -> CallResult {
    Ok(from_vector(vector.into(), false))
}
