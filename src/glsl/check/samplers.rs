//! The uniforms that stand for samplers and for their sizes.

use std::rc::Rc;

use super::checker::Checker;
use crate::field::Vector;
use crate::glsl::formulas::convert;
use crate::glsl::problem::Span;
use crate::glsl::tree::{Expr, ExprKind};
use crate::glsl::types::{Basic, Type, Value};

impl Checker<'_, '_> {
    /// Shadertoy has four, and VS Code's Shader Toy up to ten.
    pub(super) fn channel_count(&self) -> usize {
        let has = |number: &usize| {
            self.context
                .sampler_named(&format!("iChannel{number}"))
                .is_some()
        };
        (4..10).rfind(has).map_or(4, |last| last + 1)
    }

    pub(super) fn channel_sizes(&self, count: usize, span: Span) -> Expr {
        let size_of = |number: usize| {
            self.size_of(&format!("iChannel{number}"))
                .unwrap_or([0.0; 3].into())
        };
        let sizes = (0..count)
            .flat_map(|number| size_of(number).to_vec())
            .collect();
        Expr::new(
            ExprKind::Input(sizes),
            Type::Array(Rc::new(Type::vec(3)), count),
            span,
        )
    }

    fn size_of(&self, sampler: &str) -> Option<Vector> {
        let (sampler, _) = self.context.sampler_named(sampler)?;
        Some(if sampler.is_unset {
            [0.0; 3].into()
        } else {
            sampler.size()
        })
    }

    /// Gives a uniform that is a sampler, or the size of one.
    pub(super) fn of_sampler(&self, name: &str, ty: &Type, span: Span) -> Option<Expr> {
        let value: Value = match *ty {
            Type::Sampler(_) => self
                .context
                .sampler_named(name)
                .map_or(ty.zero(), |it| [it.1].into()),
            Type::Vector(basic, len @ 2..=3) => {
                let size = self.size_of(name.strip_suffix("Resolution")?)?;
                size[..len]
                    .iter()
                    .map(|&side| convert(side, Basic::Float, basic))
                    .collect()
            }
            Type::Array(ref item, count)
                if name == "iChannelResolution" && **item == Type::vec(3) =>
            {
                return Some(self.channel_sizes(count, span));
            }
            _ => return None,
        };
        Some(Expr::new(ExprKind::Input(value), ty.clone(), span))
    }
}
