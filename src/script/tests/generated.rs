//! Random programs with nested branches, loops, exits and closures.
//!
//! What varies by pixel stays small and whole. Decimal counters and hashes are the same for every
//! pixel, so they are exact. Every engine must then give just what Rhai alone gives, one pixel at a time.

use fastrand::Rng;

const MAX_ITERATIONS: usize = 40;

/// A script over the whole numbers `u` and `v`.
pub fn program(seed: u64) -> String {
    let mut writer = Writer {
        random: Rng::with_seed(seed),
        names: 0,
    };
    let context = |may_call: bool, iterations: usize| Context {
        depth: 3,
        in_loop: false,
        may_call,
        iterations,
        counters: Vec::new(),
    };
    let (inner, outer) = (
        writer.block(&context(false, 6)),
        writer.block(&context(true, 160)),
    );
    let bump = "let bump = |k| { if k > 5 { return k - 3; } c = (c + k) % 8; c };";
    format!(
        "fn f(a, b) {{ let c = 1; let list = [2, 3]; {bump} {inner} a + c }}\n\
         let a = u; let b = v; let c = 0; let list = [0, 1]; {bump} {outer} \
         a + 10 * b + 100 * c + 1000 * list[1]"
    )
}

pub fn on_plain_rhai(script: &str, pixels: impl Iterator<Item = [i64; 2]>) -> Vec<f32> {
    let mut engine = rhai::Engine::new();
    engine.set_max_expr_depths(0, 0);
    let tree = engine.compile(script).unwrap();
    let run = |[u, v]: [i64; 2]| {
        let mut scope = rhai::Scope::new();
        scope.push("u", u).push("v", v);
        engine
            .eval_ast_with_scope::<i64>(&mut scope, &tree)
            .unwrap() as f32
    };
    pixels.map(run).collect()
}

/// Where a statement stands.
#[derive(Clone)]
struct Context {
    depth: u8,
    in_loop: bool,
    may_call: bool,
    /// What is left for nested loops, so that no pixel runs out of iterations.
    iterations: usize,
    /// Each loop around has a decimal counter `t` and a hash `h`, with this number after the name.
    counters: Vec<usize>,
}

struct Writer {
    random: Rng,
    names: usize,
}

impl Writer {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["a", "b", "c", "list[1]"])
    }

    fn value(&mut self, context: &Context) -> String {
        let term = match self.random.choice(&context.counters) {
            Some(id) if self.random.bool() => format!("h{id}"),
            _ => self.random.u8(..5).to_string(),
        };
        let (first, factor, second) = (self.variable(), self.random.u8(1..4), self.variable());
        format!("({first} * {factor} + {second} + {term}) % 8")
    }

    fn condition(&mut self, context: &Context) -> String {
        let operator = self.pick(&["<", ">", "==", "!=", ">=", "<="]);
        let counters = [(); 2].map(|()| self.random.choice(&context.counters));
        let simple = match (counters, self.random.u8(..4)) {
            ([Some(id), _], 0) => format!("t{id} {operator} {}", self.pick(&["1.0", "1.2", "2.0"])),
            ([Some(a), Some(b)], 1) => format!("t{a} + t{b} {operator} {}.0", self.random.u8(1..4)),
            _ => format!(
                "{} {operator} {}",
                self.value(context),
                self.random.u8(1..7)
            ),
        };
        match self.random.u8(..6) {
            0 => format!("({simple} && {})", self.condition(context)),
            1 => format!("(!({simple}) || {})", self.condition(context)),
            2 => format!("({} in [1, 2, 5])", self.variable()),
            _ => simple,
        }
    }

    fn block(&mut self, context: &Context) -> String {
        (0..self.random.u8(1..4))
            .map(|_| self.statement(context))
            .collect()
    }

    fn statement(&mut self, context: &Context) -> String {
        let (test, value, target) = (
            self.condition(context),
            self.value(context),
            self.variable(),
        );
        let jump = self.pick(&["break", "continue"]);
        let inner = Context {
            depth: context.depth.saturating_sub(1),
            ..context.clone()
        };
        match self.random.u8(..if context.depth == 0 { 6 } else { 12 }) {
            0 if context.in_loop => format!("if {test} {{ {target} = {value}; {jump}; }} "),
            1 if context.in_loop => format!("if {test} && b == 3 {{ {jump}; }} "),
            2 if context.depth < 2 => format!("if {test} && a > 6 && b < 2 {{ return {value}; }} "),
            3 if context.may_call && context.depth > 0 => format!("{target} = f({value}, b) % 8; "),
            4 => format!("{target} = bump.call({value}); "),
            6 | 7 => {
                let (if_true, if_false) = (self.block(&inner), self.block(&inner));
                format!("if {test} {{ {if_true} }} else {{ {if_false} }} ")
            }
            8 => {
                let (first, second) = (self.block(&inner), self.block(&inner));
                format!(
                    "switch {value} {{ 0 | 3 => {{ {first} }}, 4..7 if {test} => {{ {second} }}, _ => {{}} }} "
                )
            }
            9.. => self.any_loop(inner),
            _ => format!("if {test} {{ {target} = {value}; }} "),
        }
    }

    fn any_loop(&mut self, mut context: Context) -> String {
        self.names += 1;
        let (id, value) = (self.names, self.value(&context));
        let count = self
            .random
            .usize(1..=context.iterations.min(MAX_ITERATIONS));
        context.iterations /= count;
        context.in_loop = true;
        context.counters.push(id);
        let (test, step) = (
            self.condition(&context),
            self.pick(&["0.1", "0.2", "0.05", "0.3"]),
        );
        let body = format!(
            "n{id} += 1; t{id} += {step}; h{id} = (h{id} * 30011 + 7) % 65521; {}",
            self.block(&context)
        );
        let statement = match self.random.u8(..6) {
            0 | 1 => format!("for i in 0..{count} {{ c = (c + i) % 8; {body} }}"),
            2 => format!("for i in 0..({value}) * 5 % {count} + 1 {{ {body} }}"),
            3 => format!("while n{id} < {count} && ({test} || a != 2) {{ {body} }}"),
            4 => {
                format!("do {{ if n{id} == {count} {{ break; }} {body} }} until {test} && b == 1;")
            }
            _ => format!("for i in [1, 3] {{ b = (b + i) % 8; {body} }}"),
        };
        format!("let n{id} = 0; let t{id} = 0.0; let h{id} = 1; {statement} ")
    }
}
