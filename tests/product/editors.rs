//! Neovim and Helix, set up with the very lines of `docs/editors.md`.

use crate::*;

/// Each file has an error on its last line, and calls a function of another file on the line before.
const FILES: [(&str, &str, &str); 2] = [
    (
        "a.rhai",
        "import \"k\" as k;\n/* 😀 */ let a = k::grain(x);\nridge(tiem)",
        "k.rhai",
    ),
    (
        "a.frag",
        "#include \"k.glsl\"\n/* 😀 */ float a = grain(1.0);\nvoid main() { fract(tiem); }",
        "k.glsl",
    ),
];

/// Waits for the error, then asks about the call, and prints what it has learnt.
const SCRIPT: &str = r#"
assert(vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end))
vim.fn.search("grain")
local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
local function ask(method)
  local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return vim.lsp.buf_request_sync(0, "textDocument/" .. method, place, 30000)[client.id].result
end
io.write(vim.diagnostic.get(0)[1].message, ask("hover").contents.value, ask("definition")[1].uri)
"#;

fn with_lines(language: &str, number: usize, path: &str) -> Sandbox {
    let blocks: Vec<&str> = include_str!("../../docs/editors.md")
        .split(&format!("```{language}\n"))
        .collect();
    let sandbox = Sandbox::with("k.rhai", "// Film grain.\nfn grain(p) { p }");
    sandbox.write(
        "k.glsl",
        "// Film grain.\nfloat grain(float p) { return p; }",
    );
    sandbox.ok(&format!("mkdir -p $(dirname {path})"));
    sandbox.write(path, blocks[number].split("```").next().unwrap());
    FILES
        .iter()
        .for_each(|(name, text, _)| sandbox.write(name, text));
    sandbox
}

#[test]
#[ignore = "needs Neovim 0.8 or later, and Debian's"]
fn neovim_gets_errors_help_and_definitions() {
    for (number, program) in [(1, "nvim"), (2, "/usr/bin/nvim")] {
        let sandbox = with_lines("lua", number, ".config/nvim/init.lua");
        sandbox.write("try.lua", SCRIPT);
        for (name, _, library) in FILES {
            let output = sandbox.run(&format!(
                "{program} --headless {name} -c 'luafile try.lua' -c 'qa!'"
            ));
            let said = String::from_utf8_lossy(&output.stdout);
            assert!(
                said.contains("`tiem`") && said.contains("Film grain.") && said.ends_with(library),
                "{program} {name}: {output:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs Helix"]
fn helix_gets_errors_help_definitions_and_completions() {
    let sandbox = with_lines("toml", 1, ".config/helix/languages.toml");
    for (name, _, library) in FILES {
        let mut session = sandbox.open(&format!("hx {name}"), (100, 30));
        session.shows("●");
        session.press("]d");
        session.shows("`tiem`");
        session.press("/grain\r k");
        session.shows("Film grain.");
        session.press("gd");
        session.shows(&format!("NOR {library}"));
        session.press("osmooth");
        session.shows("smoothstep");
    }
}
