//! What a shader exchanges with its host: inputs, uniforms, varyings and the colour.

use std::ops::Range;
use std::rc::Rc;

use glsl_lang::ast;

use super::checker::{Checker, Symbol};
use super::declarations::Declarator;
use crate::field::Scalar;
use crate::glsl::inputs::{self, ShaderInput};
use crate::glsl::params::Uniform;
use crate::glsl::problem::{Result, Span};
use crate::glsl::syntax::scanner::Kind;
use crate::glsl::tree::{Direction, Entry, Expr, ExprKind, FunctionId, Selector, Stmt};
use crate::glsl::types::{Basic, Type};

/// The least values that GLSL ES 3.00 allows.
#[rustfmt::skip]
const LIMITS: [(&str, i32); 6] = [
    ("gl_MaxDrawBuffers", 4), ("gl_MaxFragmentUniformVectors", 224), ("gl_MaxTextureImageUnits", 16),
    ("gl_MaxCombinedTextureImageUnits", 32), ("gl_MaxVaryingVectors", 15), ("gl_MaxVertexAttribs", 16),
];

fn input_as(input: &ShaderInput, ty: Type, span: Span) -> Expr {
    let value = input.value(ty.basic().unwrap_or(Basic::Float), ty.len());
    Expr::new(ExprKind::Input(value), ty, span)
}

impl Checker<'_, '_> {
    /// Declares what every shader has. Its own names may hide these.
    pub(super) fn declare_language_variables(&mut self) -> Result<()> {
        let span = Span::default();
        let array = |item: Type, count| Type::Array(Rc::new(item), count);
        self.discarded = self.new_variable("", Type::BOOL, span).1;
        let mut values = Vec::new();
        for (name, ty) in [
            ("gl_FragDepth", Type::FLOAT),
            ("gl_FragData", array(Type::vec(4), 4)),
            ("gl_FragColor", Type::vec(4)),
        ] {
            values.push((name, self.new_variable(name, ty, span).1));
        }
        self.outputs = vec![
            values[1]
                .1
                .clone()
                .part(Selector::Slice(0..4), Type::vec(4), span),
            values[2].1.clone(),
        ];
        let predeclared = inputs::ALL.iter().filter(|input| input.is_predeclared());
        values.extend(
            predeclared.map(|input| (input.name, input_as(input, input.usual_type(), span))),
        );
        let context = self.context.clone();
        let channels = context
            .samplers()
            .filter(|(it, _)| it.name.starts_with("iChannel"));
        for (sampler, value) in channels {
            let input = Expr::new(ExprKind::Input([value].into()), sampler.ty.clone(), span);
            values.push((&sampler.name, input));
        }
        let times = array(Type::FLOAT, self.channel_count());
        values.push((
            "iChannelTime",
            Expr::new(ExprKind::Input(times.zero()), times, span),
        ));
        values.push((
            "iChannelResolution",
            self.channel_sizes(self.channel_count(), span),
        ));
        values.extend(LIMITS.map(|(name, limit)| (name, Expr::int(limit, span))));
        values
            .into_iter()
            .try_for_each(|(name, value)| self.declare(name, Symbol::Value(value), span))
    }

