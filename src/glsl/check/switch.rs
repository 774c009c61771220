//! `switch`, which becomes an `if` for each of its sections, inside a block that `break` leaves.

use std::rc::Rc;

use glsl_lang::ast;

use super::checker::{Checker, Enclosure};
use super::declarations::constant_integer;
use crate::field::{IntegerOp, Scalar};
use crate::glsl::problem::{Result, Span};
use crate::glsl::tree::{Expr, Stmt, Writes};
use crate::glsl::types::{Basic, Type, Value};

/// A `case`'s value, or `None` for `default`.
type Label = Option<Scalar>;

/// The statements from some labels to the next.
struct Section {
    /// These include the labels of the sections that fall through to it.
    labels: Vec<Label>,
    statements: Vec<Stmt>,
    writes: Writes,
}

impl Checker<'_, '_> {
    pub(super) fn switch(
        &mut self,
        switch: &ast::SwitchStatement,
        span: Span,
    ) -> Result<Vec<Stmt>> {
        let value = self.expression(&switch.head)?;
        if !matches!(value.ty, Type::Vector(Basic::Int | Basic::Uint, 1)) {
            let problem = value.span.problem(format!(
                "`switch` needs an integer, and this is a `{}`",
                value.ty
            ));
            return Err(problem.hint("write `int(x)`"));
        }
        let (subject_id, subject) = self.new_variable("", value.ty.clone(), span);
        let (continues_id, continues) = self.new_variable("", Type::BOOL, span);
        let mut statements = vec![
            Stmt::Declare(subject_id, Some(value)),
            Stmt::Declare(continues_id, None),
        ];

        let mark = self.mark();
        self.enclosures.push(Enclosure::Switch {
            continues: continues.clone(),
        });
        let (sections, all_labels) = self.sections(&switch.body)?;
        self.enclosures.pop();
        let writes = self.writes_since(mark, span)?;
        let has_continue = writes.variables.contains(&continues_id);

        // What one section declares, the later ones can see.
        let shared = self.innermost_variables();
        statements.extend(shared.iter().map(|&id| Stmt::Declare(id, None)));
        let mut branches = Vec::new();
        for Section {
            labels,
            statements,
            mut writes,
        } in sections
        {
            self.budget
                .spend(labels.len() * all_labels.len() / 8 + shared.len(), span)?;
            writes.variables.extend(&shared);
            branches.push(Stmt::If(
                matches(&subject, &labels, &all_labels),
                [statements, Vec::new()],
                writes,
            ));
        }
        statements.push(Stmt::Breakable(branches, writes, span));
        if has_continue {
            let mark = self.mark();
            let arms = [self.continue_statement(span)?, Vec::new()];
            statements.push(Stmt::If(continues, arms, self.writes_since(mark, span)?));
        }
        Ok(statements)
    }

    fn sections(&mut self, body: &[ast::Statement]) -> Result<(Vec<Section>, Vec<Label>)> {
        let is_label = |statement: &ast::Statement| {
            matches!(statement.content, ast::StatementData::CaseLabel(_))
        };
        let (mut sections, mut all, mut labels) = (Vec::new(), Vec::new(), Vec::new());
        for run in body.chunk_by(|a, b| is_label(a) == is_label(b)) {
            let span = self.span(&run[0]);
            if is_label(&run[0]) {
                for statement in run {
                    labels.push(self.label(statement, &mut all)?);
                }
                continue;
            }
            if all.is_empty() {
                return Err(span.problem("a `switch` must start with a `case`"));
            }
            self.budget.spend(labels.len(), span)?;
            let mark = self.mark();
            let mut section = Section {
                labels: labels.clone(),
                statements: self.statements(run)?,
                writes: self.writes_since(mark, span)?,
            };
            if matches!(
                section.statements.last(),
                Some(Stmt::Break | Stmt::Return(_))
            ) {
                labels.clear();
                // No later section has these labels, so the pixels need not jump over them.
                section
                    .statements
                    .pop_if(|last| matches!(last, Stmt::Break));
            }
            sections.push(section);
        }
        Ok((sections, all))
    }

    /// Adds the label to `all` too.
    fn label(&mut self, statement: &ast::Statement, all: &mut Vec<Label>) -> Result<Label> {
        let (mut label, span) = (None, self.span(statement));
        if let ast::StatementData::CaseLabel(case) = &statement.content
            && let ast::CaseLabelData::Case(value) = &case.content
        {
            label =
                Some(Basic::Int.constant(constant_integer(&self.expression(value)?, "a `case`")?));
        }
        self.budget.spend(all.len() / 8, span)?;
        if all.contains(&label) {
            return Err(span.problem("the `switch` has this label twice"));
        }
        all.push(label);
        Ok(label)
    }
}

/// Whether the subject leads to one of `labels`.
fn matches(subject: &Expr, labels: &[Label], all: &[Label]) -> Expr {
    // The default is for every value but those of the other labels.
    let is_default = labels.contains(&None);
    let values: Vec<Scalar> = all
        .iter()
        .filter(|label| labels.contains(label) != is_default)
        .flatten()
        .copied()
        .collect();
    let formula = move |operands: &[Value]| {
        let equalities = values
            .iter()
            .map(|&value| operands[0][0].integer(IntegerOp::Equal, value));
        let is_listed = equalities.fold(Scalar::ZERO, Scalar::or);
        [if is_default {
            is_listed.logical_not()
        } else {
            is_listed
        }]
        .into()
    };
    Expr::apply(
        Rc::new(formula),
        vec![subject.clone()],
        Type::BOOL,
        subject.span,
    )
}
