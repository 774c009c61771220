//! The manual is run, and its reference is made from the function table.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::*;
use crate::app::keys;
use crate::document::bundled;
use crate::script::builtins;
use crate::script::builtins::Function;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Compares the part of a page between two marks; `FBMTUI_BLESS=1` rewrites it.
fn assert_generated(page: &str, name: &str, expected: &str) {
    let text = fs::read_to_string(project(page)).unwrap();
    let (start, end) = (format!("<!-- generated: {name} -->\n"), "<!-- end -->");
    let (before, rest) = text.split_once(&start).unwrap();
    let (found, after) = rest.split_once(end).unwrap();
    if std::env::var_os("FBMTUI_BLESS").is_some() {
        fs::write(
            project(page),
            format!("{before}{start}{expected}{end}{after}"),
        )
        .unwrap();
    } else {
        assert_eq!(
            found, expected,
            "{page} is out of date: run `FBMTUI_BLESS=1 cargo test manual`"
        );
    }
}

#[test]
fn the_page_of_functions_is_up_to_date() {
    let mut page = "## Inputs\n\n| Name | Value |\n|---|---|\n".to_owned();
    builtins::INPUTS
        .iter()
        .for_each(|input| writeln!(page, "| `{}` | {} |", input.name, input.help).unwrap());
    for (group, functions) in builtins::GROUPS {
        write!(
            page,
            "\n## {group}\n\n| Call | What it does | Example |\n|---|---|---|\n"
        )
        .unwrap();
        for function in functions {
            writeln!(
                page,
                "| `{}` | {} | `{}` |",
                function.signatures().join("`<br>`"),
                function.help,
                function.example
            )
            .unwrap();
        }
    }
    page += "\n## Options\n\nOptions go in a map as the last argument, and any of them can be left out.\n\n| Option | Taken by | Meaning |\n|---|---|---|\n";
    let mut listed = Vec::new();
    for option in builtins::all().flat_map(|function| function.options()) {
        if !listed.contains(&option.help) {
            listed.push(option.help);
            let takes =
                |function: &&Function| function.options().any(|other| other.help == option.help);
            let mut takers: Vec<String> = Vec::new();
            for (group, functions) in builtins::GROUPS {
                if functions.iter().all(|function| takes(&function)) {
                    takers.push(group.to_lowercase());
                } else {
                    takers.extend(
                        functions
                            .iter()
                            .filter(takes)
                            .map(|function| format!("`{}`", function.name)),
                    );
                }
            }
            let choices = match (option.choices)() {
                few if (1..10).contains(&few.len()) => {
                    format!(" The choices are `\"{}\"`.", few.join("\"`, `\""))
                }
                _ => String::new(),
            };
            writeln!(
                page,
                "| `{}` | {} | {}{choices} |",
                option.name,
                takers.join(", "),
                option.help
            )
            .unwrap();
        }
    }
    write!(
        page,
        "\nThe named palettes are `{}`.\n\n",
        crate::noise::palette::names()
            .collect::<Vec<_>>()
            .join("`, `")
    )
    .unwrap();
    assert_generated("docs/functions.md", "functions", &page);
}

#[test]
fn the_manuals_keys_are_the_key_table() {
    let mut page = String::new();
    for (heading, rows) in keys::help() {
        write!(page, "\n| {heading} | |\n|---|---|\n").unwrap();
        rows.iter()
            .for_each(|(keys, help)| writeln!(page, "| `{keys}` | {help} |").unwrap());
    }
    assert_generated("docs/command-line.md", "keys", &(page + "\n"));
}

#[test]
fn every_example_in_the_table_calls_its_function_and_draws() {
    for function in builtins::all() {
        assert!(
            function.example.contains(&format!("{}(", function.name)),
            "{}",
            function.name
        );
        if scene(function.example).picture.is_some() {
            let mut sampler = crate::Sampler::new(function.example, None).unwrap();
            assert!(
                mean_and_deviation(&sampler.sample(16, 9, 1.0).concat()).1 > 0.01,
                "{}",
                function.example
            );
        }
    }
}

#[test]
fn every_script_in_the_manual_runs() {
    let pages = fs::read_dir(project("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([project("README.md")]);
    let mut scripts = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        for block in fs::read_to_string(page).unwrap().split("```rhai\n").skip(1) {
            let script = block.split("```").next().unwrap();
            scene(&script.replace("\"valley.png", "\"scenes/valley.png"));
            scripts += 1;
        }
    }
    assert!(scripts > 10);
}

#[test]
fn each_listing_in_the_tutorial_is_its_scene_without_the_header() {
    let tutorial = fs::read_to_string(project("docs/tutorial.md")).unwrap();
    let listings: Vec<&str> = tutorial.split("\n<!-- scenes/").skip(1).collect();
    assert!(!listings.is_empty(), "the tutorial marks no listing");
    for listing in listings {
        let (name, rest) = listing.split_once(" -->\n").unwrap();
        let block = (rest
            .strip_prefix("```rhai\n")
            .or(rest.strip_prefix("```glsl\n")))
        .and_then(|rest| rest.split_once("```"));
        let scene = fs::read_to_string(project("scenes").join(name)).unwrap();
        let lines = scene.split_inclusive('\n');
        let code: String = lines.skip_while(|line| line.starts_with("//")).collect();
        assert_eq!(
            block.map(|(listed, _)| listed),
            Some(code.trim_start()),
            "{name}"
        );
    }
}

#[test]
fn the_gallery_is_all_of_scenes_and_each_says_what_to_try() {
    let images = bundled::ALL
        .iter()
        .flat_map(|it| bundled::images_of(it.name));
    assert_eq!(
        fs::read_dir(project("scenes")).unwrap().count(),
        bundled::ALL.len() + images.count()
    );
    for bundled in bundled::ALL {
        assert!(
            !bundled::summary(bundled.text).is_empty() && bundled.text.contains("// Try"),
            "{}",
            bundled.name
        );
        for param in scene(bundled.text).params {
            for fraction in [0.0, 1.0] {
                let mut settings = Settings::default();
                settings.set(&param, &param.at_bar_fraction(fraction));
                assert!(
                    outcome(bundled.text, &settings).scene.is_ok(),
                    "{} with {} at an end",
                    bundled.name,
                    param.name
                );
            }
        }
    }
}
