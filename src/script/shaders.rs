//! Making a module of a GLSL shader that a script imports.

use std::any::TypeId;
use std::collections::BTreeSet;
use std::rc::Rc;

use rhai::{
    Array, Dynamic, EvalAltResult, FuncRegistration, Module, NativeCallContext, Position, RhaiFunc,
};

use super::diagnostics::Problem;
use super::state::SharedState;
use super::value::{
    Poison, Unsigned, from_condition, from_vector, kind_of, to_condition, to_matrix, to_unsigned,
    to_vector,
};
use crate::glsl::{CallError, Library, Operand};
use crate::scene::Diagnostic;

type EvalResult<T> = Result<T, Box<EvalAltResult>>;

/// Wraps an error in another file, which is already explained, so that it can unwind through Rhai.
pub fn explained(error: Diagnostic, position: Position) -> Box<EvalAltResult> {
    EvalAltResult::ErrorTerminated(Dynamic::from(error), position).into()
}

/// The module has the shader's functions, its constants and its `picture`.
pub fn module_of(library: Library, state: &SharedState, position: Position) -> EvalResult<Module> {
    let (library, mut module) = (Rc::new(library), Module::new());
    for param in library.params() {
        let declared = state.borrow_mut().params.declare(param);
        declared.map_err(|problem| problem.at(position))?;
    }
    for (name, value) in library.constants() {
        module.set_var(name, from_operand(value));
    }
    let picture = library.picture(&|warning| state.borrow_mut().loop_sites.intern_foreign(warning));
    if let Some(picture) = picture.map_err(|error| explained(error, position))? {
        module.set_var("picture", picture);
    }
    for (name, count) in BTreeSet::from_iter(library.functions()) {
        let (function, library, state) = (name.to_owned(), library.clone(), state.clone());
        let body = move |_: Option<NativeCallContext>, args: &mut [&mut Dynamic]| {
            let args: Vec<Dynamic> = args.iter().map(|arg| arg.flatten_clone()).collect();
            call(&library, &function, &args, &state)
        };
        let body = RhaiFunc::Pure {
            func: Rc::new(body),
            has_context: false,
            is_pure: true,
            is_volatile: true,
        };
        FuncRegistration::new(name).set_into_module_raw(
            &mut module,
            vec![TypeId::of::<Dynamic>(); count],
            body,
        );
    }
    module.build_index();
    state.borrow_mut().shaders.push(library);
    Ok(module)
}

/// Several results come back as an array.
fn call(
    library: &Library,
    name: &str,
    args: &[Dynamic],
    state: &SharedState,
) -> EvalResult<Dynamic> {
    Poison::check(args)?;
    let kinds: Vec<&str> = args.iter().map(kind_of).collect();
    let refusal = Problem::new(format!("`{name}` does not take ({})", kinds.join(", ")));
    let Some(operands) = args
        .iter()
        .map(to_operand)
        .collect::<Option<Vec<Operand>>>()
    else {
        return Err(refusal
            .hint("a shader's function takes numbers, vectors, conditions and matrices")
            .into());
    };
    let results = library.call(name, &operands, &|warning| {
        state.borrow_mut().loop_sites.intern_foreign(warning)
    });
    let mut values: Array = match results {
        Ok(results) => results.into_iter().map(from_operand).collect(),
        Err(CallError::NoOverload(forms)) => {
            return Err(refusal.hint(format!("write {}", forms.join(" or "))).into());
        }
        Err(CallError::InShader(error)) => return Err(explained(error, Position::NONE)),
    };
    Ok(match values.len() {
        0 | 1 => values.pop().unwrap_or_default(),
        _ => values.into(),
    })
}

fn to_operand(value: &Dynamic) -> Option<Operand> {
    (to_vector(value).map(Operand::Numbers))
        .or_else(|| to_unsigned(value).map(Operand::Unsigned))
        .or_else(|| to_condition(value).map(Operand::Conditions))
        .or_else(|| to_matrix(value).map(Operand::Matrix))
}

fn from_operand(operand: Operand) -> Dynamic {
    match operand {
        Operand::Numbers(vector) => from_vector(vector, true),
        Operand::Unsigned(vector) => Dynamic::from(Unsigned(vector)),
        Operand::Conditions(vector) => from_condition(vector),
        Operand::Matrix(matrix) => Dynamic::from(matrix),
    }
}
