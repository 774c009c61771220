//! Prototypes and definitions of functions.

use glsl_lang::ast::{self, StorageQualifierData as Storage};

use super::checker::{Checker, Symbol};
use crate::glsl::problem::Result;
use crate::glsl::syntax::has_storage;
use crate::glsl::tree::{Body, Direction, Function, FunctionId, Signature, Stmt};
use crate::glsl::types::{Type, list};

fn parts(
    parameter: &ast::FunctionParameterDeclaration,
) -> (
    Option<&ast::TypeQualifier>,
    &ast::TypeSpecifier,
    Option<&ast::ArrayedIdentifier>,
) {
    match &parameter.content {
        ast::FunctionParameterDeclarationData::Named(qualifier, named) => {
            (qualifier.as_ref(), &named.ty, Some(&named.ident))
        }
        ast::FunctionParameterDeclarationData::Unnamed(qualifier, ty) => {
            (qualifier.as_ref(), ty, None)
        }
    }
}

impl Checker<'_, '_> {
    /// Adds an overload, or finds the one that an earlier prototype has declared.
    pub(super) fn declare_function(
        &mut self,
        prototype: &ast::FunctionPrototype,
    ) -> Result<FunctionId> {
        let (name, span) = (&prototype.name.0, self.span(&prototype.name));
        let signature = self.signature(prototype)?;
        let (functions, overloads) = (
            &mut self.shader.functions,
            self.overloads.entry(name.clone()).or_default(),
        );
        self.budget.spend(overloads.len(), span)?;
        let same = overloads
            .iter()
            .find(|&&id| functions[id].signature.types().eq(signature.types()));
        match same {
            Some(&id) if functions[id].signature == signature => Ok(id),
            Some(&id) => {
                let earlier = self.files.place(functions[id].span);
                let message = format!(
                    "`{name}({})` is declared differently at {earlier}",
                    list(signature.types())
                );
                Err(span
                    .problem(message)
                    .hint("two functions with one name must differ in their parameters' types"))
            }
            None => {
                overloads.push(functions.len());
                let (name, body) = (name.to_string(), None);
                functions.push(Function {
                    name,
                    span,
                    signature,
                    body,
                });
                Ok(functions.len() - 1)
            }
        }
    }

    fn signature(&mut self, prototype: &ast::FunctionPrototype) -> Result<Signature> {
        let result = self.type_of(&prototype.ty.ty)?;
        if result != Type::Void {
            self.require_complete(&result, &prototype.name.0, self.span(&prototype.name))?;
        }
        let mut parameters = Vec::new();
        for parameter in &prototype.parameters {
            let (qualifier, ty, name) = parts(parameter);
            let ty = self.type_of(ty)?;
            let ty = self.array_of(ty, name.and_then(|name| name.array_spec.as_ref()))?;
            if ty == Type::Void && name.is_none() && prototype.parameters.len() == 1 {
                break;
            }
            self.require_complete(
                &ty,
                name.map_or("this parameter", |name| &name.ident.0),
                self.span(parameter),
            )?;
            let has = |storage: Storage| has_storage(qualifier, &storage);
            let direction = match (has(Storage::In), has(Storage::Out)) {
                _ if has(Storage::InOut) => Direction::InOut,
                (true, true) => Direction::InOut,
                (false, true) => Direction::Out,
                (_, false) => Direction::In,
            };
            parameters.push((direction, ty));
        }
        Ok(Signature { parameters, result })
    }

    pub(super) fn define_function(&mut self, definition: &ast::FunctionDefinition) -> Result<()> {
        let (id, span) = (
            self.declare_function(&definition.prototype)?,
            self.span(&definition.prototype.name),
        );
        let Function {
            name,
            signature,
            body,
            span: earlier,
        } = &self.shader.functions[id];
        if body.is_some() {
            let (types, earlier) = (list(signature.types()), self.files.place(*earlier));
            return Err(span.problem(format!(
                "`{name}({types})` is already defined, at {earlier}"
            )));
        }
        let (name, signature, mark) = (name.clone(), signature.clone(), self.mark());
        self.result = signature.result.clone();
        let (parameters, (statements, locals)) = self.in_scope(|this| {
            let mut parameters = Vec::new();
            for (parameter, ty) in definition
                .prototype
                .parameters
                .iter()
                .zip(signature.types())
            {
                let (qualifier, _, name) = parts(parameter);
                let span = name.map_or(this.span(parameter), |name| this.span(name));
                let (id, variable) = this.new_variable("", ty.clone(), span);
                if has_storage(qualifier, &Storage::Const) {
                    this.read_only.insert(id);
                }
                if let Some(name) = name {
                    this.declare(&name.ident.0, Symbol::Value(variable), span)?;
                }
                parameters.push(id);
            }
            // GLSL ES 1.00 lets the body declare a parameter's name again.
            let body = this.in_scope(|this| {
                Ok((
                    this.statements(&definition.statement.statement_list)?,
                    this.innermost_variables(),
                ))
            })?;
            Ok((parameters, body))
        })?;
        if signature.result != Type::Void && !statements.iter().any(Stmt::has_return) {
            let message = format!(
                "`{name}` should give a `{}`, but has no `return`",
                signature.result
            );
            return Err(span.problem(message));
        }
        let writes = self.writes_since(mark, span)?;
        let function = &mut self.shader.functions[id];
        (function.span, function.body) = (
            span,
            Some(Body {
                span: self.tree.span(definition),
                parameters,
                locals,
                statements,
                writes,
            }),
        );
        Ok(())
    }
}