    /// Gives what a uniform's name stands for. `value` is what its declaration gives it.
    pub(super) fn uniform(
        &mut self,
        declarator: &Declarator,
        ty: Type,
        value: Option<Expr>,
    ) -> Result<Expr> {
        let (name, span) = (declarator.name.0.as_str(), self.span(declarator.name));
        self.budget.spend(ty.len(), span)?;
        if let Some(input) = self.of_sampler(name, &ty, span) {
            return Ok(input);
        }
        let start = match &value {
            Some(value) => (value.as_constant().cloned()).ok_or_else(|| {
                value
                    .span
                    .problem("a uniform's first value must be a constant")
            })?,
            None => ty.zero(),
        };
        let basic = match (&ty, inputs::find(name)) {
            (Type::Vector(..), Some(input)) => return Ok(input_as(input, ty, span)),
            (&Type::Vector(basic, _), None) => basic,
            _ if value.is_some() => return Ok(Expr::constant(ty, start, span)),
            _ => return Ok(self.unset(name, ty, span)),
        };
        // A float's shortest digits are those that the user wrote.
        let as_written = |&part: &Scalar| match basic.number(part).unwrap_or_default() {
            number if basic == Basic::Float => {
                (number as f32).to_string().parse().unwrap_or(number)
            }
            number => number,
        };
        let uniform = Uniform {
            name,
            span,
            basic,
            start: start.iter().map(as_written).collect(),
            written_at: self.written_at(declarator),
            range: self.ranges.get(name).map_or(&[], Vec::as_slice),
        };
        if !uniform.start.iter().all(|number| number.is_finite()) {
            return Err(span.problem(format!(
                "the first value of `{name}` is not a finite number"
            )));
        }
        if value.is_none()
            && let Some(input) = inputs::misspelt_as(name)
        {
            let problem = span.problem(format!(
                "`{name}` is no input, so it is a parameter that starts at 0"
            ));
            self.warnings_on_use.insert(
                name.into(),
                problem.hint(format!("did you mean `{input}`?")),
            );
        }
        let values = self.rows.add_uniform(&uniform, self.files)?;
        Ok(Expr::constant(
            ty,
            values.into_iter().map(|it| basic.constant(it)).collect(),
            span,
        ))
    }

    /// Where a uniform's value is written in the shader itself, if it is made only of literals.
    fn written_at(&self, declarator: &Declarator) -> Option<Range<usize>> {
        let (indices, span) = match declarator.initializer {
            Some(value) => (self.tree.indices(value), self.span(value)),
            None => (
                self.tree.indices(declarator.name),
                self.span(declarator.name).after(),
            ),
        };
        let tokens = &self.tree.tokens[indices];
        let is_literal = tokens.iter().all(|token| {
            let is_plain = matches!(
                token.text.as_str(),
                "(" | ")" | "," | "-" | "true" | "false"
            );
            is_plain || token.kind == Kind::Number || Type::named(&token.text).is_some()
        });
        let is_in_text = span.file == 0 && tokens.iter().all(|token| token.span == token.spelling);
        (is_in_text && (is_literal || span.range().is_empty())).then(|| span.range())
    }

    fn unset(&mut self, name: &str, ty: Type, span: Span) -> Expr {
        let problem = span.problem(format!("nothing gives `{name}` a value, so it is zero"));
        let hint = "only numbers, bools and vectors become parameters; give it a value with `=`";
        self.warnings_on_use.insert(name.into(), problem.hint(hint));
        Expr::new(ExprKind::Input(ty.zero()), ty, span)
    }

    /// Without a name of its own, a block's members are uniforms like any other.
    pub(super) fn uniform_block(&mut self, block: &ast::Block) -> Result<()> {
        if let Some(instance) = &block.identifier {
            let ty = self.new_struct(&block.name.0, &block.fields, self.span(block))?;
            let declarator = Declarator {
                name: &instance.ident,
                array: instance.array_spec.as_ref(),
                initializer: None,
            };
            return self.uniform_member(block, &ty, &declarator);
        }
        for field in &block.fields {
            let ty = self.type_of(&field.ty)?;
            for member in &field.identifiers {
                let declarator = Declarator {
                    name: &member.ident,
                    array: member.array_spec.as_ref(),
                    initializer: None,
                };
                self.uniform_member(block, &ty, &declarator)?;
            }
        }
        Ok(())
    }

    fn uniform_member(
        &mut self,
        block: &ast::Block,
        ty: &Type,
        declarator: &Declarator,
    ) -> Result<()> {
        match self.variable(Some(&block.qualifier), ty, declarator)? {
            None => Ok(()),
            Some(_) => Err(self
                .span(&block.name)
                .problem("only `uniform` and `in` can have a block")),
        }
    }

    /// There is no vertex shader, so a varying is a position or nothing.
    pub(super) fn varying(&mut self, name: &str, ty: Type, span: Span) -> Expr {
        let position = inputs::find("v_texcoord").filter(|_| ty == Type::vec(2));
        let (input, stand_in) = match (inputs::find(name), position) {
            (Some(input), _) if matches!(ty, Type::Vector(..)) => return input_as(input, ty, span),
            (_, Some(position)) => (
                input_as(position, ty, span),
                "the position from 0 to 1, like `v_texcoord`",
            ),
            _ => (Expr::new(ExprKind::Input(ty.zero()), ty, span), "zero"),
        };
        let message = format!("there is no vertex shader to set `{name}`, so it is {stand_in}");
        self.warnings_on_use
            .insert(name.into(), span.problem(message));
        input
    }

