//! What a shader author types from habit, and the way to write it here.

use crate::script::builtins;
use crate::script::diagnostics::Problem;
use crate::script::syntax::tokens::{Token, TokenKind};

const TYPES: [&str; 12] = [
    "mat4", "float", "int", "bool", "void", "vec2", "vec3", "vec4", "mat2", "mat3", "var", "double",
];

/// The first habit in one line's tokens, with the offset to point at. Parsing stopped at `error`.
pub fn in_line(line: &[Token], error: usize) -> Option<(usize, Problem)> {
    (0..line.len()).find_map(|at| {
        Some((
            line[at].start,
            habit(line[..at].last(), &line[at..], error)?,
        ))
    })
}

fn habit(before: Option<&Token>, rest: &[Token], error: usize) -> Option<Problem> {
    let texts: Vec<&str> = rest.iter().take(3).map(|token| token.text).collect();
    let kind = |at: usize| rest.get(at).map(|token| token.kind);
    let touches = |at: usize| {
        rest.get(at + 1)
            .is_some_and(|next| next.start == rest[at].end())
    };
    let problem = |message: &str, hint: String| Some(Problem::new(message).hint(hint));
    let is_word = |at: usize| kind(at) == Some(TokenKind::Word);
    match texts[..] {
        ["for", "(", ..] if rest.iter().take(40).any(|token| token.text == ";") => {
            problem("there is no `for (…; …; …)` loop", "write `for i in 0..octaves { … }`".into())
        }
        ["for", "(", name] if rest.get(3).is_some_and(|token| token.text == "in") => {
            problem("a `for` takes no brackets", format!("write `for {name} in 0..count {{ … }}`"))
        }
        ["uniform" | "precision" | "varying", ..] if is_word(1) => problem(
            "a scene needs no declarations",
            "delete the line: `time`, `pos` and `mouse` are always there, and `param` makes a control".into(),
        ),
        ["void", "main" | "mainImage", ..] => problem(
            "a scene has no `main`",
            "write its body at the top level; the last value is the picture".into(),
        ),
        [kind, name, "("] if TYPES.contains(&kind) && is_word(1) => {
            problem("a function has no types", format!("write `fn {name}(a, b) {{ … }}`"))
        }
        [kind, name, ..] if TYPES.contains(&kind) && is_word(1) && !matches!(name, "in" | "as") => {
            let in_list = before.is_some_and(|token| matches!(token.text, "(" | "," | "in"));
            problem(
                &format!("a variable has no type, so `{kind}` is not needed"),
                if in_list { format!("write just `{name}`") } else { format!("write `let {name} = …;`") },
            )
        }
        ["#", "define", name] => {
            problem("there is no `#define`", format!("write `let {name} = …;`, or make it a `param`"))
        }
        ["#", "ifdef" | "endif" | "version" | "include", ..] => {
            problem("there is no preprocessor", "delete the line".into())
        }
        ["#", next, ..] if !matches!(next, "{" | "#") && kind(1) != Some(TokenKind::String) => problem(
            "`#` starts only an options map, `#{`",
            "a comment starts with `//`, and a colour takes quotes: `color(\"#ff8000\")`".into(),
        ),
        [name, "=" | ":", next]
            if is_option(name) && next != "=" && (rest[0].start..=rest[1].end()).contains(&error) =>
        {
            problem("options go in a map", format!("write `#{{ {name}: … }}`"))
        }
        // Rhai takes `1.` before most things, so it is to blame only where the error is.
        [digits, ..]
            if kind(0) == Some(TokenKind::Number)
                && digits.ends_with('.')
                && (rest[0].start..=rest[0].end()).contains(&error) =>
        {
            problem("a number needs a digit after its point", format!("write `{digits}0`"))
        }
        [number, ..]
            if kind(0) == Some(TokenKind::Number)
                && !number.starts_with("0x")
                && number.ends_with(|c: char| c.is_ascii_alphabetic()) =>
        {
            let (digits, letters) =
                number.split_at(number.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
            let hint = if letters == "f" {
                format!("write `{digits}`")
            } else {
                format!("to multiply, write `{digits} * {letters}`")
            };
            problem(&format!("`{number}` is not a number"), hint)
        }
        ["?", next, ..]
            if !matches!(next, "." | "?" | "[") && before.is_some_and(|token| token.text != "?") =>
        {
            problem("there is no `a ? b : c`", "write `if a { b } else { c }`".into())
        }
        [name, sign @ ("+" | "-"), again] if sign == again && is_word(0) && touches(1) => {
            problem(&format!("there is no `{sign}{sign}`"), format!("write `{name} {sign}= 1`"))
        }
        ["{", name, ":"]
            if is_word(1) && before.is_some_and(|token| matches!(token.text, "(" | "," | "=")) =>
        {
            problem("an options map starts with `#{`", format!("write `#{{ {name}: … }}`"))
        }
        _ => None,
    }
}

fn is_option(name: &str) -> bool {
    builtins::all().any(|function| function.options().any(|option| option.name == name))
}

/// What to write for a name that shaders have and scenes do not.
pub fn hint_for_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "u_time" | "iTime" | "iGlobalTime" | "uTime" => "write `time`",
        "u_mouse" | "iMouse" => "write `mouse`, which is in the units of `pos`",
        "u_resolution" | "iResolution" | "resolution" => {
            "`pos` and `uv` are already divided by the resolution, and `aspect` is its ratio"
        }
        "gl_FragCoord" | "fragCoord" | "st" => {
            "write `pos` (square pixels) or `uv` (0 to 1 on both axes)"
        }
        "gl_FragColor" | "fragColor" => {
            "the picture is the script's last value: end with the colour itself"
        }
        "lerp" => "write `mix`",
        "frac" => "write `fract`",
        "atan2" => "write `atan(y, x)`",
        "fmod" => "write `mod`",
        "rand" | "hash" => "write `random`",
        "worley" | "voronoi" => "write `cellular`",
        "texture" | "texture2D" | "iChannel0" => {
            "a scene reads no images: for a noise texture, write `noise(p)`"
        }
        "discard" => "write `return vec4(0);`",
        "osc" => "for Hydra's `osc(n)`, write `0.5 + 0.5 * sin(n * x + time)`",
        "shape" => "for Hydra's `shape`, start from `smoothstep(0.31, 0.3, distance(pos, mouse))`",
        "solid" => "write `vec3(red, green, blue)`",
        "modulate" => "write `f.warp(by, amount)`",
        "out" | "render" => "the picture is the script's last value: leave this out",
        "blend" => "write `mix(a, b, share)`",
        "add" | "sub" | "mult" | "diff" => "write `a + b`, `a - b`, `a * b` or `abs(a - b)`",
        "invert" => "write `1 - f`",
        "thresh" => "write `step(edge, f)`",
        "posterize" => "write `floor(f * levels) / levels`",
        "repeat" => "write `f.at(fract(pos * count))`",
        "scrollX" | "scrollY" => "write `f.scroll(vec2(across, up))`",
        "colorama" | "hue" => "write `hsv(f, 1, 1)`",
        "brightness" | "contrast" => "write `(f - 0.5) * contrast + 0.5 + brightness`",
        _ => return None,
    })
}
