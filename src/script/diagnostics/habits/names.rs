//! The inputs and functions that shaders have under other names, or that scenes lack.

use super::snippet::{Habit, Snippet};
use super::types::is_type;
use crate::script::builtins;
use crate::script::diagnostics::problem::Problem;
use crate::script::syntax::tokens::{self, Token};

/// Each pattern is a row of tokens, with `|` between the choices for one. The first that fits wins.
#[rustfmt::skip]
const PHRASES: [(&str, &str); 21] = [
    ("gl_FragCoord|fragCoord . xy|st / u_resolution|iResolution . xy", "uv"),
    ("gl_FragCoord|fragCoord . xy|st / u_resolution|iResolution . y|yy", "pos"),
    ("gl_FragCoord . xy|st / u_resolution", "uv"),
    ("fragCoord / iResolution . xy", "uv"),
    ("fragCoord / iResolution . y|yy", "pos"),
    ("u_resolution|iResolution . x / u_resolution|iResolution . y", "aspect"),
    ("gl_FragCoord|fragCoord . xy|st", "(pos / pixel)"),
    ("gl_FragCoord . z", "0.5"),
    ("gl_FragCoord|fragCoord", "(pos / pixel)"),
    ("u_resolution|iResolution . xy", "(vec2(aspect, 1) / pixel)"),
    ("u_resolution|iResolution . x", "(aspect / pixel)"),
    ("u_resolution|iResolution . y", "(1 / pixel)"),
    ("u_resolution|resolution", "(vec2(aspect, 1) / pixel)"),
    ("iResolution", "vec3(aspect / pixel, 1 / pixel, 1)"),
    ("u_mouse|iMouse . xy", "(mouse / pixel)"),
    ("u_mouse", "(mouse / pixel)"),
    ("iMouse", "vec4(mouse / pixel, 0, 0)"),
    ("u_time|iTime|iGlobalTime|uTime", "time"),
    ("u_frame|iFrame", "floor(60 * time)"),
    ("u_delta|iTimeDelta", "(1 / 60)"),
    ("discard", "return vec4(0)"),
];

/// `$1` is a call's first argument as an operand, and `$*` is all of them.
#[rustfmt::skip]
const CALLS: [(&str, &str); 30] = [
    ("lerp", "mix($*)"), ("frac", "fract($*)"), ("atan2", "atan($*)"), ("fmod", "mod($*)"), ("rsqrt", "inversesqrt($*)"),
    ("float2|dvec2", "vec2($*)"), ("float3|dvec3", "vec3($*)"), ("float4|dvec4", "vec4($*)"),
    ("ivec2", "int(vec2($*))"), ("ivec3", "int(vec3($*))"), ("ivec4", "int(vec4($*))"),
    ("bvec2", "(vec2($*) != 0)"), ("bvec3", "(vec3($*) != 0)"), ("bvec4", "(vec4($*) != 0)"),
    ("double", "float($*)"), ("bool", "(float($*) != 0)"),
    ("lessThan", "($1 < $2)"), ("lessThanEqual", "($1 <= $2)"), ("equal", "($1 == $2)"),
    ("greaterThan", "($1 > $2)"), ("greaterThanEqual", "($1 >= $2)"), ("notEqual", "($1 != $2)"),
    ("not", "!($*)"), ("isnan", "($1 != $1)"), ("isinf", "(abs($*) > 3.4e38)"), ("fma", "($1 * $2 + $3)"),
    ("asinh", "log($1 + sqrt($1 * $1 + 1))"), ("acosh", "log($1 + sqrt($1 * $1 - 1))"), ("atanh", "(log((1 + $1) / (1 - $1)) / 2)"),
    ("faceforward", "select(dot($3, $2) < 0, $1, -$1)"),
];

fn is_one_of(choices: &str, word: &str) -> bool {
    choices.split('|').any(|choice| choice == word)
}

/// Whether a `uniform` of this name is something that every scene has.
pub fn is_input(name: &str) -> bool {
    matches!(name, "time" | "mouse") || PHRASES.iter().any(|(pattern, _)| is_one_of(pattern, name))
}

/// The names that a file has taken for itself.
pub struct Names<'a> {
    /// These are declared somewhere, so they do not have a shader's meaning.
    own: Vec<&'a str>,
    /// These are the variables in scope, which hide inputs of the same name.
    in_scope: Vec<&'a str>,
    sets_color_once: bool,
}

