//! A shader whose functions and picture another language uses.

use super::channels::Binder;
use super::compile::{Compiled, compile};
use super::formulas::convert;
use super::limits::{Budget, MAX_WARNINGS};
use super::problem::{Problem, Span};
use super::project::Project;
use super::record::{Machine, Memory, Unrolling};
use super::run::exhausted_loop;
use super::syntax::Files;
use super::tree::{Direction, FunctionId, Signature};
use super::types::{Basic, Type, Value, list};
use crate::document::{Imports, Source};
use crate::field::{LoopSite, Matrix, Meaning, Precision, Scalar, Unary, Vector, with_precision};
use crate::scene::{Diagnostic, Param, Settings};
use crate::system::Cancel;

/// A value that both languages have. Numbers stand for GLSL's floats and its signed integers.
#[derive(Clone)]
pub enum Operand {
    Numbers(Vector),
    Unsigned(Vector),
    Conditions(Vector),
    Matrix(Matrix),
}

pub enum CallError {
    /// These are the forms that the function has.
    NoOverload(Vec<String>),
    InShader(Diagnostic),
}

/// Gives a loop the number under which engines report it, given the warning for that report.
pub type Sites<'a> = &'a dyn Fn(Diagnostic) -> LoopSite;

/// It means something only inside the recording that opened it.
pub struct Library {
    files: Files,
    compiled: Compiled,
    binder: Binder,
    budget: Budget,
}

impl Library {
    /// Adds the files that the shader has looked for to `imports`, even after an error.
    pub fn open(
        source: Source,
        settings: &Settings,
        cancel: Cancel,
        imports: &mut Imports,
    ) -> Result<Self, Diagnostic> {
        let (mut project, budget) = (Project::of_text(source, settings), Budget::new(cancel));
        let mut binder = Binder::new(settings);
        let compiled = with_precision(Precision::Single, || {
            let compiled = compile(
                project.picture(),
                &mut project,
                &mut binder,
                (settings, None),
                &budget,
            )?;
            match binder.first_buffer_use() {
                Some(span) => {
                    Err(span.problem("a script cannot import a shader that has several passes"))
                }
                None => Ok(compiled),
            }
        });
        imports.add_all(project.files().imports());
        Ok(Self {
            compiled: compiled.map_err(|problem| project.files().error(problem))?,
            files: project.into_files(),
            binder,
            budget,
        })
    }

    /// The names after `--texture` that it has samplers for.
    pub fn used_options(&self) -> impl Iterator<Item = &str> {
        self.binder.used_options()
    }

