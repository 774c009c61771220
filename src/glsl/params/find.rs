//! Finding the numbers of a shader that become parameters.

use std::f64::consts::{E, FRAC_1_SQRT_2, PI, SQRT_2, TAU};
use std::ops::Range;

use glsl_lang::ast;
use glsl_lang::visitor::{Host, Visit, Visitor};

use super::literal::Literal;
use crate::glsl::problem::Span;
use crate::glsl::syntax::{Define, Files, SyntaxTree, Token, has_storage};
use crate::glsl::types::{Basic, Type};

/// The parameters that have keys of their own.
pub const ROLES: [&str; 3] = ["octaves", "lacunarity", "gain"];

#[derive(Clone, Debug)]
pub struct NamedNumber {
    /// This is empty for a factor that has no name.
    pub name: String,
    pub literal: Literal,
    /// The type of its variable, or else of the literal.
    pub basic: Basic,
    /// One of [`ROLES`].
    pub role: Option<&'static str>,
    is_top_level: bool,
}

pub struct Found {
    /// Those with a role come first.
    pub numbers: Vec<NamedNumber>,
    /// The loop that adds up the octaves.
    pub octave_loop: Option<Span>,
}

/// The role that a name suggests, as `NUM_OCTAVES` and `u_gain` do.
pub fn role_of(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let (joined, last_word) = (
        name.replace('_', ""),
        name.trim_end_matches('_').rsplit('_').next(),
    );
    let is_count = joined.ends_with("octaves")
        || ["octavecount", "numoctave"]
            .iter()
            .any(|it| joined.ends_with(it));
    match last_word? {
        _ if is_count => Some("octaves"),
        _ if joined.ends_with("lacunarity") => Some("lacunarity"),
        _ if joined.ends_with("persistence") => Some("gain"),
        "gain" if matches!(joined.as_str(), "gain" | "ugain" | "fbmgain" | "noisegain") => {
            Some("gain")
        }
        _ => None,
    }
}

pub fn find(tree: &SyntaxTree, defines: &[Define], files: &Files) -> Found {
    let mut finder = Finder {
        tree,
        files,
        numbers: Vec::new(),
        uniform_roles: Vec::new(),
        loops: Vec::new(),
        function: 0..0,
    };
    for define in defines {
        finder.add(
            &define.name.text,
            Literal::of(&define.body, files),
            None,
            define.is_top_level,
        );
    }
    tree.unit.visit(&mut finder);
    finder
        .numbers
        .sort_by_key(|it| (it.literal.span.file, it.literal.span.start));

    let mut numbers: Vec<NamedNumber> = ROLES
        .into_iter()
        .filter_map(|role| finder.first_with(role))
        .collect();
    let octaves = numbers.iter().find(|number| number.role == Some("octaves"));
    let octave_loop = finder.octave_loop(octaves.map(|it| it.literal.span));
    let has_gain =
        finder.uniform_roles.contains(&"gain") || numbers.iter().any(|it| it.role == Some("gain"));
    if let Some(tokens) = octave_loop.filter(|_| !has_gain) {
        numbers.extend(finder.decay_in(tokens));
    }
    let is_row = |it: &&NamedNumber| {
        it.is_top_level && files.is_own(it.literal.span.file) && !is_mathematical(it)
    };
    numbers.extend(finder.numbers.iter().filter(is_row).cloned());
    Found {
        numbers,
        octave_loop: octave_loop
            .and_then(|tokens| Some(tokens.first()?.span.to(tokens.last()?.span))),
    }
}

/// Whether it is π or the like, which nobody would turn.
fn is_mathematical(number: &NamedNumber) -> bool {
    #[rustfmt::skip]
    let known = [
        PI, TAU, 2.0 * TAU, PI / 2.0, PI / 3.0, PI / 4.0, PI / 6.0, 1.0 / PI, 1.0 / TAU, PI / 180.0, 180.0 / PI,
        E, SQRT_2, FRAC_1_SQRT_2, 3f64.sqrt(), 0.75f64.sqrt(), 1.0 / 3f64.sqrt(), 1.618_034, 0.618_034, 2.399_963,
    ];
    let (name, value) = (number.name.to_lowercase(), number.literal.value);
    // A round number, such as 2.4, is near one of them only by chance.
    let is_precise = (value * 10.0).fract() != 0.0;
    matches!(name.as_str(), "pi" | "m_pi" | "tau" | "two_pi" | "half_pi")
        || is_precise && known.iter().any(|exact| (value / exact - 1.0).abs() < 6e-4)
}