    /// The first `out` variable is the colour.
    pub(super) fn add_output(&mut self, variable: &Expr) -> Result<()> {
        if !matches!(variable.ty, Type::Vector(Basic::Float, _)) {
            let message = format!("an output is a colour, and cannot be a `{}`", variable.ty);
            return Err(variable
                .span
                .problem(message)
                .hint("declare it as `out vec4`"));
        }
        if self
            .outputs
            .last()
            .is_some_and(|last| last.span != Span::default())
        {
            self.warnings
                .push(variable.span.problem("only the first output is drawn"));
        } else {
            self.outputs.push(variable.clone());
        }
        Ok(())
    }

    pub(super) fn entry(&mut self) -> Result<Option<Entry>> {
        let (function, steps) = match (self.defined("main"), self.defined("mainImage")) {
            (Some(main), _) => (main, self.call_main(main)?),
            (None, Some(main_image)) => (main_image, self.call_main_image(main_image)?),
            (None, None) => return Ok(None),
        };
        Ok(Some(Entry {
            function,
            color: Expr::sequence(steps),
            is_opaque: self.shader.functions[function].name == "mainImage",
            discarded: self.has_discard.then(|| self.discarded.clone()),
        }))
    }

    /// Of several overloads, the one that a host would call has two parameters or none.
    fn defined(&self, name: &str) -> Option<FunctionId> {
        let overloads = self.overloads.get(name)?.iter().copied();
        let defined = overloads.filter(|&id| self.shader.functions[id].body.is_some());
        defined.min_by_key(|&id| {
            !matches!(self.shader.functions[id].signature.parameters.len(), 0 | 2)
        })
    }

    /// The call, and then the colour.
    fn call_main(&mut self, main: FunctionId) -> Result<Vec<Expr>> {
        let function = &self.shader.functions[main];
        let span = function.span;
        if !function.signature.parameters.is_empty() || function.signature.result != Type::Void {
            return Err(span
                .problem("`main` takes nothing and returns nothing")
                .hint("write `void main()`"));
        }
        let is_assigned = |output: &&Expr| {
            output
                .root()
                .as_variable()
                .is_some_and(|id| self.assigned.contains(&id))
        };
        let Some(color) = self.outputs.iter().rev().find(is_assigned) else {
            let own = self.outputs.last().and_then(Expr::as_variable);
            let name = own.map_or("", |id| &self.shader.variables[id].name);
            let problem = span.problem(format!(
                "the shader never sets `{name}`, so it draws nothing"
            ));
            return Err(problem.hint(format!(
                "end `main` with a line such as `{name} = vec4(color, 1.0);`"
            )));
        };
        Ok(vec![
            Expr::new(ExprKind::Call(main, Vec::new()), Type::Void, span),
            color.clone(),
        ])
    }

    fn call_main_image(&mut self, main_image: FunctionId) -> Result<Vec<Expr>> {
        let function = &self.shader.functions[main_image];
        let (span, signature) = (function.span, &function.signature);
        if !signature.types().eq(&[Type::vec(4), Type::vec(2)])
            || signature.parameters[0].0 == Direction::In
        {
            let hint = "write `void mainImage(out vec4 fragColor, in vec2 fragCoord)`";
            return Err(span
                .problem("`mainImage` has the wrong parameters")
                .hint(hint));
        }
        let (_, color) = self.new_variable("fragColor", Type::vec(4), span);
        let (id, position) = self.new_variable("fragCoord", Type::vec(2), span);
        let pixel = inputs::find("gl_FragCoord").map(|input| input_as(input, Type::vec(2), span));
        self.shader.globals.push(Stmt::Declare(id, pixel));
        let call = ExprKind::Call(main_image, vec![color.clone(), position]);
        Ok(vec![Expr::new(call, Type::Void, span), color])
    }
}
