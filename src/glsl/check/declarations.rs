//! Declarations of variables and structs, and the types that they name.

use std::rc::Rc;

use glsl_lang::ast::{self, StorageQualifierData as Storage};

use super::checker::{Checker, Symbol};
use crate::glsl::formulas::constructors;
use crate::glsl::limits::{MAX_DIMENSIONS, MAX_VALUE_LEN};
use crate::glsl::problem::{Result, Span};
use crate::glsl::syntax::has_storage;
use crate::glsl::tree::{Expr, Stmt};
use crate::glsl::types::{Struct, Type};

/// The length of an array that is written `[]`, until its first value gives it one.
pub const UNSIZED: usize = 0;

/// One name of a declaration, with what belongs to it alone.
pub struct Declarator<'a> {
    pub name: &'a ast::Identifier,
    pub array: Option<&'a ast::ArraySpecifier>,
    pub initializer: Option<&'a ast::Initializer>,
}

impl Checker<'_, '_> {
    pub(super) fn declaration(&mut self, declaration: &ast::Declaration) -> Result<Vec<Stmt>> {
        let mut statements = Vec::new();
        match &declaration.content {
            ast::DeclarationData::FunctionPrototype(prototype) => {
                _ = self.declare_function(prototype)?
            }
            ast::DeclarationData::InitDeclaratorList(list) => {
                let (head, ty) = (&list.head, self.type_of(&list.head.ty.ty)?);
                let first = head.name.as_ref().map(|name| Declarator {
                    name,
                    array: head.array_specifier.as_ref(),
                    initializer: head.initializer.as_ref(),
                });
                let others = list.tail.iter().map(|it| Declarator {
                    name: &it.ident.ident,
                    array: it.ident.array_spec.as_ref(),
                    initializer: it.initializer.as_ref(),
                });
                for declarator in first.into_iter().chain(others) {
                    statements.extend(self.variable(
                        head.ty.qualifier.as_ref(),
                        &ty,
                        &declarator,
                    )?);
                }
            }
            ast::DeclarationData::Block(block) => self.uniform_block(block)?,
            ast::DeclarationData::Precision(..)
            | ast::DeclarationData::Invariant(_)
            | ast::DeclarationData::TypeOnly(_) => {}
        }
        Ok(statements)
    }

    /// Declares one variable. A constant needs no statement.
    pub(super) fn variable(
        &mut self,
        qualifier: Option<&ast::TypeQualifier>,
        ty: &Type,
        declarator: &Declarator,
    ) -> Result<Option<Stmt>> {
        let (name, span) = (declarator.name.0.as_str(), self.span(declarator.name));
        let declared = self.array_of(ty.clone(), declarator.array)?;
        let value = declarator
            .initializer
            .map(|it| self.initial_value(it, &declared, name))
            .transpose()?;
        let ty = value.as_ref().map_or(declared, |value| value.ty.clone());
        self.require_complete(&ty, name, span)?;
        let has = |storage: Storage| has_storage(qualifier, &storage);
        let is_varying = has(Storage::Varying) || has(Storage::In);
        if has(Storage::Attribute) {
            return Err(span
                .problem("only a vertex shader has attributes")
                .hint("open the fragment shader that goes with it"));
        }
        if (is_varying || has(Storage::Uniform) || has(Storage::Out)) && !self.is_top_level() {
            return Err(span.problem(format!("`{name}` must be declared outside all functions")));
        }
        let constant = value.as_ref().and_then(Expr::as_constant).cloned();
        let (meaning, statement) = match constant {
            _ if has(Storage::Uniform) => (self.uniform(declarator, ty, value)?, None),
            _ if is_varying => (self.varying(name, ty, span), None),
            Some(constant) if has(Storage::Const) => {
                if self.is_top_level() {
                    self.shader
                        .constants
                        .push((name.into(), ty.clone(), constant.clone()));
                }
                (Expr::constant(ty, constant, span), None)
            }
            None if has(Storage::Const) && value.is_none() => {
                return Err(span.problem(format!("the constant `{name}` has no value")));
            }
            _ => {
                let (id, variable) = self.new_variable(name, ty, span);
                if has(Storage::Const) {
                    self.read_only.insert(id);
                } else if has(Storage::Out) {
                    self.add_output(&variable)?;
                }
                (variable, Some(Stmt::Declare(id, value)))
            }
        };
        self.declare(name, Symbol::Value(meaning), span)?;
        Ok(statement)
    }

    pub(super) fn require_complete(&self, ty: &Type, name: &str, span: Span) -> Result<()> {
        match ty {
            Type::Void => Err(span.problem(format!("`{name}` cannot be `void`"))),
            Type::Array(_, UNSIZED) => {
                Err(span.problem(format!("the array `{name}` needs a size")))
            }
            _ => Ok(()),
        }
    }

    fn initial_value(
        &mut self,
        initializer: &ast::Initializer,
        ty: &Type,
        name: &str,
    ) -> Result<Expr> {
        let span = self.span(initializer);
        let items = match &initializer.content {
            ast::InitializerData::List(items) => items,
            ast::InitializerData::Simple(value) => {
                let value = self.expression(value)?;
                let ty = match (ty, &value.ty) {
                    (Type::Array(item, UNSIZED), Type::Array(given, _)) if item == given => {
                        value.ty.clone()
                    }
                    _ => ty.clone(),
                };
                return self.convert(value, &ty, &format!("`{name}`"));
            }
        };
        let ty = self.sized(ty, items.len(), span)?;
        let types = self.member_types(&ty, items.len(), span)?;
        let values = items
            .iter()
            .zip(&types)
            .map(|(item, ty)| self.initial_value(item, ty, name));
        let values = values.collect::<Result<_>>()?;
        self.budget.spend(ty.len(), span)?;
        Ok(Expr::apply(constructors::aggregate(), values, ty, span))
    }

