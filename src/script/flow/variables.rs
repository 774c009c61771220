//! The variables that a construct may assign, as the builder sees them.

use std::rc::Rc;

use rhai::{Dynamic, EvalAltResult, EvalContext, ImmutableString, Scope};
use rustc_hash::FxHashSet;

use super::zip::zip;
use crate::field::{Environment, Join, RollError, Scalar, Variables};
use crate::script::clock;
use crate::script::diagnostics::{Problem, Span};
use crate::script::syntax::WriteSet;
use crate::script::value::Poison;

pub type Builder = crate::field::Builder<ScopeVariables>;
type EvalResult = Result<Dynamic, Box<EvalAltResult>>;

enum Storage {
    /// An index into the scope, because an inner `let` may hide the variable's name.
    Scope(usize),
    This,
    /// A variable that a closure has captured, and can change from anywhere.
    Shared(Dynamic),
}

#[derive(Clone)]
pub struct ScopeVariables {
    entries: Rc<[(ImmutableString, Storage)]>,
    /// Errors point here, at the construct.
    span: Span,
    /// The variable that receives the construct's value.
    result_name: Option<ImmutableString>,
}

impl ScopeVariables {
    pub fn find(
        context: &EvalContext,
        writes: &WriteSet,
        captures: &[(ImmutableString, Dynamic)],
        span: Span,
    ) -> Self {
        let writes_this = writes.names.contains("this");
        let count = match writes.everything {
            true => usize::MAX,
            false => writes.names.len() - usize::from(writes_this),
        };
        let is_written = |_, name: &str| writes.everything || writes.names.contains(name);
        let mut found: Vec<_> = newest_variables(context.scope(), is_written, count)
            .map(|(index, name, _)| (name.into(), Storage::Scope(index)))
            .collect();
        if writes_this && context.this_ptr().is_some() {
            found.push(("this".into(), Storage::This));
        }
        // Only a call can change a captured variable without naming it.
        let captures = if writes.runs_script { captures } else { &[] };
        let free = captures.iter().filter(|(_, cell)| !cell.is_locked());
        found.extend(free.map(|(name, cell)| (name.clone(), Storage::Shared(cell.clone()))));
        Self {
            entries: found.into(),
            span,
            result_name: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn with_result_name(self, result_name: Option<ImmutableString>) -> Self {
        Self {
            result_name,
            ..self
        }
    }

    fn zip_named(&self, name: &str, a: &Dynamic, b: &Dynamic, join: Join) -> EvalResult {
        zip(a, b, join).map_err(|mismatch| {
            let problem = mismatch.problem(&format!("`{name}`"));
            problem.at(self.span.position)
        })
    }
}

impl Variables for ScopeVariables {
    type Value = Dynamic;
    type Error = Box<EvalAltResult>;

    fn zip(&self, index: usize, a: &Dynamic, b: &Dynamic, join: Join) -> EvalResult {
        self.zip_named(&self.entries[index].0, a, b, join)
    }

    /// A result that no variable receives may never be used, so its error waits inside it.
    fn zip_results(&self, a: &Dynamic, b: &Dynamic, join: Join) -> EvalResult {
        if let Some(name) = &self.result_name {
            return self.zip_named(name, a, b, join);
        }
        Ok(zip(a, b, join).unwrap_or_else(|mismatch| {
            Dynamic::from(Poison {
                problem: mismatch.problem("the value from line N").citing(self.span),
                span: self.span,
            })
        }))
    }

    fn map(value: &Dynamic, mut change: impl FnMut(Scalar) -> Scalar) -> Dynamic {
        zip(value, value, &mut |scalar, _, _| change(scalar)).unwrap_or_else(|_| value.clone())
    }

    fn is_unset(value: &Dynamic) -> bool {
        value.is_unit()
    }

    fn is_mismatch(value: &Dynamic) -> bool {
        value.is::<Poison>()
    }

    fn error(&self, reason: RollError) -> Self::Error {
        let problem = match reason {
            RollError::TransformsCarriedField => Problem::new(
                "a pass or a slope in this loop works on a value that an earlier iteration made, \
                 so the loop must be unrolled, and it is too long for that",
            )
            .hint("move the position instead, as in `p = p * 2;`, or give the loop a short, constant count"),
            RollError::UnstableState => Problem::new(
                "this loop is too long to unroll, and its body cannot run with a counter that varies",
            ),
        };
        problem.at(self.span.position)
    }
}

impl Environment<ScopeVariables> for EvalContext<'_, '_, '_, '_, '_, '_> {
    fn read(&self, variables: &ScopeVariables) -> Vec<Dynamic> {
        // The entries are in this order too, so one pass finds them all.
        let mut newest_first = (0..self.scope().len()).rev().zip(self.scope().iter_raw());
        let read = |(_, storage): &(ImmutableString, Storage)| match storage {
            Storage::Scope(index) => {
                let entry = newest_first.find(|(at, _)| at == index);
                entry.map(|(_, (.., value))| value.flatten_clone())
            }
            Storage::This => self.this_ptr().map(Dynamic::flatten_clone),
            Storage::Shared(cell) => Some(cell.flatten_clone()),
        };
        let values = variables.entries.iter().map(read);
        values.map(Option::unwrap_or_default).collect()
    }

    /// The builder writes only in the scope where the variables were found, so no name is hidden.
    fn write(&mut self, variables: &ScopeVariables, state: Vec<Dynamic>) {
        for ((name, storage), value) in variables.entries.iter().zip(state) {
            // Rhai searches for each name, which can take long. The run ends at its next check.
            if clock::is_out_of_time() {
                return;
            }
            let target = match storage {
                Storage::Scope(_) => self.scope_mut().get_mut(name),
                Storage::This => self.this_ptr_mut(),
                Storage::Shared(cell) => Some(&mut cell.clone()),
            };
            assign(target, value);
        }
    }
}

/// Finds the newest variable of each name, with its index, among those that are wanted. A scope can
/// be long, so the search ends when it has `count` of them.
pub fn newest_variables<'a>(
    scope: &'a Scope,
    is_wanted: impl Fn(usize, &str) -> bool,
    count: usize,
) -> impl Iterator<Item = (usize, &'a str, &'a Dynamic)> {
    let mut seen = FxHashSet::default();
    let all = (0..scope.len()).rev().zip(scope.iter_raw());
    all.map(|(index, (name, _, value))| (index, name, value))
        .filter(move |&(index, name, _)| is_wanted(index, name) && seen.insert(name))
        .take(count)
}

/// Writes through a shared value, so that the closures that captured it see the change.
pub fn assign(target: Option<&mut Dynamic>, value: Dynamic) {
    let writable = target.filter(|target| !target.is_read_only());
    if let Some(mut target) = writable.and_then(|target| target.write_lock::<Dynamic>()) {
        *target = value;
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_search_looks_no_further_than_the_variables_that_it_wants() {
        let scope: Scope = (0..1000)
            .map(|n| (format!("a{n}"), Dynamic::UNIT))
            .collect();
        let looks = Cell::new(0);
        let is_wanted = |_, name: &str| {
            looks.set(looks.get() + 1);
            name == "a997"
        };
        let found: Vec<usize> = newest_variables(&scope, is_wanted, 1)
            .map(|(index, ..)| index)
            .collect();
        assert_eq!((found, looks.get()), (vec![997], 3));
    }
}
