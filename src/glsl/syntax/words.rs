//! The words and symbols that GLSL reserves, as the parser knows them.

use glsl_lang::lexer::Token as Terminal;

use super::scanner::{Lexeme, scan};

/// These are qualifiers in GLSL ES 3.00, but names in 1.00. Before another word they are qualifiers.
pub const LATE_QUALIFIERS: [&str; 6] = [
    "flat",
    "smooth",
    "centroid",
    "noperspective",
    "invariant",
    "precise",
];

#[rustfmt::skip]
pub const KEYWORDS: [(&str, Terminal); 28] = [
    ("if", Terminal::If), ("else", Terminal::Else), ("for", Terminal::For), ("while", Terminal::While),
    ("do", Terminal::Do), ("switch", Terminal::Switch), ("case", Terminal::Case), ("default", Terminal::Default),
    ("break", Terminal::Break), ("continue", Terminal::Continue), ("return", Terminal::Return),
    ("discard", Terminal::Discard), ("struct", Terminal::Struct), ("void", Terminal::Void),
    ("const", Terminal::Const), ("uniform", Terminal::Uniform), ("varying", Terminal::Varying),
    ("attribute", Terminal::Attribute), ("in", Terminal::In), ("out", Terminal::Out), ("inout", Terminal::InOut),
    ("layout", Terminal::Layout), ("precision", Terminal::Precision), ("highp", Terminal::HighPrecision),
    ("mediump", Terminal::MediumPrecision), ("lowp", Terminal::LowPrecision),
    ("true", Terminal::BoolConstant(true)), ("false", Terminal::BoolConstant(false)),
];

pub fn keyword(word: &str) -> Option<Terminal> {
    let all: &'static [(&str, Terminal)] = &KEYWORDS;
    let found = all.iter().find(|(name, _)| *name == word);
    found.map(|(_, terminal)| terminal.clone())
}

#[rustfmt::skip]
pub fn symbol(text: &str) -> Option<Terminal> {
    use Terminal::*;
    Some(match text {
        "(" => LeftParen, ")" => RightParen, "[" => LeftBracket, "]" => RightBracket, "{" => LeftBrace, "}" => RightBrace,
        "." => Dot, "," => Comma, ":" => Colon, ";" => Semicolon, "?" => Question,
        "+" => Plus, "-" => Dash, "*" => Star, "/" => Slash, "%" => Percent, "++" => IncOp, "--" => DecOp,
        "<" => LeftAngle, ">" => RightAngle, "<=" => LeOp, ">=" => GeOp, "==" => EqOp, "!=" => NeOp,
        "!" => Bang, "&&" => AndOp, "||" => OrOp, "^^" => XorOp,
        "~" => Tilde, "&" => Ampersand, "|" => VerticalBar, "^" => Caret, "<<" => LeftOp, ">>" => RightOp,
        "=" => Equal, "+=" => AddAssign, "-=" => SubAssign, "*=" => MulAssign, "/=" => DivAssign, "%=" => ModAssign,
        "&=" => AndAssign, "|=" => OrAssign, "^=" => XorAssign, "<<=" => LeftAssign, ">>=" => RightAssign,
        _ => return None,
    })
}

/// What to write for a word of HLSL, Metal, C or Rhai.
pub fn foreign_word_hint(word: &str) -> Option<String> {
    let vector = ["float", "half", "dvec", "int", "uint", "bool"]
        .into_iter()
        .zip(["", "", "", "i", "u", "b"]);
    for (prefix, letter) in vector {
        if let Some(len @ ("2" | "3" | "4")) = word.strip_prefix(prefix) {
            return Some(format!("in GLSL this is `{letter}vec{len}`"));
        }
    }
    let ours = match word {
        "let" | "var" | "auto" => {
            return Some("a declaration starts with its type, as in `float n = 0.5;`".into());
        }
        "fn" | "function" | "def" => {
            return Some(
                "a function starts with its result's type, as in `float f(vec2 p)`".into(),
            );
        }
        "double" | "half" | "fixed" => "float",
        "float2x2" => "mat2",
        "float3x3" => "mat3",
        "float4x4" => "mat4",
        "lerp" => "mix",
        "frac" => "fract",
        "fmod" => "mod",
        "fabs" => "abs",
        "atan2" => "atan(y, x)",
        "rsqrt" => "inversesqrt",
        "saturate" => "clamp(x, 0.0, 1.0)",
        "ddx" => "dFdx",
        "ddy" => "dFdy",
        _ => return None,
    };
    Some(format!("in GLSL this is `{ours}`"))
}

/// Whether a text defines or declares `main` or `mainImage` as GLSL does.
pub fn has_entry(text: &str) -> bool {
    let mut previous = "";
    scan(text).filter(Lexeme::is_code).any(|lexeme| {
        let before = std::mem::replace(&mut previous, lexeme.text);
        before == "void" && matches!(lexeme.text, "main" | "mainImage")
    })
}