    /// Gives an array that has no size the size of its first value.
    pub(super) fn sized(&self, ty: &Type, count: usize, span: Span) -> Result<Type> {
        match ty {
            Type::Array(item, UNSIZED) => array(Type::clone(item), count as f64, span),
            _ => Ok(ty.clone()),
        }
    }

    /// The types of the values that make up a `ty`, of which `given` have been written.
    pub(super) fn member_types(&self, ty: &Type, given: usize, span: Span) -> Result<Vec<Type>> {
        let types: Vec<Type> = match (ty, ty.items()) {
            (Type::Struct(definition), _) => definition
                .members
                .iter()
                .map(|(_, ty)| ty.clone())
                .collect(),
            (_, Some((item, count))) => vec![item; count],
            _ => vec![ty.clone()],
        };
        match types.len() {
            count if count == given => Ok(types),
            count => Err(span.problem(format!(
                "`{ty}` is made of {count} values, and is given {given}"
            ))),
        }
    }

    pub(super) fn type_of(&mut self, specifier: &ast::TypeSpecifier) -> Result<Type> {
        use ast::TypeSpecifierNonArrayData as Named;
        let span = self.span(specifier);
        let ty = match &specifier.ty.content {
            Named::TypeName(name) => match (Type::named(&name.0), self.find(&name.0)) {
                (Some(built_in), _) => built_in,
                (_, Some(Symbol::Struct(ty))) => ty.clone(),
                _ => return Err(span.problem(format!("`{}` is not a type here", name.0))),
            },
            Named::Struct(definition) => {
                let name = definition.name.as_ref();
                let ty = self.new_struct(
                    name.map_or("struct", |name| &name.0),
                    &definition.fields,
                    span,
                )?;
                if let Some(name) = name {
                    self.declare(&name.0, Symbol::Struct(ty.clone()), self.span(name))?;
                }
                ty
            }
            // Every other built-in type reaches the parser as a name.
            _ => Type::Void,
        };
        self.array_of(ty, specifier.array_specifier.as_ref())
    }

    pub(super) fn new_struct(
        &mut self,
        name: &str,
        fields: &[ast::StructFieldSpecifier],
        span: Span,
    ) -> Result<Type> {
        let (mut members, mut zero): (Vec<(String, Type)>, _) = (Vec::new(), Vec::new());
        for field in fields {
            let ty = self.type_of(&field.ty)?;
            for member in &field.identifiers {
                let (name, span) = (member.ident.0.as_str(), self.span(member));
                let ty = self.array_of(ty.clone(), member.array_spec.as_ref())?;
                self.require_complete(&ty, name, span)?;
                self.budget.spend(ty.len() + members.len() / 8, span)?;
                if members.iter().any(|(known, _)| known == name) {
                    return Err(span.problem(format!("the struct already has a member `{name}`")));
                }
                zero.extend_from_slice(&ty.zero());
                require_len(zero.len() as f64, span)?;
                members.push((name.into(), ty));
            }
        }
        if members.is_empty() {
            return Err(span.problem("a struct needs at least one member"));
        }
        let (name, zero) = (name.into(), zero.into());
        Ok(Type::Struct(Rc::new(Struct {
            name,
            members,
            zero,
        })))
    }

    /// Applies the `[3]` of a declaration to its type.
    pub(super) fn array_of(
        &mut self,
        mut ty: Type,
        specifier: Option<&ast::ArraySpecifier>,
    ) -> Result<Type> {
        for dimension in specifier.iter().flat_map(|it| it.dimensions.iter().rev()) {
            let span = self.span(dimension);
            self.require_complete(&ty, "an array's item", span)?;
            if ty.dimensions() == MAX_DIMENSIONS {
                return Err(span.problem(format!(
                    "an array may have at most {MAX_DIMENSIONS} dimensions"
                )));
            }
            ty = match &dimension.content {
                ast::ArraySpecifierDimensionData::Unsized => Type::Array(Rc::new(ty), UNSIZED),
                ast::ArraySpecifierDimensionData::ExplicitlySized(size) => {
                    let size = self.expression(size)?;
                    array(ty, constant_integer(&size, "an array's size")?, span)?
                }
            };
        }
        Ok(ty)
    }
}

pub fn constant_integer(value: &Expr, subject: &str) -> Result<f64> {
    let basic = value
        .ty
        .basic()
        .filter(|basic| basic.is_integer() && value.ty.is_scalar());
    let Some(basic) = basic else {
        return Err(value.span.problem(format!(
            "{subject} must be an integer, and this is a `{}`",
            value.ty
        )));
    };
    let number = value
        .as_constant()
        .and_then(|constant| basic.number(constant[0]));
    number.ok_or_else(|| {
        let problem = value.span.problem(format!("{subject} must be a constant"));
        problem.hint("make it of numbers, `#define`s and `const` variables")
    })
}

fn array(item: Type, count: f64, span: Span) -> Result<Type> {
    if count < 1.0 {
        return Err(span.problem(format!(
            "an array needs at least one item, and this has {count}"
        )));
    }
    require_len(count * item.len() as f64, span)?;
    Ok(Type::Array(Rc::new(item), count as usize))
}

fn require_len(len: f64, span: Span) -> Result<()> {
    if len > MAX_VALUE_LEN as f64 {
        return Err(span.problem(format!(
            "this passes the limit of {MAX_VALUE_LEN} numbers in one value"
        )));
    }
    Ok(())
}
