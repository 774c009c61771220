//! Statements. A block becomes its statements, as their names are resolved by then.

use glsl_lang::ast;

use super::checker::{Checker, Enclosure};
use super::declarations::Declarator;
use crate::glsl::problem::{Result, Span};
use crate::glsl::tree::{Expr, ExprKind, Loop, Stmt};
use crate::glsl::types::Type;

impl Checker<'_, '_> {
    pub(super) fn statements(&mut self, statements: &[ast::Statement]) -> Result<Vec<Stmt>> {
        let mut checked = Vec::new();
        for statement in statements {
            checked.append(&mut self.statement(statement)?);
        }
        Ok(checked)
    }

    fn block(&mut self, statement: &ast::Statement) -> Result<Vec<Stmt>> {
        self.in_scope(|this| this.statement(statement))
    }

    pub(super) fn statement(&mut self, statement: &ast::Statement) -> Result<Vec<Stmt>> {
        let (span, budget) = (self.span(statement), self.budget);
        let _level = budget.descend(span)?;
        match &statement.content {
            ast::StatementData::Declaration(declaration) => self.declaration(declaration),
            ast::StatementData::Expression(expression) => {
                self.expression_statement(expression.0.as_ref())
            }
            ast::StatementData::Compound(block) => {
                self.in_scope(|this| this.statements(&block.statement_list))
            }
            ast::StatementData::Selection(selection) => self.selection(selection, span),
            ast::StatementData::Iteration(iteration) => {
                self.in_scope(|this| this.iteration(iteration, span))
            }
            ast::StatementData::Switch(switch) => self.in_scope(|this| this.switch(switch, span)),
            ast::StatementData::CaseLabel(_) => {
                Err(span.problem("a `case` must stand directly in a `switch`"))
            }
            ast::StatementData::Jump(jump) => self.jump(jump, span),
        }
    }

    fn expression_statement(&mut self, expression: Option<&ast::Expr>) -> Result<Vec<Stmt>> {
        expression
            .into_iter()
            .map(|it| self.expression(it).map(Stmt::Expr))
            .collect()
    }

    fn selection(&mut self, selection: &ast::SelectionStatement, span: Span) -> Result<Vec<Stmt>> {
        let condition = self.condition(&selection.cond)?;
        let mark = self.mark();
        let arms = match &selection.rest.content {
            ast::SelectionRestStatementData::Statement(only) => [self.block(only)?, Vec::new()],
            ast::SelectionRestStatementData::Else(first, second) => {
                [self.block(first)?, self.block(second)?]
            }
        };
        Ok(vec![Stmt::If(
            condition,
            arms,
            self.writes_since(mark, span)?,
        )])
    }

    /// Gives what comes before the loop, and then the loop.
    fn iteration(&mut self, iteration: &ast::IterationStatement, span: Span) -> Result<Vec<Stmt>> {
        use ast::IterationStatementData::{DoWhile, For, While};
        let mut statements = match &iteration.content {
            For(start, ..) => match &start.content {
                ast::ForInitStatementData::Expression(expression) => {
                    self.expression_statement(expression.as_ref())?
                }
                ast::ForInitStatementData::Declaration(declaration) => {
                    self.declaration(declaration)?
                }
            },
            While(..) | DoWhile(..) => Vec::new(),
        };
        let (test, step, body) = match &iteration.content {
            While(test, body) => (Some(test), None, body),
            DoWhile(body, _) => (None, None, body),
            For(_, rest, body) => (rest.condition.as_ref(), rest.post_expr.as_deref(), body),
        };
        if let Some(ast::ConditionData::Assignment(ty, name, _)) = test.map(|test| &test.content) {
            let (declared, array, initializer) = (self.type_of(&ty.ty)?, None, None);
            statements.extend(self.variable(
                None,
                &declared,
                &Declarator {
                    name,
                    array,
                    initializer,
                },
            )?);
        }

        let (mark, outer_indexed) = (self.mark(), std::mem::take(&mut self.longest_indexed));
        let mut condition = test.map(|test| self.loop_test(test)).transpose()?;
        let step = step.map(|step| self.expression(step)).transpose()?;
        self.enclosures.push(Enclosure::Loop);
        let body = self.block(body)?;
        self.enclosures.pop();
        if let DoWhile(_, test) = &iteration.content {
            condition = Some(self.condition(test)?);
        }
        statements.push(Stmt::Loop(Box::new(Loop {
            span,
            tests_first: !matches!(iteration.content, DoWhile(..)),
            condition,
            step,
            body,
            writes: self.writes_since(mark, span)?,
            longest_indexed: self.longest_indexed,
        })));
        self.longest_indexed = self.longest_indexed.max(outer_indexed);
        Ok(statements)
    }

    fn loop_test(&mut self, test: &ast::Condition) -> Result<Expr> {
        let (name, value) = match &test.content {
            ast::ConditionData::Expr(condition) => return self.condition(condition),
            ast::ConditionData::Assignment(_, name, value) => (name, value),
        };
        let (variable, span) = (self.name(name)?, self.span(test));
        match &value.content {
            ast::InitializerData::Simple(value) if variable.ty == Type::BOOL => {
                self.note_assigned(&variable)?;
                Ok(variable.assign(self.condition(value)?))
            }
            _ => Err(span.problem("a loop's condition must be a `bool`")),
        }
    }

    fn jump(&mut self, jump: &ast::JumpStatement, span: Span) -> Result<Vec<Stmt>> {
        let result = self.result.clone();
        Ok(match &jump.content {
            ast::JumpStatementData::Break if self.enclosures.is_empty() => {
                return Err(span.problem("this `break` is in no loop or `switch`"));
            }
            ast::JumpStatementData::Break => vec![Stmt::Break],
            ast::JumpStatementData::Continue => self.continue_statement(span)?,
            ast::JumpStatementData::Return(None) if result != Type::Void => {
                return Err(span.problem(format!("this `return` needs a `{result}`")));
            }
            ast::JumpStatementData::Return(None) => vec![Stmt::Return(None)],
            ast::JumpStatementData::Return(Some(value)) => {
                let value = self.expression(value)?;
                vec![Stmt::Return(Some(self.convert(
                    value,
                    &result,
                    "the function's result",
                )?))]
            }
            // The pixel goes on in the caller, but nothing that it does there is drawn.
            ast::JumpStatementData::Discard => {
                let discarded = self.discarded.clone();
                self.has_discard = true;
                self.note_assigned(&discarded)?;
                self.budget.spend(result.len(), span)?;
                let nothing = Expr::new(ExprKind::Constant(result.zero()), result, span);
                vec![
                    Stmt::Expr(discarded.assign(Expr::truth(true, span))),
                    Stmt::Return(Some(nothing)),
                ]
            }
        })
    }

    pub(super) fn continue_statement(&mut self, span: Span) -> Result<Vec<Stmt>> {
        if !self
            .enclosures
            .iter()
            .any(|it| matches!(it, Enclosure::Loop))
        {
            return Err(span.problem("this `continue` is in no loop"));
        }
        let Some(Enclosure::Switch { continues }) = self.enclosures.last() else {
            return Ok(vec![Stmt::Continue]);
        };
        let continues = continues.clone();
        self.note_assigned(&continues)?;
        Ok(vec![
            Stmt::Expr(continues.assign(Expr::truth(true, span))),
            Stmt::Break,
        ])
    }
}
