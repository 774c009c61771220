//! `image`: where it lies, its options, and landscapes of it.

use tempfile::TempDir;

use super::{job, mean_and_deviation, on_cpu};
use crate::document::{Origin, Source};
use crate::images::tests::write_png;
use crate::language::run;
use crate::scene::{Diagnostic, Scene, Settings};
use crate::system::Cancel;

/// In fifths, `a.png` has 1 and 2 above 3 and 4.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_png(folder.path().join("a.png"), 2, 1, &[0.2, 0.4, 0.6, 0.8]);
    folder
}

fn run_in(folder: &TempDir, text: &str) -> Result<Scene, Diagnostic> {
    let (origin, text) = (Origin::File(folder.path().join("a.rhai")), text.into());
    run(
        &Source { origin, text },
        &Settings::default(),
        &Cancel::default(),
    )
    .scene
}

#[track_caller]
fn draw(folder: &TempDir, text: &str, size: (usize, usize)) -> Vec<f32> {
    let scene = run_in(folder, text).unwrap_or_else(|error| panic!("{error}"));
    on_cpu(&job(scene.picture.unwrap(), size, 2.0))
        .planes
        .concat()
}

#[test]
fn each_option_places_or_blends_the_pixels_as_the_manual_says() {
    let folder = folder();
    for (options, size, expected) in [
        ("", (4, 2), &[1.0, 2.0, 2.0, 2.0, 3.0, 4.0, 4.0, 4.0][..]),
        (
            "edge: \"wrap\"",
            (4, 2),
            &[1.0, 2.0, 1.0, 2.0, 3.0, 4.0, 3.0, 4.0],
        ),
        (
            "edge: \"mirror\"",
            (4, 2),
            &[1.0, 2.0, 2.0, 1.0, 3.0, 4.0, 4.0, 3.0],
        ),
        (
            "fit: \"stretch\"",
            (4, 2),
            &[1.0, 1.25, 1.75, 2.0, 3.0, 3.25, 3.75, 4.0],
        ),
        (
            "fit: \"stretch\", filter: \"nearest\"",
            (4, 2),
            &[1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0],
        ),
        ("fit: \"cover\"", (2, 1), &[2.0, 3.0]),
        ("fit: \"cover\"", (1, 2), &[1.5, 3.5]),
    ] {
        let found = draw(
            &folder,
            &format!("5 * image(\"a.png\", #{{ {options} }})"),
            size,
        );
        let is_near = |(a, b): (&f32, &f32)| (a - b).abs() < 1e-5;
        assert!(
            found.iter().zip(expected).all(is_near),
            "{options}: {found:?}"
        );
    }
}

#[test]
fn an_image_that_is_drawn_small_is_averaged_however_it_got_small() {
    let folder = folder();
    let checks: Vec<f32> = (0..201 * 201).map(|index| (index % 2) as f32).collect();
    write_png(folder.path().join("b.png"), 201, 1, &checks);
    let spread = |text: &str, side| mean_and_deviation(&draw(&folder, text, (side, side))).1;
    assert!(spread("image(\"b.png\")", 201) > 0.49);
    assert!(spread("image(\"b.png\", #{ filter: \"nearest\" })", 23) > 0.4);
    assert!(spread("image(\"b.png\")", 23) < 0.01);
    assert!(
        spread(
            "image(\"b.png\", #{ edge: \"wrap\" }).scale(9).spin(0.3)",
            201
        ) < 0.01
    );
}

#[test]
fn a_ramp_has_its_slope_at_every_size() {
    let folder = folder();
    let ramp: Vec<f32> = (0..64 * 32)
        .map(|index| (index % 64) as f32 / 64.0)
        .collect();
    write_png(folder.path().join("b.png"), 64, 1, &ramp);
    for height in [8, 32, 100] {
        let slopes = draw(
            &folder,
            "image(\"b.png\").gradient().x",
            (2 * height, height),
        );
        assert!((slopes[height] - 0.5).abs() < 2e-3, "{}", slopes[height]);
    }
}

#[test]
fn a_path_is_relative_to_the_module_that_has_it() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    write_png(folder.path().join("lib/a.png"), 1, 1, &[1.0]);
    std::fs::write(
        folder.path().join("lib/m.rhai"),
        "fn own() { image(\"a.png\") }",
    )
    .unwrap();
    let script = "import \"lib/m\" as m; m::own() + image(\"a.png\")";
    assert_eq!(draw(&folder, script, (1, 1)), [1.5]);
}

#[test]
fn each_misuse_names_its_cause() {
    let folder = folder();
    write_png(folder.path().join("rgb.png"), 1, 3, &[0.0; 3]);
    for number in 0..33 {
        write_png(folder.path().join(format!("{number}.png")), 1, 1, &[0.0]);
    }
    for (script, expected) in [
        (
            "image(\"b.png\")",
            "1:1: cannot read the image `b.png`: no such file",
        ),
        ("image(\".\")", "this is a folder, not an image"),
        ("image(\"/dev/zero\")", "this is not a regular file"),
        (
            "image(\"a.png\", #{ fit: \"covr\" })",
            "did you mean `cover`?",
        ),
        (
            "image(\"a.png\", #{ width: 2 })",
            "only a .r16 or .raw file",
        ),
        ("image(\"rgb.png\").landscape()", "pick a component"),
        (
            "for i in 0..33 { image(`${i}.png`); } x",
            "limit of 32 images",
        ),
    ] {
        let message = run_in(&folder, script).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_scripts_own_image_still_wins() {
    let script = "fn image(name) { 7 } let image = 1; image(\"a.png\") + image";
    assert_eq!(draw(&folder(), script, (1, 1)), [8.0]);
}

#[test]
fn a_landscape_is_fitted_to_its_map_wherever_that_lies_and_whatever_its_heights() {
    let folder = folder();
    let hills = super::draw("fbm(pos * 4)", (64, 64)).concat();
    write_png(folder.path().join("b.png"), 64, 1, &hills);
    let fly = |map: &str| draw(&folder, &format!("({map}).landscape()"), (32, 18));
    let gap = |a: &[f32], b: &[f32]| {
        a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f32>() / a.len() as f32
    };
    let plain = fly("image(\"b.png\")");
    assert_eq!(plain, fly("image(\"b.png\", #{ edge: \"mirror\" })"));
    assert_ne!(plain, fly("image(\"b.png\", #{ edge: \"clamp\" })"));
    assert!(gap(&plain, &fly("3000 * image(\"b.png\") - 400")) < 1e-3);
    // The details of the ground lie in the world, so they move when the map does.
    let moved = gap(
        &plain,
        &fly("image(\"b.png\").scale(0.2).scroll(vec2(30, -7))"),
    );
    assert!(
        moved < gap(&plain, &fly("1 - image(\"b.png\")")) / 3.0,
        "{moved}"
    );
}
