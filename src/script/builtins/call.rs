//! A row of the function table, and the arguments of a script's call to it.

use std::cell::RefCell;

use rhai::{Dynamic, Map};

use crate::field::{Scalar, Vector};
use crate::script::diagnostics::{Problem, Span};
use crate::script::limits;
use crate::script::state::RunState;
use crate::script::value::{
    Poison, broadcast_len, from_vector, kind_of, to_number, to_scalar, to_text, to_vector,
};

pub type CallResult = Result<Dynamic, Problem>;

pub struct Function {
    pub name: &'static str,
    /// Each form is one way to call the function, as the text between the brackets.
    pub forms: &'static [&'static str],
    pub help: &'static str,
    /// The example is a whole scene.
    pub example: &'static str,
    /// The keys of the options map come in sets, which functions share.
    option_sets: &'static [&'static [OptionKey]],
    body: fn(&Call) -> CallResult,
}

pub const fn function(
    name: &'static str,
    forms: &'static [&'static str],
    help: &'static str,
    example: &'static str,
    body: fn(&Call) -> CallResult,
) -> Function {
    Function {
        name,
        forms,
        help,
        example,
        option_sets: &[],
        body,
    }
}

impl Function {
    pub const fn with_options(mut self, sets: &'static [&'static [OptionKey]]) -> Self {
        self.option_sets = sets;
        self
    }

    pub fn options(&self) -> impl Iterator<Item = &'static OptionKey> + use<> {
        self.option_sets.iter().copied().flatten()
    }

    pub fn signatures(&self) -> Vec<String> {
        let signature = |form| format!("{}({form})", self.name);
        self.forms.iter().map(signature).collect()
    }
}

pub struct OptionKey {
    pub name: &'static str,
    pub help: &'static str,
    /// This lists the strings that the option takes, if it takes any.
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
    pub const fn with_choices(self, choices: fn() -> Vec<&'static str>) -> Self {
        Self { choices, ..self }
    }
}

/// The options of one call. Each getter returns `Ok(None)` for an option that was left out.
pub struct OptionMap(Map);

impl OptionMap {
    pub fn value(&self, name: &str) -> Option<&Dynamic> {
        self.0.get(name)
    }

    pub fn set(&mut self, name: &str, value: Dynamic) {
        self.0.insert(name.into(), value);
    }

    /// `expected` says, for the error, what `convert` accepts.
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
            problem!("`{name}` must be {expected}, not: {found}")
        })
    }

    pub fn number(
        &self,
        name: &str,
        expected: &str,
        is_valid: fn(f64) -> bool,
    ) -> Result<Option<f64>, Problem> {
        self.get(name, expected, |value| {
            to_number(value).filter(|&n| is_valid(n))
        })
    }

    pub fn scalar(&self, name: &str) -> Result<Option<Scalar>, Problem> {
        self.get(name, "a number or a scalar field", to_scalar)
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, Problem> {
        let text = self.get(name, "a string", to_text)?;
        text.map(|text| look_up(name, &text, choices)).transpose()
    }
}

/// Finds the value for `name`. `kind` says, for the error, what the names stand for.
pub fn look_up<T: Copy>(kind: &str, name: &str, choices: &[(&str, T)]) -> Result<T, Problem> {
    match choices.iter().find(|(known, _)| *known == name) {
        Some(&(_, value)) => Ok(value),
        None => Err(Problem::unknown(kind, name, names_of(choices))),
    }
}

pub fn names_of<'a, T>(choices: &[(&'a str, T)]) -> Vec<&'a str> {
    choices.iter().map(|(name, _)| *name).collect()
}

/// Every method that reads arguments fails with [`Self::wrong_arguments`].
pub struct Call<'a> {
    pub function: &'static Function,
    pub args: &'a [Dynamic],
    pub state: &'a RefCell<RunState>,
    pub span: Span,
}

type Converter<T> = fn(&Dynamic) -> Option<T>;