    /// Its uniforms. They are written in another file than the scene's.
    pub fn params(&self) -> impl Iterator<Item = Param> {
        let params = self.compiled.params.iter().cloned();
        params.map(|param| Param {
            written_at: None,
            ..param
        })
    }

    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let all = [
            &self.compiled.warnings,
            &self.compiled.context.warnings()[..],
        ]
        .concat();
        all.into_iter()
            .take(MAX_WARNINGS)
            .map(|problem| self.files.warning(problem))
    }

    pub fn constants(&self) -> impl Iterator<Item = (&str, Operand)> {
        let constants = self.compiled.shader.constants.iter();
        constants.filter_map(|(name, ty, value)| Some((name.as_str(), Operand::of(ty, value)?)))
    }

    /// The name and the number of arguments of each function that [`Self::call`] can call.
    pub fn functions(&self) -> impl Iterator<Item = (&str, usize)> {
        self.callable()
            .map(|(_, name, signature)| (name, inputs(signature).count()))
    }

    fn callable(&self) -> impl Iterator<Item = (FunctionId, &str, &Signature)> {
        let is_shared = |ty: &Type| *ty == Type::Void || Operand::of(ty, &ty.zero()).is_some();
        let all = self.compiled.shader.functions.iter().enumerate();
        all.filter(move |(_, it)| {
            it.body.is_some()
                && it
                    .signature
                    .types()
                    .chain([&it.signature.result])
                    .all(|ty| ty.len() <= 16 && is_shared(ty))
        })
        .map(|(id, function)| (id, function.name.as_str(), &function.signature))
    }

    /// What `main` or `mainImage` draws, if the shader has one.
    pub fn picture(&self, sites: Sites) -> Result<Option<Vector>, Diagnostic> {
        self.run(sites, |machine, memory| {
            let drawn = machine.draw(memory)?;
            Ok(drawn.map(|it| it.picture().with_meaning(Meaning::Color)))
        })
    }

    /// `out` parameters take no argument. Returns the result, if the function has one, and then
    /// each `out` or `inout` parameter.
    pub fn call(
        &self,
        name: &str,
        arguments: &[Operand],
        sites: Sites,
    ) -> Result<Vec<Operand>, CallError> {
        let overloads = || self.callable().filter(|(_, known, _)| *known == name);
        let cost = |signature: &Signature| {
            let costs = inputs(signature)
                .zip(arguments)
                .map(|(ty, argument)| argument.distance_to(ty));
            let cost = costs
                .sum::<Option<usize>>()
                .filter(|_| inputs(signature).count() == arguments.len())?;
            Some((cost, signature.parameters.len()))
        };
        let fitting =
            overloads().filter_map(|(id, _, signature)| Some((cost(signature)?, id, signature)));
        let Some((_, id, signature)) = fitting.min_by_key(|&(cost, ..)| cost) else {
            let form = |(_, _, signature)| format!("{name}({})", list(inputs(signature)));
            return Err(CallError::NoOverload(overloads().map(form).collect()));
        };
        let results = self.run(sites, |machine, memory| {
            let mut given = arguments.iter();
            let values = signature.parameters.iter().map(|(direction, ty)| {
                let argument = (*direction != Direction::Out)
                    .then(|| given.next())
                    .flatten();
                argument.map_or_else(|| ty.zero(), |argument| argument.to_value(ty))
            });
            machine.call_from_outside(memory, id, values.collect())
        });
        let (result, outputs) = results.map_err(CallError::InShader)?;
        let written = signature
            .parameters
            .iter()
            .filter(|(direction, _)| *direction != Direction::In);
        let all = [(&signature.result, &result)]
            .into_iter()
            .chain(written.map(|(_, ty)| ty).zip(&outputs));
        Ok(all
            .filter_map(|(ty, value)| Operand::of(ty, value))
            .collect())
    }

    /// Each run starts with the globals at their first values.
    fn run<T>(
        &self,
        sites: Sites,
        work: impl FnOnce(&Machine, &mut Memory) -> Result<T, Problem>,
    ) -> Result<T, Diagnostic> {
        let site_of = |span: Span| sites(self.files.warning(exhausted_loop(span)));
        let machine = Machine::new(
            &self.compiled.shader,
            &self.budget,
            Unrolling::Eager,
            &site_of,
        );
        let outcome = with_precision(Precision::Single, || work(&machine, &mut machine.start()?));
        outcome.map_err(|problem| self.files.error(problem))
    }
}

/// The types of the parameters that take an argument.
fn inputs(signature: &Signature) -> impl Iterator<Item = &Type> {
    let parameters = signature.parameters.iter();
    parameters
        .filter(|(direction, _)| *direction != Direction::Out)
        .map(|(_, ty)| ty)
}

impl Operand {
    fn of(ty: &Type, value: &[Scalar]) -> Option<Self> {
        let vector = |from: Basic, to: Basic| {
            Vector::from_fn(value.len(), |axis| convert(value[axis], from, to))
        };
        Some(match *ty {
            Type::Vector(Basic::Bool, _) => Self::Conditions(vector(Basic::Bool, Basic::Bool)),
            Type::Vector(Basic::Uint, _) => Self::Unsigned(vector(Basic::Uint, Basic::Uint)),
            Type::Vector(basic, _) => Self::Numbers(vector(basic, Basic::Float)),
            Type::Matrix { columns, rows } if columns == rows => {
                Self::Matrix(Matrix::from_fn(rows, |column, row| {
                    value[column * rows + row]
                }))
            }
            _ => return None,
        })
    }

    /// How far this is from being a `ty`, if it can become one at all.
    fn distance_to(&self, ty: &Type) -> Option<usize> {
        let (vector, order): (_, &[Basic]) = match self {
            Self::Numbers(vector) => (vector, &[Basic::Float, Basic::Int, Basic::Uint]),
            Self::Unsigned(vector) => (vector, &[Basic::Uint, Basic::Int]),
            Self::Conditions(vector) => (vector, &[Basic::Bool]),
            Self::Matrix(matrix) => {
                let (columns, rows) = (matrix.size(), matrix.size());
                return (*ty == Type::Matrix { columns, rows }).then_some(0);
            }
        };
        order
            .iter()
            .position(|&basic| *ty == Type::Vector(basic, vector.len()))
    }

    fn to_value(&self, ty: &Type) -> Value {
        let from_number = |part: Scalar| match ty.basic() {
            Some(Basic::Int | Basic::Uint) => part.to_wrapped_integer(),
            _ => part.unary(Unary::ToSingle),
        };
        match self {
            Self::Numbers(vector) => vector.iter().copied().map(from_number).collect(),
            Self::Matrix(matrix) => matrix.entries().map(from_number).collect(),
            Self::Unsigned(vector) | Self::Conditions(vector) => vector[..].into(),
        }
    }
}
