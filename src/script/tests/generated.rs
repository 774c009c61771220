//! Random programs with nested branches and exits. Their numbers stay small and whole, so every
//! engine must give exactly what Rhai alone does, one pixel at a time.

use fastrand::Rng;

/// A script over the whole numbers `u` and `v`.
pub fn program(seed: u64) -> String {
    let mut writer = Writer {
        random: Rng::with_seed(seed),
        counters: 0,
    };
    let [inner, outer] = [false, true].map(|may_call| writer.block(3, false, may_call));
    format!(
        "fn f(a, b) {{ let c = 1; let list = [2, 3]; {inner} a + c }}\nlet a = u; let b = v; let c = 0; let list = [0, 1]; {outer} a + 10 * b + 100 * c + 1000 * list[1]"
    )
}

pub fn on_plain_rhai(script: &str, places: impl Iterator<Item = [i64; 2]>) -> Vec<f32> {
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
    places.map(run).collect()
}

struct Writer {
    random: Rng,
    counters: usize,
}

impl Writer {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["a", "b", "c", "list[1]"])
    }

    fn value(&mut self) -> String {
        format!(
            "({} * {} + {} + {}) % 8",
            self.variable(),
            self.random.u8(1..4),
            self.variable(),
            self.random.u8(..5)
        )
    }

    fn condition(&mut self) -> String {
        let simple = format!(
            "{} {} {}",
            self.value(),
            self.pick(&["<", ">", "==", "!=", ">="]),
            self.random.u8(1..7)
        );
        match self.random.u8(..6) {
            0 => format!("({simple} && {})", self.condition()),
            1 => format!("(!({simple}) || {})", self.condition()),
            2 => format!("({} in [1, 2, 5])", self.variable()),
            _ => simple,
        }
    }

    fn block(&mut self, depth: u8, in_loop: bool, may_call: bool) -> String {
        (0..self.random.u8(1..4))
            .map(|_| self.statement(depth, in_loop, may_call))
            .collect()
    }

    fn statement(&mut self, depth: u8, in_loop: bool, may_call: bool) -> String {
        self.counters += 1;
        let (n, test, value, target) = (
            format!("n{}", self.counters),
            self.condition(),
            self.value(),
            self.variable(),
        );
        let kind = self.random.u8(..if depth == 0 { 4 } else { 11 });
        let jump = self.pick(&["break", "continue"]);
        let mut block = |in_loop: bool| self.block(depth - 1, in_loop, may_call);
        match kind {
            0 if in_loop => format!("if {test} {{ {target} = {value}; {jump}; }} "),
            1 if in_loop => format!("if {test} {{ {jump}; }} "),
            2 if depth < 2 => format!("if {test} && a > 4 {{ return {value}; }} "),
            3 if may_call && depth > 0 => format!("{target} = f({value}, b) % 8; "),
            4 | 5 => format!(
                "if {test} {{ {} }} else {{ {} }} ",
                block(in_loop),
                block(in_loop)
            ),
            6 => format!(
                "switch {value} {{ 0 | 3 => {{ {} }}, 4..7 if {test} => {{ {} }}, _ => {{}} }} ",
                block(in_loop),
                block(in_loop)
            ),
            7 => format!("for {n} in 0..4 {{ c = (c + {n}) % 8; {} }} ", block(true)),
            8 => format!("for {n} in 0..({value}) % 4 {{ {} }} ", block(true)),
            9 => format!(
                "let {n} = 0; while {n} < 4 && {test} {{ {n} += 1; {} }} ",
                block(true)
            ),
            10 => format!(
                "for {n} in [1, 3] {{ b = (b + {n}) % 8; {} }} ",
                block(true)
            ),
            _ => format!("{target} = {value}; "),
        }
    }
}
