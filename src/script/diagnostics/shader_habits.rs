//! What an author of GLSL or Hydra types from habit, and the way to write it here.

use super::problem::Problem;
use crate::script::builtins;
use crate::script::syntax::tokens::{Token, TokenKind};

const TYPES: [&str; 12] = [
    "mat4", "float", "int", "bool", "void", "vec2", "vec3", "vec4", "mat2", "mat3", "var", "double",
];

/// Finds the first habit in a line, and the offset to point at. Parsing stopped at the offset `error`.
pub fn in_line(line: &[Token], error: usize) -> Option<(usize, Problem)> {
    (0..line.len()).find_map(|at| {
        let previous = line[..at].last().map_or("", |token| token.text);
        Some((line[at].start, habit(previous, &line[at..], error)?))
    })
}

/// Recognises a habit that starts at the first of `rest`.
fn habit(previous: &str, rest: &[Token], error: usize) -> Option<Problem> {
    let texts: Vec<&str> = rest.iter().take(3).map(|token| token.text).collect();
    let is = |at: usize, kind: TokenKind| rest.get(at).is_some_and(|token| token.kind == kind);
    let (is_word, is_number) = (|at| is(at, TokenKind::Word), is(0, TokenKind::Number));
    let fails_by = |at: usize| (rest[0].start..=rest[at].end()).contains(&error);
    let is_letter = |c: char| c.is_ascii_alphabetic();
    Some(match texts[..] {
        ["for", "(", ..] if rest.iter().take(40).any(|token| token.text == ";") => problem!(
            "there is no `for (…; …; …)` loop",
            "write `for i in 0..octaves {{ … }}`"
        ),
        ["for", "(", name] if rest.get(3).is_some_and(|token| token.text == "in") => problem!(
            "a `for` takes no brackets",
            "write `for {name} in 0..count {{ … }}`"
        ),
        ["uniform" | "precision" | "varying", ..] if is_word(1) => problem!(
            "a scene needs no declarations",
            "delete the line: `time`, `pos` and `mouse` are always there, and `param` makes a control"
        ),
        ["void", "main" | "mainImage", ..] => problem!(
            "a scene has no `main`",
            "write its body at the top level; the last value is the picture"
        ),
        [kind, name, "("] if TYPES.contains(&kind) && is_word(1) => {
            problem!("a function has no types", "write `fn {name}(a, b) {{ … }}`")
        }
        [kind, name, ..] if TYPES.contains(&kind) && is_word(1) && !matches!(name, "in" | "as") => {
            problem!("a variable has no type, so `{kind}` is not needed").hint(match previous {
                "(" | "," | "in" => format!("write just `{name}`"),
                _ => format!("write `let {name} = …;`"),
            })
        }
        ["#", "define", name] => problem!(
            "there is no `#define`",
            "write `let {name} = …;`, or make it a `param`"
        ),
        ["#", "ifdef" | "endif" | "version" | "include", ..] => {
            problem!("there is no preprocessor", "delete the line")
        }
        ["#", next, ..] if !matches!(next, "{" | "#") && !is(1, TokenKind::String) => problem!(
            "`#` starts only an options map, `#{{`",
            "a comment starts with `//`, and a colour takes quotes: `color(\"#ff8000\")`"
        ),
        [name, "=" | ":", next] if is_option(name) && next != "=" && fails_by(1) => {
            problem!("options go in a map", "write `#{{ {name}: … }}`")
        }
        // Rhai accepts `1.` before most things, so it is to blame only if the error is there.
        [digits, ..] if is_number && digits.ends_with('.') && fails_by(0) => problem!(
            "a number needs a digit after its point",
            "write `{digits}0`"
        ),
        [number, ..] if is_number && !number.starts_with("0x") && number.ends_with(is_letter) => {
            let digits = number.trim_end_matches(is_letter);
            problem!("`{number}` is not a number").hint(match &number[digits.len()..] {
                "f" => format!("write `{digits}`"),
                letters => format!("to multiply, write `{digits} * {letters}`"),
            })
        }
        ["?", next, ..] if !matches!(next, "." | "?" | "[") && !matches!(previous, "" | "?") => {
            problem!(
                "there is no `a ? b : c`",
                "write `if a {{ b }} else {{ c }}`"
            )
        }
        [name, sign @ ("+" | "-"), again]
            if sign == again && is_word(0) && rest[1].end() == rest[2].start =>
        {
            problem!("there is no `{sign}{sign}`", "write `{name} {sign}= 1`")
        }
        ["{", name, ":"] if is_word(1) && matches!(previous, "(" | "," | "=") => problem!(
            "an options map starts with `#{{`",
            "write `#{{ {name}: … }}`"
        ),
        _ => return None,
    })
}

fn is_option(name: &str) -> bool {
    builtins::all().any(|function| function.options().any(|option| option.name == name))
}

/// Says what to write for a name that shaders have and scenes do not.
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
