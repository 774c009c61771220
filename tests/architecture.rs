//! The rules of docs/architecture.md, held against the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each may import only those after it.
const FOLDERS: [&str; 20] = [
    "cli", "sampler", "lsp", "app", "control", "ui", "export", "term", "language", "script",
    "glsl", "engine", "scene", "images", "document", "noise", "field", "picture", "system", "text",
];

/// The folders that may name each crate. Those that any may use, such as thiserror, are not here.
#[rustfmt::skip]
const CRATES: &[(&[&str], &[&str])] = &[
    (&["cli"], &["clap", "clap_complete", "clap_mangen", "indicatif"]),
    (&["control"], &["rosc"]),
    (&["ui", "term"], &["ratatui"]),
    (&["export", "term"], &["png"]),
    (&["export"], &["gif"]),
    (&["export", "images"], &["exr"]),
    (&["images"], &["tiff"]),
    (&["term"], &["termina", "crossterm", "oklab", "base64"]),
    (&["script"], &["rhai", "csscolorparser"]),
    (&["glsl"], &["glsl_lang", "lang_util", "lalrpop_util"]),
    (&["glsl", "lsp"], &["serde_json"]),
    (&["lsp"], &["lsp_server", "lsp_types", "percent_encoding"]),
    (&["document"], &["notify", "encoding_rs"]),
    (&["engine"], &["wgpu", "naga", "pollster", "fearless_simd", "rayon", "iced_x86", "dynasmrt"]),
    (&["engine", "system"], &["memmap2"]),
    (&["picture"], &["color_quant", "microfft"]),
    (&["noise"], &["colorous"]),
    (&["system"], &["rustix", "libc", "xattr", "signal_hook", "tempfile", "etcetera", "shlex"]),
    (&["text"], &["strsim", "unicode_width", "unicode_segmentation"]),
];

type Module = Vec<String>;

/// Every path that each module's code names, tests left out.
fn paths_by_module(folder: &Path, module: &[String], found: &mut BTreeMap<Module, Vec<Module>>) {
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let inner = [module, &[stem.to_owned()]].concat();
        if matches!(stem, "tests" | "conformance" | "lib" | "main") {
        } else if path.is_dir() {
            paths_by_module(&path, &inner, found);
        } else if path.extension().unwrap() == "rs" {
            let text = fs::read_to_string(&path).unwrap();
            found.insert(
                if stem == "mod" { module.into() } else { inner },
                paths_in(&text),
            );
        }
    }
}

fn paths_in(text: &str) -> Vec<Module> {
    let code = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .lines();
    let code: String = code
        .map(|line| line.split("//").next().unwrap().to_owned() + " ")
        .collect();
    let code = code
        .replace("::", " § ")
        .replace('{', " { ")
        .replace('}', " } ");
    let words = code.split(|c: char| !c.is_alphanumeric() && !"_§{}".contains(c));
    let (mut paths, mut current, mut groups, mut continues) =
        (Vec::new(), Module::new(), Vec::new(), false);
    for word in words.filter(|word| !word.is_empty()) {
        match word {
            "§" => {}
            "{" => groups.push(if continues {
                std::mem::take(&mut current)
            } else {
                Module::new()
            }),
            "}" => _ = groups.pop(),
            _ => {
                if !continues {
                    paths.push(std::mem::replace(
                        &mut current,
                        groups.last().cloned().unwrap_or_default(),
                    ));
                }
                current.push(word.into());
            }
        }
        continues = word == "§";
    }
    paths.push(current);
    paths.retain(|path| path.len() > 1);
    paths
}

fn modules() -> BTreeMap<Module, Vec<Module>> {
    let mut found = BTreeMap::new();
    paths_by_module(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &[],
        &mut found,
    );
    assert!(found.len() > 100);
    found
}

/// The module that defines what `path` names inside `from`, following re-exports.
fn home(modules: &BTreeMap<Module, Vec<Module>>, from: &Module, path: &[String]) -> Option<Module> {
    let mut at = from.clone();
    for (index, segment) in path.iter().enumerate() {
        let inner = [&at[..], std::slice::from_ref(segment)].concat();
        match segment.as_str() {
            "crate" => at.clear(),
            "super" => _ = at.pop(),
            "self" => {}
            _ if modules.contains_key(&inner) => at = inner,
            _ if index == 0 => return None,
            _ => {
                let is_child =
                    |path: &Module| modules.contains_key(&[&at[..], &path[..1]].concat());
                let export = modules
                    .get(&at)?
                    .iter()
                    .find(|path| path.last() == Some(segment) && is_child(path));
                return export.map_or(Some(at.clone()), |export| home(modules, &at, export));
            }
        }
    }
    Some(at)
}

fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let modules = modules();
    let homes = |(module, paths): (&Module, &Vec<Module>)| {
        let homes = paths.iter().filter_map(|path| home(&modules, module, path));
        (
            module.clone(),
            homes
                .filter(|home| home != module && !home.is_empty())
                .collect(),
        )
    };
    modules.iter().map(homes).collect()
}

#[test]
fn a_folder_imports_only_those_below_it() {
    let rank = |module: &Module| {
        FOLDERS
            .iter()
            .position(|folder| *folder == module[0])
            .unwrap()
    };
    for (module, imported) in imports() {
        for other in imported {
            assert!(
                rank(&other) >= rank(&module),
                "{module:?} imports {other:?}"
            );
        }
    }
}

#[test]
fn the_front_ends_are_reached_only_through_their_table() {
    let is_front_end = |module: &Module| module[0] == "script" || module[0] == "glsl";
    let users: BTreeSet<String> = imports()
        .into_iter()
        .filter(|(_, imported)| imported.iter().any(is_front_end))
        .map(|(module, _)| module[0].clone())
        .collect();
    assert_eq!(Vec::from_iter(users), ["glsl", "language", "script"]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = imports();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > 300);
    let next = |left: &BTreeMap<Module, BTreeSet<Module>>, module: &Module| {
        left[module]
            .iter()
            .find(|other| left.contains_key(*other))
            .cloned()
    };
    while let Some(leaf) = left
        .keys()
        .find(|module| next(&left, module).is_none())
        .cloned()
    {
        left.remove(&leaf);
    }
    // Every module that is left imports another that is, so following them leads round a circle.
    let walk = std::iter::successors(left.keys().next().cloned(), |module| next(&left, module));
    let circle: BTreeSet<Module> = walk.skip(left.len()).take(left.len()).collect();
    assert!(circle.is_empty(), "these do: {circle:?}");
}

#[test]
fn each_outside_crate_is_known_to_its_own_folder() {
    let modules = modules();
    for (folders, crates) in CRATES {
        for name in *crates {
            let users = modules
                .iter()
                .filter(|(_, paths)| paths.iter().any(|path| path[0] == *name));
            let users: BTreeSet<&str> = users.map(|(module, _)| module[0].as_str()).collect();
            assert_eq!(users, folders.iter().copied().collect(), "{name}");
        }
    }
}

#[test]
fn every_file_and_folder_that_the_page_names_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let quoted = page.split('`').skip(1).step_by(2);
    let paths: Vec<&str> = quoted
        .filter(|text| text.contains('/') && !text.contains(' '))
        .collect();
    assert!(paths.len() > 40);
    for path in paths {
        assert!(
            root.join(path).exists() || root.join("src").join(path).exists(),
            "{path}"
        );
    }
}