impl Call<'_> {
    pub fn run(&self) -> CallResult {
        Poison::check(self.args)?;
        let result = (self.function.body)(self);
        limits::check_graph()?;
        let mut value = result?;
        if let Some(mut vector) = value.write_lock::<Vector>() {
            *vector = vector.made_from(self.args.iter().filter_map(to_vector));
        }
        Ok(value)
    }

    pub fn wrong_arguments(&self) -> Problem {
        let kinds: Vec<&str> = self.args.iter().map(kind_of).collect();
        let mut hint = self.function.signatures().join(" or ");
        if kinds.contains(&"condition") {
            hint += "; `float(condition)` makes a number of a condition";
        }
        if kinds
            .iter()
            .any(|kind| kind.starts_with("uint") || kind.starts_with("uvec"))
        {
            hint += "; `float(u)` makes a number of a `uint`";
        }
        if (self.function.name, &kinds[..]) == ("length", &["array"]) {
            hint = "`.len()`, which counts an array's items".into();
        }
        let (name, kinds) = (self.function.name, kinds.join(", "));
        problem!("`{name}` does not take ({kinds})", "write {hint}")
    }

    /// Separates the options map, which may be the last argument, from the other arguments.
    pub fn split_options(&self) -> Result<(OptionMap, &[Dynamic]), Problem> {
        let (map, rest) = match self.args {
            [rest @ .., last] if last.is_map() => (last.clone().cast(), rest),
            all => (Map::new(), all),
        };
        let known: Vec<&str> = self.function.options().map(|option| option.name).collect();
        if let Some(key) = map.keys().find(|key| !known.contains(&key.as_str())) {
            let kind = format!("`{}` option", self.function.name);
            return Err(Problem::unknown(&kind, key, known));
        }
        Ok((OptionMap(map), rest))
    }

    pub fn require(&self, arguments_fit: bool) -> Result<(), Problem> {
        self.or_wrong(arguments_fit.then_some(()))
    }

    pub fn require_len(&self, vector: Vector, lens: &[usize]) -> Result<Vector, Problem> {
        self.or_wrong(lens.contains(&vector.len()).then_some(vector))
    }

    pub fn or_wrong<T>(&self, found: Option<T>) -> Result<T, Problem> {
        found.ok_or_else(|| self.wrong_arguments())
    }

    pub fn arg<T>(&self, index: usize, convert: Converter<T>) -> Result<T, Problem> {
        self.or_wrong(self.args.get(index).and_then(convert))
    }

    /// Reads exactly `N` arguments, all of one kind.
    pub fn args_as<T, const N: usize>(&self, convert: Converter<T>) -> Result<[T; N], Problem> {
        let all: Option<Vec<T>> = self.args.iter().map(convert).collect();
        self.or_wrong(all.and_then(|all| all.try_into().ok()))
    }

    /// This is like [`Self::args_as`], but the last arguments may be left out and take `defaults`.
    pub fn args_or<T: From<f64>, const N: usize>(
        &self,
        convert: Converter<T>,
        defaults: &[f64],
    ) -> Result<[T; N], Problem> {
        let overridden = self.or_wrong((self.args.len() + defaults.len()).checked_sub(N))?;
        let defaults = defaults.iter().skip(overridden).map(|&n| Some(n.into()));
        let all: Option<Vec<T>> = self.args.iter().map(convert).chain(defaults).collect();
        self.or_wrong(all.and_then(|all| all.try_into().ok()))
    }

    pub fn vectors<const N: usize>(&self) -> Result<[Vector; N], Problem> {
        self.args_as(to_vector)
    }

    /// Reads vectors that must be of one length, or else scalars.
    pub fn broadcast_vectors<const N: usize>(&self) -> Result<[Vector; N], Problem> {
        let vectors = self.vectors()?;
        self.or_wrong(broadcast_len(&vectors).map(|_| vectors))
    }

    /// Applies `formula` to each component. Integer arguments give an integer if the result is whole.
    pub fn per_component<const N: usize>(&self, formula: fn([Scalar; N]) -> Scalar) -> CallResult {
        let vectors: [Vector; N] = self.vectors()?;
        let len = self.or_wrong(broadcast_len(&vectors))?;
        let result = Vector::from_fn(len, |axis| formula(vectors.map(|vector| vector.part(axis))));
        Ok(from_vector(result, self.args.iter().all(Dynamic::is_int)))
    }

    /// This is like [`Self::per_component`], for a function whose result is always whole.
    pub fn per_component_integer(&self, formula: fn([Scalar; 1]) -> Scalar) -> CallResult {
        let [vector] = self.vectors()?;
        Ok(from_vector(vector.map(|part| formula([part])), true))
    }
}

pub fn returns(vector: impl Into<Vector>) -> CallResult {
    Ok(from_vector(vector.into(), false))
}