struct Finder<'a> {
    tree: &'a SyntaxTree,
    files: &'a Files,
    numbers: Vec<NamedNumber>,
    /// A uniform is there to be turned, so it takes a role before any constant.
    uniform_roles: Vec<&'static str>,
    /// These are indices of tokens. An inner loop comes after the one around it.
    loops: Vec<Range<usize>>,
    function: Range<usize>,
}

impl<'a> Finder<'a> {
    fn add(
        &mut self,
        name: &str,
        literal: Option<Literal>,
        basic: Option<Basic>,
        is_top_level: bool,
    ) {
        self.numbers.extend(literal.map(|literal| NamedNumber {
            name: name.into(),
            literal,
            basic: basic.unwrap_or(literal.basic),
            role: None,
            is_top_level,
        }));
    }

    fn first_with(&self, role: &'static str) -> Option<NamedNumber> {
        let has_role =
            |it: &&NamedNumber| role_of(&it.name) == Some(role) && it.basic != Basic::Bool;
        let first = self
            .numbers
            .iter()
            .find(has_role)
            .filter(|_| !self.uniform_roles.contains(&role))?;
        Some(NamedNumber {
            role: Some(role),
            ..first.clone()
        })
    }

    /// The innermost loop around the first mention of the octaves in a loop.
    fn octave_loop(&self, literal: Option<Span>) -> Option<&'a [Token]> {
        let tokens = &self.tree.tokens;
        let is_mention = |token: &Token| match token.is_word() {
            true => role_of(&token.text) == Some("octaves"),
            false => literal.is_some_and(|literal| literal.contains(token.spelling)),
        };
        let mut mentions = (0..tokens.len())
            .filter(|&index| is_mention(&tokens[index]))
            .take(256);
        let found = mentions.find_map(|index| self.loops.iter().rfind(|it| it.contains(&index)))?;
        Some(&tokens[found.clone()])
    }

    /// The factor of the first `a *= 0.5`. It may be the name of a constant.
    fn decay_in(&self, tokens: &[Token]) -> Option<NamedNumber> {
        tokens.windows(3).find_map(|window| {
            let [operator, factor, end] = window else {
                return None;
            };
            if !operator.is("*=") || !matches!(end.text.as_str(), ";" | "," | ")") {
                return None;
            }
            let is_it = |it: &&NamedNumber| {
                it.literal.span == factor.spelling || it.is_top_level && factor.is(&it.name)
            };
            let named = self.numbers.iter().find(is_it);
            let literal = named
                .map(|it| it.literal)
                .or_else(|| Literal::of(&window[1..2], self.files))?;
            (0.0 < literal.value && literal.value < 1.0).then(|| NamedNumber {
                name: named.map(|it| it.name.clone()).unwrap_or_default(),
                literal,
                basic: Basic::Float,
                role: Some("gain"),
                is_top_level: false,
            })
        })
    }
}

impl Visitor for Finder<'_> {
    fn visit_function_definition(&mut self, function: &ast::FunctionDefinition) -> Visit {
        self.function = self.tree.indices(function);
        Visit::Children
    }

    fn visit_iteration_statement(&mut self, statement: &ast::IterationStatement) -> Visit {
        self.loops.push(self.tree.indices(statement));
        Visit::Children
    }

    /// A loop's counter is no parameter, whatever it is called.
    fn visit_for_init_statement(&mut self, _: &ast::ForInitStatement) -> Visit {
        Visit::Parent
    }

    fn visit_expr(&mut self, _: &ast::Expr) -> Visit {
        Visit::Parent
    }

    fn visit_init_declarator_list(&mut self, list: &ast::InitDeclaratorList) -> Visit {
        let (tree, ty) = (self.tree, &list.head.ty);
        let Some(Type::Vector(basic, 1)) =
            Type::named(&tree.tokens[tree.indices(&ty.ty).start].text)
        else {
            return Visit::Parent;
        };
        let has = |storage| has_storage(ty.qualifier.as_ref(), &storage);
        let is_top_level = has(ast::StorageQualifierData::Const)
            && !self.function.contains(&tree.indices(&ty.ty).start);
        let head = list
            .head
            .name
            .as_ref()
            .map(|name| (name, &list.head.initializer));
        for (name, initializer) in head.into_iter().chain(
            list.tail
                .iter()
                .map(|it| (&it.ident.ident, &it.initializer)),
        ) {
            if has(ast::StorageQualifierData::Uniform) {
                self.uniform_roles.extend(role_of(&name.0));
            } else if let Some(initializer) = initializer {
                let literal = Literal::of(&tree.tokens[tree.indices(initializer)], self.files);
                self.add(&name.0, literal, Some(basic), is_top_level);
            }
        }
        Visit::Parent
    }
}
