//! Macros, conditions and includes.

use super::*;
use crate::document::Version;
use crate::scene::ShaderOptions;

#[test]
fn macros_expand_by_the_rules_of_c() {
    let macros = "#define TWICE(x) (x + x)
        #define one (one * 3)
        #define CALL(f, x) f(x)
        #define LATER TWICE
        #define JOIN(a, b) a ## b
        #define SUM(a, b) \\
            a + /* not here */ b
        #define SPACED (2)
        int TWICE = 7; int xy = 5;";
    let body = "return vec4(CALL(TWICE, TWICE(one)), LATER(2) + TWICE, JOIN(x, y) + JOIN(1, 2) + JOIN(, 1), SUM(
        max(1, SPACED), __LINE__));";
    let (macros, rest) = macros.split_at(macros.find("#define one").unwrap());
    let (own, rest) = rest.split_once('\n').unwrap();
    assert_gives(
        &format!("{macros}\n{rest}"),
        &format!("\n{own}\n{body}"),
        &[12.0, 11.0, 18.0, 15.0],
    );
}

#[test]
fn a_line_directive_renumbers_only_what_follows_it() {
    let globals = "int a = __LINE__;\n#line 70\n\nint b = __LINE__;";
    assert_gives(globals, "return vec2(a, b);", &[1.0, 71.0]);
}

#[test]
fn conditions_pick_one_branch_and_skip_anything_in_the_others() {
    let text = "#version 300 es
        #extension GL_OES_standard_derivatives : enable
        #pragma optimize(on)
        #define LEVEL 2
        #if !defined(GL_ES) || HW_PERFORMANCE
            it's not @ code
            #if 1 / 0
            #error no
            #endif
        #elif LEVEL * 2 + (1 << 2) == 8 && __VERSION__ >= 300 && (defined LEVEL || 1 / 0)
            #undef LEVEL
            #ifndef LEVEL
            const float value = 1.0; // \\
            this line is part of the comment
            #endif
        #else
            #error no
        #endif";
    assert_gives(text, "return va\\\nlue;", &[1.0]);
}

#[test]
fn an_include_is_read_once_from_beside_its_file_and_then_from_the_folders() {
    let files = [
        (
            "a/main.frag",
            "#include \"lib/f.glsl\"\n#include \"lib/../g.glsl\"\nvoid main() { gl_FragColor = vec4(f(), G, H, K); }",
        ),
        (
            "a/lib/f.glsl",
            "#include \"../g.glsl\"\n#include \"../main.frag\"\n#include <h.glsl>\nfloat f() { return G; }",
        ),
        (
            "a/g.glsl",
            "\u{feff}const float G = 2.0;\r\n#define K 9\r\n",
        ),
        ("far/h.glsl", "const float H = 3.0;"),
        ("far/lib/f.glsl", "this is hidden by the nearer one"),
    ];
    let outcome = run_files(&files, |folder| {
        Settings::default().with_shader_options(ShaderOptions {
            textures: Vec::new(),
            include_dirs: vec![folder.join("far")],
            defines: vec![("K".into(), "2 * 2".into())],
        })
    });
    let scene = outcome.scene.unwrap();
    assert_eq!(
        (color(&scene), scene.params.len()),
        (vec![2.0, 2.0, 3.0, 4.0], 0)
    );
    // The place where `h.glsl` was not found is watched too.
    let found: Vec<bool> = outcome
        .imports
        .files()
        .iter()
        .map(|(_, version)| matches!(version, Version::Contents(Ok(_))))
        .collect();
    assert_eq!(found, [true, true, false, true]);
}

#[test]
fn an_error_in_an_include_names_its_own_line_and_the_line_that_brought_it_in() {
    let files = [
        ("main.frag", "\n#include \"a.glsl\""),
        ("a.glsl", "#include \"b.glsl\""),
        ("b.glsl", "\n\nfloat f = nope;"),
    ];
    let outcome = run_files(&files, |_| Settings::default());
    let headline = outcome.scene.unwrap_err().headline();
    assert!(
        headline.ends_with("b.glsl:3:11: unknown name `nope` (included from main.frag:2)"),
        "{headline}"
    );
    assert_eq!(outcome.imports.files().len(), 2);
}

#[test]
fn only_a_shaders_file_can_be_included_even_through_a_link() {
    let outcome = run_files(
        &[
            ("main.frag", "#include \"link.glsl\""),
            ("notes.txt", "secret"),
        ],
        |folder| {
            std::os::unix::fs::symlink("notes.txt", folder.join("link.glsl")).unwrap();
            Settings::default()
        },
    );
    let error = outcome.scene.unwrap_err().to_string();
    assert!(
        error.contains("not a shader's file") && !error.contains("secret"),
        "{error}"
    );
}

#[test]
fn a_comment_that_is_left_open_at_the_end_is_only_a_warning() {
    let warnings = scene("void main() { gl_FragColor = vec4(1); }\n/* old code").warnings;
    assert_eq!(
        warnings[0].headline(),
        "test.frag:2:1: warning: this `/*` comment is never closed"
    );
}
