//! Running statements.

use super::machine::{Flow, Machine};
use super::memory::Memory;
use crate::field::{Jump, Stop};
use crate::glsl::tree::Stmt;
use crate::glsl::types::Value;

impl Machine<'_> {
    /// The result is the empty value, because the builder takes any code to have one.
    pub(super) fn statements(&self, memory: &mut Memory, statements: &[Stmt]) -> Flow {
        for statement in statements {
            self.statement(memory, statement)?;
        }
        Ok(Value::default())
    }

    fn statement(&self, memory: &mut Memory, statement: &Stmt) -> Flow<()> {
        match statement {
            Stmt::Expr(expr) => _ = self.evaluate(memory, expr)?,
            Stmt::Declare(id, value) => {
                memory.0[*id] = match value {
                    Some(value) => self.evaluate(memory, value)?,
                    None => self.zero(*id)?,
                };
                self.note_declared(memory, *id);
            }
            Stmt::If(condition, [if_true, if_false], writes) => {
                let _level = self.budget.descend(condition.span).map_err(Stop::Error)?;
                let variables = self.assigned(writes, condition.span)?;
                let condition = self.evaluate(memory, condition)?[0];
                self.builder
                    .branch(memory, &variables, condition, |memory, holds| {
                        self.statements(memory, if holds { if_true } else { if_false })
                    })?;
            }
            Stmt::Loop(source) => self.run_loop(memory, source)?,
            Stmt::Breakable(body, writes, span) => {
                self.run_breakable(memory, body, self.assigned(writes, *span)?)?
            }
            Stmt::Break => return Err(Stop::Jump(Jump::Break, Value::default())),
            Stmt::Continue => return Err(Stop::Jump(Jump::Continue, Value::default())),
            Stmt::Return(None) => return Err(Stop::Jump(Jump::Return, Value::default())),
            Stmt::Return(Some(value)) => {
                return Err(Stop::Jump(Jump::Return, self.evaluate(memory, value)?));
            }
        }
        Ok(())
    }
}