impl<'a> Names<'a> {
    /// `index` is the token whose scope is wanted.
    pub fn at(code: &[Token<'a>], index: usize) -> Self {
        let (mut own, mut in_scope, mut blocks) = (Vec::new(), Vec::new(), Vec::new());
        let (mut in_signature, mut declared) = (false, None);
        for (at, token) in code.iter().enumerate() {
            let back = |count| at.checked_sub(count).map_or("", |at| code[at].text);
            in_signature = token.text == "fn" || in_signature && token.text != ")";
            let is_declared =
                matches!(back(1), "let" | "const" | "for" | "define") || is_type(back(1));
            if in_signature || is_declared && back(2) != "uniform" {
                own.push(token.text);
            }
            match token.text {
                _ if at >= index => {}
                "{" => {
                    blocks.push(in_scope.len());
                    declared = None;
                }
                "}" => in_scope.truncate(blocks.pop().unwrap_or(0)),
                ";" => in_scope.extend(declared.take()),
                name if is_declared && back(1) != "for" && name != "(" => declared = Some(name),
                _ => {}
            }
        }
        own.sort_unstable();
        let colors = code
            .iter()
            .filter(|token| matches!(token.text, "gl_FragColor" | "fragColor"));
        Self {
            own,
            in_scope,
            sets_color_once: colors.count() == 1,
        }
    }

    pub fn habit(&self, code: &Snippet, at: usize) -> Option<Habit> {
        let name = code.at(at);
        if !code.is_name(at) || matches!(code.before(at), "." | "::") || self.is_own(name) {
            return None;
        }
        let habit = Habit::new(Problem::new(name));
        if matches!(code.three_from(at), ["gl_FragColor" | "fragColor", "=", _]) {
            let end = code.find(at, &[";"]);
            let is_last = code.starts_statement(at) && end + 1 >= code.len();
            return (is_last && self.sets_color_once)
                .then(|| habit.replace(at..end + 1, code.text(at + 2..end)));
        }
        if code.at(at + 1) == "(" {
            return self.call(habit, code, at);
        }
        let fits = |(pattern, _): &&(&str, &str)| {
            let words = pattern.split(' ').zip(at..);
            let end = at + words.clone().count();
            // A quotient cannot stand for its parts after a division, or before a swizzle.
            let is_apart = !pattern.contains('/') || code.before(at) != "/" && code.at(end) != ".";
            let is_shaders = |(choices, index)| is_one_of(choices, code.at(index));
            is_apart && words.into_iter().all(is_shaders)
        };
        let (pattern, new) = PHRASES.iter().find(fits)?;
        let habit = habit.replace(at..at + pattern.split(' ').count(), *new);
        let is_hidden =
            |word: &&str| builtins::find_input(word).is_some() && self.in_scope.contains(word);
        Some(
            match tokens::scan(new).map(|token| token.text).find(is_hidden) {
                Some(input) => habit.note(format!("First give your own `{input}` another name")),
                None => habit,
            },
        )
    }

    fn is_own(&self, name: &str) -> bool {
        self.own.binary_search(&name).is_ok()
    }

    fn call(&self, mut habit: Habit, code: &Snippet, at: usize) -> Option<Habit> {
        let close = code.closing(at + 1)?;
        let template = match code.three_from(at) {
            ["texture" | "texture2D" | "textureLod", _, source] if self.is_own(source) => {
                "$1.at($2 * vec2(aspect, 1))"
            }
            ["texture" | "texture2D" | "textureLod", ..] => {
                habit = habit.note("A scene reads no images, so noise stands in for the texture");
                "vec4(noise(256 * $2))"
            }
            [name, ..] => CALLS.iter().find(|(names, _)| is_one_of(names, name))?.1,
        };
        let mut new = template.replace("$*", &code.text(at + 2..close));
        for (number, argument) in (1..).zip(code.split(at + 2..close, ",")) {
            new = new.replace(&format!("${number}"), &code.operand(argument));
        }
        Some(habit.replace(at..close + 1, new))
    }
}

/// Says in general what to write for a name that shaders have and scenes do not.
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
            "the picture is the script's last value: end with the colour itself, or declare this with `let` and end with it"
        }
        "lerp" => "write `mix`",
        "frac" => "write `fract`",
        "atan2" => "write `atan(y, x)`",
        "fmod" => "write `mod`",
        "rand" | "hash" => "write `random`",
        "worley" | "voronoi" => "write `cellular`",
        "roundEven" => "write `round`, which rounds a half away from zero",
        "modf" => "write `trunc(v)` for the whole part, and `v - trunc(v)` for the rest",
        "matrixCompMult" => "multiply the columns, as in `mat2(a[0] * b[0], a[1] * b[1])`",
        "outerProduct" => "write the columns, as in `mat2(a * b.x, a * b.y)`",
        "mat2x3" | "mat2x4" | "mat3x2" | "mat3x4" | "mat4x2" | "mat4x3" => {
            "a matrix is square: pad it with zeros to a `mat3` or a `mat4`"
        }
        "floatBitsToInt" => "write `floatBitsToUint`",
        "intBitsToFloat" => "write `uintBitsToFloat`",
        "iDate" | "u_date" => "a script has no date, only `time`",
        "texture" | "texture2D" | "texelFetch" | "iChannel0" | "iChannel1" | "iChannel2"
        | "iChannel3" => "a scene reads no images: for a noise texture, write `noise(p)`",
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
