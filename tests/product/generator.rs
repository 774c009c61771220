//! Random, well-typed GLSL whose picture has one right answer.
//!
//! Every float that is kept is a small multiple of 1/8, so arithmetic on it is exact however a
//! compiler regroups it. Nothing that GLSL leaves undefined is written: divisors are positive,
//! indices are in range, variables get values, and an expression with a side effect reads nothing
//! that it changes. All values end up in a hash, which is the picture's red and green. Blue holds
//! the functions that are only approximate.

use fastrand::Rng;

const PRELUDE: &str = "#version 300 es
precision highp float;
precision highp int;
#define TAME(x) (mod(floor((x) * 8.0) / 8.0, 4.0) - 2.0)
struct Item { int count; vec2 place; uint keys[2]; };
uniform float u_time;
out vec4 color;
uint hash = 1u;
Item items[3] = Item[3](Item(1, vec2(0.5), uint[2](2u, 3u)), Item(-4, vec2(-1, 1), uint[](5u, 6u)), Item(7, vec2(0), uint[](8u, 9u)));
int table[4] = int[4](3, -1, 4, -100000);
ivec2 pixel;
void note(uvec4 v) { hash = (hash ^ hash >> 15) * 2654435761u + v.x + 3u * v.y + 5u * v.z + 7u * v.w; }
";

#[derive(Clone, Copy, PartialEq)]
enum Basic {
    Float,
    Int,
    Uint,
    Bool,
}
use Basic::{Bool, Float, Int, Uint};

/// A scalar or a vector, by its length.
type Type = (Basic, usize);

fn name((basic, len): Type) -> String {
    let [scalar, vector] = [
        ["float", "vec"],
        ["int", "ivec"],
        ["uint", "uvec"],
        ["bool", "bvec"],
    ][basic as usize];
    if len == 1 {
        scalar.into()
    } else {
        format!("{vector}{len}")
    }
}

/// Each function takes a value, an `inout` and an `out` of its one type, and returns that type.
struct Generator {
    random: Rng,
    variables: Vec<(String, Type)>,
    functions: Vec<Type>,
    result: Option<Type>,
    loops: usize,
    /// How many switches are open inside the innermost loop.
    switches: usize,
    names: usize,
}

pub fn shader(seed: u64) -> String {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        variables: Vec::new(),
        functions: Vec::new(),
        result: None,
        loops: 0,
        switches: 0,
        names: 0,
    };
    let functions: String = (0..3).map(|_| generator.function()).collect();
    format!("{PRELUDE}{functions}{}", generator.main())
}

impl Generator {
    fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        self.random
            .choice(Vec::from_iter(choices.split(' ')))
            .unwrap()
    }

    fn any_type(&mut self) -> Type {
        let basic = self
            .random
            .choice([Float, Float, Int, Int, Uint, Bool])
            .unwrap();
        (basic, self.random.choice([1, 1, 2, 3, 4]).unwrap())
    }

    fn fresh_name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn function(&mut self) -> String {
        let ty = self.any_type();
        let (t, index, first) = (name(ty), self.functions.len(), self.leaf(ty));
        (self.variables, self.result) =
            (["a", "b", "c"].map(|it| (it.into(), ty)).into(), Some(ty));
        let (body, result) = (self.statements(3, 2), self.value(ty, 2));
        self.variables.clear();
        self.functions.push(ty);
        format!(
            "{t} f{index}({t} a, inout {t} b, out {t} c) {{\nc = {first};\n{body}return {result};\n}}\n"
        )
    }

    fn main(&mut self) -> String {
        self.result = None;
        let declarations: String = (0..5).map(|_| self.declaration()).collect();
        let body = self.statements(6, 3);
        let notes: String = self
            .variables
            .clone()
            .iter()
            .map(|(it, ty)| note(it, *ty))
            .collect();
        let smooth = self.pick("sin(x) cos(3.*x) tan(x/2.) atan(x,y+.01) asin(x/2.1) acos(x/2.1) exp(x-2.) exp2(x-2.) log(x+2.5) \
            log2(x+2.5) sqrt(x+2.) inversesqrt(x+3.) pow(x+2.5,y)/9. sinh(x/2.) cosh(x/2.)-1. tanh(x) asinh(x) acosh(x+3.1) atanh(x/3.) \
            length(vec2(x,y)) normalize(vec3(x,y,1)).x smoothstep(-2.,y+2.5,x) x/(y+3.) inverse(mat2(5,x,y,4))[1].x \
            refract(normalize(vec2(x,-1)),vec2(0,1),.7).y");
        let (x, y) = (self.value((Float, 1), 1), self.value((Float, 1), 1));
        format!(
            "void main() {{\npixel = ivec2(gl_FragCoord.xy);\n{declarations}{body}{notes}\
            for (int i = 0; i < 3; i++) note(uvec4(items[i].count + table[i + 1], items[i].keys[0] ^ items[i].keys[1], ivec2(8.0 * items[i].place)));\n\
            float x = {x}, y = {y};\ncolor = vec4(vec2(hash >> 24, hash >> 16 & 255u) / 255.0, 0.5 + 0.25 * ({smooth}), 1);\n}}\n"
        )
    }

    fn declaration(&mut self) -> String {
        let (ty, new) = (self.any_type(), self.fresh_name());
        let value = self.value(ty, 2);
        self.variables.push((new.clone(), ty));
        format!("{} {new} = {value};\n", name(ty))
    }

    fn statements(&mut self, count: usize, depth: usize) -> String {
        (0..count).map(|_| self.statement(depth)).collect()
    }

    fn block(&mut self, depth: usize) -> String {
        let (in_scope, count) = (self.variables.len(), self.random.usize(1..4));
        let body = self.statements(count, depth - 1);
        self.variables.truncate(in_scope);
        format!("{{\n{body}}}\n")
    }

    fn statement(&mut self, depth: usize) -> String {
        let (ty, condition) = (self.any_type(), self.value((Bool, 1), 2));
        match self.random.usize(..if depth == 0 { 8 } else { 14 }) {
            0 => self.declaration(),
            1 => note(&self.value(ty, 3), ty),
            2..=4 => self.assignment(),
            5 => {
                let (step, other) = (
                    self.pick("++hash hash-- hash^=5u hash*=3u"),
                    self.pick("&& ||"),
                );
                format!(
                    "if ({condition} {other} (({step}) & 1u) == 0u) table[1]++; else (hash & 2u) == 0u ? hash += 9u : hash--;\n"
                )
            }
            6 => match (self.loops, self.result) {
                (1.., _) if self.random.bool() => {
                    // Mesa 22.3 steps a loop twice for a `continue` in nested switches.
                    let jumps = if self.switches > 1 {
                        "break"
                    } else {
                        "break continue"
                    };
                    format!("if ({condition}) {};\n", self.pick(jumps))
                }
                (_, Some(result)) => {
                    format!("if ({condition}) return {};\n", self.value(result, 1))
                }
                _ => self.assignment(),
            },
            7 if self.functions.is_empty() => self.assignment(),
            7 => {
                let index = self.random.usize(..self.functions.len());
                let (ty, [b, c, new]) =
                    (self.functions[index], [(); 3].map(|()| self.fresh_name()));
                let (t, first, second) = (name(ty), self.value(ty, 1), self.value(ty, 1));
                self.variables
                    .extend([&b, &c, &new].map(|it| (it.clone(), ty)));
                format!(
                    "{t} {b} = {second}, {c}; {t} {new} = f{index}({first}, {b}, {c});\n{}",
                    note(&new, ty)
                )
            }
            8 | 9 => format!(
                "if ({condition}) {}else {}",
                self.block(depth),
                self.block(depth)
            ),
            10 => {
                let mut text = format!("switch ({} & 3) {{\n", self.value((Int, 1), 1));
                let mut labels = ["case 0", "case 1", "case 2", "default"];
                self.random.shuffle(&mut labels);
                self.switches += 1;
                for label in labels {
                    let (block, end) = (self.block(depth), self.pick("break; break; ;"));
                    text += &format!("{label}: {block}{end}\n");
                }
                self.switches -= 1;
                text + "}\n"
            }
            _ => self.any_loop(depth),
        }
    }

    /// The body cannot change the counter, so the loop ends.
    fn any_loop(&mut self, depth: usize) -> String {
        let (i, end) = (self.fresh_name(), self.fresh_name());
        let count = match self.random.bool() {
            true => self
                .random
                .usize(..if self.loops == 0 { 24 } else { 4 })
                .to_string(),
            false => format!("{} & 3", self.value((Int, 1), 1)),
        };
        let copy = self.fresh_name();
        self.variables.push((copy.clone(), (Int, 1)));
        let outer_switches = std::mem::take(&mut self.switches);
        self.loops += 1;
        let body = format!("{{ int {copy} = {i}; {}}}", self.block(depth));
        (self.loops, self.switches) = (self.loops - 1, outer_switches);
        self.variables.pop();
        match self.random.usize(..4) {
            0 => format!("{{ int {i} = {count}; while ({i}-- > 0) {body} }}\n"),
            1 => format!("{{ int {i} = {count}; do {body} while (--{i} > 0); }}\n"),
            _ => format!("for (int {i} = 0, {end} = {count}; {i} < {end}; {i}++) {body}\n"),
        }
    }

    fn assignment(&mut self) -> String {
        let (target, ty) = self.place();
        let operator = match ty.0 {
            Int | Uint => self.pick("= = += -= *= ^= |= &="),
            Float | Bool => "=",
        };
        format!("{target} {operator} {};\n", self.value(ty, 3))
    }

    /// A variable or a part of one.
    fn place(&mut self) -> (String, Type) {
        let index = |this: &mut Self, count: usize| {
            format!("[({} & 255) % {count}]", this.leaf_of_pixel((Int, 1)))
        };
        match (
            self.random.choice(&self.variables).cloned(),
            self.random.usize(..10),
        ) {
            (Some((variable, (basic, len @ 2..))), 0) => {
                (variable + index(self, len).as_str(), (basic, 1))
            }
            (Some((variable, (basic, len @ 2..))), 1 | 2) => {
                let mut letters: Vec<char> = "xyzw".chars().take(len).collect();
                self.random.shuffle(&mut letters);
                let len = self.random.usize(1..=len);
                (
                    format!("{variable}.{}", String::from_iter(&letters[..len])),
                    (basic, len),
                )
            }
            (Some(variable), 0..=6) => variable,
            (_, 7) => (format!("table{}", index(self, 4)), (Int, 1)),
            (_, 8) => (
                format!("items{}.keys{}", index(self, 3), index(self, 2)),
                (Uint, 1),
            ),
            _ => (format!("items{}.place", index(self, 3)), (Float, 2)),
        }
    }

    /// A constant, a uniform value or a varying one.
    fn leaf_of_pixel(&mut self, ty: Type) -> String {
        let (m, n) = (self.random.i32(-9..9), self.random.i32(-9..9));
        let whole = match self.random.usize(..5) {
            0 | 1 => format!(
                "ivec4({m}, {n}, {}, 2)",
                self.random.i32(-2_000_000_000..2_000_000_000)
            ),
            2 => format!("ivec4(u_time * {m}.0, {n}, 1, u_time)"),
            _ => format!("(pixel.xyyx * {m} + pixel.yxyx + {n})"),
        };
        convert(&whole, (Int, 4), ty)
    }

    fn leaf(&mut self, ty: Type) -> String {
        if self.random.usize(..3) == 0 {
            return self.leaf_of_pixel(ty);
        }
        let (place, own) = self.place();
        convert(&place, own, ty)
    }

    fn value(&mut self, ty @ (basic, len): Type, depth: usize) -> String {
        if depth == 0 || self.random.usize(..6) == 0 {
            return self.leaf(ty);
        }
        let [a, b] = [(); 2].map(|()| self.value(ty, depth - 1));
        let (t, scalar, other) = (name(ty), self.leaf((basic, 1)), self.any_type());
        match (self.random.usize(..10), basic) {
            (0, _) => format!("({} ? {a} : {b})", self.value((Bool, 1), depth - 1)),
            (1, _) => convert(&self.value(other, depth - 1), other, ty),
            (2..=4, Float) => format!(
                "TAME({a} {} {})",
                self.pick("+ - *"),
                self.random.choice([b, scalar]).unwrap()
            ),
            (5, Float) => format!(
                "TAME({}({a}))",
                self.pick("- abs sign floor ceil trunc roundEven fract")
            ),
            (6, Float) => format!("TAME({}({a}, {b}))", self.pick("min max step reflect")),
            (7, Float) => match self.random.usize(..4) {
                0 => format!("TAME(mix({a}, {b}, {scalar}))"),
                1 => format!("TAME(clamp({a}, -1.0, abs({scalar})) + mod({b}, 0.5))"),
                2 => format!("TAME({a} / 4.0 * dot({b}, {t}({scalar})))"),
                _ => format!("TAME(faceforward({a}, {b}, {t}({scalar})))"),
            },
            (_, Float) if len > 1 => self.matrix_product(len),
            (_, Float) => format!("TAME(determinant({}))", self.matrix(3, 3)),
            (2..=5, Int | Uint) => format!(
                "({a} {} {})",
                self.pick("+ - * & | ^"),
                self.random.choice([b, scalar]).unwrap()
            ),
            (6, Int | Uint) => format!("({a} {} ({b} & {t}(15)))", self.pick("<< >>")),
            (7, Int | Uint) => format!(
                "(({a} & {t}(65535)) {} (({b} & {t}(7)) + {t}(1)))",
                self.pick("/ %")
            ),
            (8, Int | Uint) => format!("{}({a}, {b})", self.pick("min max")),
            (_, Int) => format!("{}({a})", self.pick("- ~ abs sign")),
            (_, Uint) => format!("{}({a})", self.pick("- ~")),
            (2..=4, Bool) if len == 1 => {
                format!("({}{a} {} {b})", self.pick("! !!"), self.pick("&& || ^^"))
            }
            (_, Bool) => self.comparison(len, depth),
        }
    }

    fn comparison(&mut self, len: usize, depth: usize) -> String {
        let basic = self.random.choice([Float, Int, Uint]).unwrap();
        let compared = if len == 1 {
            self.random.usize(1..=3)
        } else {
            len
        };
        let [a, b] = [(); 2].map(|()| self.value((basic, compared), depth - 1));
        let function =
            self.pick("lessThan lessThanEqual greaterThan greaterThanEqual equal notEqual");
        match (len, compared) {
            (1, 1) => format!("({a} {} {b})", self.pick("< <= > >= == !=")),
            (1, 2) => format!("({a} {} {b})", self.pick("== !=")),
            (1, _) => format!("{}({function}({a}, {b}))", self.pick("any all")),
            _ => format!("{function}({a}, {b})"),
        }
    }

    fn matrix(&mut self, columns: usize, rows: usize) -> String {
        let vector = |this: &mut Self, len: usize| this.leaf((Float, len));
        // Mesa 22.3 puts a wide constant matrix's diagonal in the wrong place.
        match self.random.usize(..if columns > rows { 2 } else { 4 }) {
            0 => format!(
                "outerProduct({}, {})",
                vector(self, rows),
                vector(self, columns)
            ),
            2 => format!("mat{columns}x{rows}(mat2({}))", vector(self, 4)),
            1 => format!(
                "transpose(mat{rows}x{columns}({}))",
                Vec::from_iter((0..rows).map(|_| vector(self, columns))).join(", ")
            ),
            _ => format!("(mat{columns}x{rows}({}) - 0.5)", vector(self, 1)),
        }
    }

    fn matrix_product(&mut self, len: usize) -> String {
        let inner = self.random.usize(2..=4);
        let vector = self.leaf((Float, inner));
        match self.random.usize(..3) {
            0 => format!("TAME({} * {vector})", self.matrix(inner, len)),
            1 => format!("TAME({vector} * {})", self.matrix(len, inner)),
            _ => format!(
                "TAME(({} * {})[pixel.x & 1])",
                self.matrix(inner, len),
                self.matrix(2, inner)
            ),
        }
    }
}

/// Changes the length with a swizzle, and then the basic type.
fn convert(value: &str, (from, given): Type, to @ (basic, len): Type) -> String {
    let letters: String = "xyzw"
        .chars()
        .take(given)
        .collect::<String>()
        .chars()
        .rev()
        .cycle()
        .take(len)
        .collect();
    let sized = match given {
        1 => format!("{}({value})", name((from, len))),
        _ => format!("{value}.{letters}"),
    };
    let (ints, t) = (name((Int, len)), name(to));
    match (from, basic) {
        (Int | Uint, Float) => format!("({t}({ints}({sized}) & 31) / 8.0 - 2.0)"),
        (Int | Uint, Bool) => format!("{t}({ints}({sized}) & 2)"),
        (Float, Int | Uint) => format!("{t}({ints}({sized} * 5.0))"),
        _ => format!("{t}({sized})"),
    }
}

fn note(value: &str, ty: Type) -> String {
    format!("note({});\n", convert(value, ty, (Uint, 4)))
}
