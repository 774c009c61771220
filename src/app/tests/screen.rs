//! What the screen shows: nothing on it overprints, hides or contradicts something else.

use ratatui::style::{Color, Modifier};

use super::Harness;
use crate::app::output::meter::Throughput;
use crate::picture::Rgb;
use crate::term::{ColorMode, Protocol};
use crate::text::Columns;
use crate::ui::{Buffer, Rect};

const SMALL: (u16, u16) = (80, 24);
const PLOT_ALONE: &str = "plot_range(0, 4); plot(\"f\", fbm(x));";
const WITH_PICTURE: &str = "plot_range(0, 4); fbm()";

struct Screen(Buffer);

impl Screen {
    fn of(script: &str, keys: &str, size: (u16, u16)) -> Self {
        Self::in_colors((ColorMode::True, None), script, keys, size)
    }

    fn in_colors(
        (mode, protocol): (ColorMode, Option<Protocol>),
        script: &str,
        keys: &str,
        (width, height): (u16, u16),
    ) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut harness = Harness::new(script, folder.path());
        harness.app.state.area = Rect::new(0, 0, width, height);
        harness.settle();
        harness.type_keys(keys);
        harness.settle();
        if keys.contains('!') {
            harness.until(|app| app.state.error().is_some());
        }
        Self(
            harness
                .app
                .draw(Throughput::default(), mode, protocol)
                .cells,
        )
    }

    fn rows(&self) -> Vec<String> {
        let row = |row: Rect| row.positions().map(|at| self.0[at].symbol()).collect();
        let rows = self.0.area.rows().map(row);
        rows.map(|row: String| row.replace('\u{a0}', " ")).collect()
    }

    fn text(&self) -> String {
        self.rows().join("\n")
    }

    #[track_caller]
    fn assert_shows(&self, words: &str) {
        assert!(
            self.text().contains(words),
            "no `{words}` in:\n{}",
            self.text()
        );
    }

    /// Returns the colours of the cells with such a symbol, from the top, without repeats in a row.
    fn colors_of(&self, is_wanted: impl Fn(char) -> bool) -> Vec<Rgb> {
        let mut colors = Vec::new();
        for cell in &self.0.content {
            if let (true, Color::Rgb(r, g, b)) = (cell.symbol().contains(&is_wanted), cell.fg) {
                colors.push([r, g, b]);
            }
        }
        colors.dedup();
        colors
    }
}

fn is_dots(symbol: char) -> bool {
    ('⠁'..='⣿').contains(&symbol)
}

fn name_of(color: Rgb) -> &'static str {
    let [red, green, blue] = color.map(f64::from);
    match () {
        () if red > 1.5 * green.max(blue) => "red",
        () if green > 1.5 * red.max(blue) => "green",
        () if blue > 1.5 * red.max(green) => "blue",
        () if red == green && green == blue => "grey",
        () => "other",
    }
}

#[test]
fn the_channels_of_a_colour_and_their_legend_are_red_green_blue_and_grey() {
    for (script, keys) in [
        ("c", ""),
        ("0.5", "v"),
        ("plot(\"c\", c);", ""),
        (
            "for (name, i) in [\"R\", \"c.g\", \"sky blue\", \"a\"] { plot(name, 0.9 - i / 4); }",
            "",
        ),
        (
            "plot(\"p\", c.x); plot(\"q\", c.y); plot(\"s\", c.z); plot(\"t\", c.w); c",
            "",
        ),
    ] {
        let script = format!("let c = vec4(0.9, 0.65, 0.4, 0.15) + x / 1e4; {script}");
        let screen = Screen::of(&script, keys, (160, 45));
        for colors in [screen.colors_of(is_dots), screen.colors_of(|c| c == '●')] {
            let names = Vec::from_iter(colors.into_iter().map(name_of));
            assert_eq!(names, ["red", "green", "blue", "grey"], "{script}");
        }
    }
}

#[test]
fn the_spectrum_of_the_green_channel_is_green() {
    let screen = Screen::of("vec3(x, sin(9 * x), y)", "C", SMALL);
    screen.assert_shows("spectrum of green");
    assert_eq!(name_of(screen.colors_of(is_dots)[0]), "green");
}

#[test]
fn every_curve_is_within_the_axis_and_has_a_colour_of_its_own() {
    for (script, count) in [
        ("for i in 0..12 { plot(`${i}`, i); }", 12),
        (
            "plot(\"a\", 1); plot(\"blue\", 2); plot(\"b\", 3); plot(\"green\", 4);",
            4,
        ),
        ("plot(\"a\", vec3(1, 2, 3)); plot(\"b\", vec3(4, 5, 6));", 6),
    ] {
        let mut colors = Screen::of(script, "", (160, 45)).colors_of(is_dots);
        colors.sort_unstable();
        colors.dedup();
        assert_eq!(colors.len(), count, "{script}");
    }
}

#[test]
fn a_curve_does_not_hide_an_equal_one() {
    let colors = Screen::of("vec3(0.5)", "", SMALL).colors_of(is_dots);
    for name in ["red", "green", "blue"] {
        assert!(colors.iter().any(|&color| name_of(color) == name));
    }
}

#[test]
fn without_colours_a_number_joins_each_curve_to_its_name() {
    for protocol in [None, Some(Protocol::Sixel)] {
        let screen = Screen::in_colors(
            (ColorMode::Mono, protocol),
            "plot(\"up\", 1); plot(\"down\", 0);",
            "",
            SMALL,
        );
        screen.assert_shows("1: up  2: down");
        let curves = screen
            .rows()
            .into_iter()
            .filter(|row| row.contains(is_dots));
        let marks = curves.map(|row| {
            row.split(is_dots)
                .find(|it| it.len() == 1)
                .map(String::from)
        });
        assert_eq!(Vec::from_iter(marks.flatten()), ["1", "2"]);
    }
}

#[test]
fn labels_on_the_left_end_before_the_curves_begin() {
    for (script, keys, size) in [
        (PLOT_ALONE, "c", SMALL),
        (WITH_PICTURE, "c", (50, 24)),
        (WITH_PICTURE, "", (50, 24)),
    ] {
        let rows = Screen::of(script, keys, size).rows();
        let axis = rows[22].chars().position(|c| c != ' ').unwrap();
        for row in rows.iter().filter(|row| row.contains(is_dots)) {
            let cells = Vec::from_iter(row.chars().take(50));
            let label_end = cells.iter().rposition(char::is_ascii_digit);
            assert!(label_end < Some(axis - 1), "{}", rows.join("\n"));
        }
    }
}

#[test]
fn the_y_axis_gives_its_numbers_whole_at_any_size() {
    for (low, high) in [
        (-250_000.0, 0.0),
        (1.2e6, 1.4e6),
        (1e-9, 3e-9),
        (1000.01, 1000.02),
        (0.0, 12.5),
    ] {
        let script = format!("plot_range(0, 1, {low:?}, {high:?}); plot(\"f\", x);");
        let rows = Screen::of(&script, "", SMALL).rows();
        let labels = rows.iter().filter_map(|row| row.split_once('┤'));
        let numbers = Vec::from_iter(labels.map(|(label, _)| label.trim().parse::<f64>()));
        assert_eq!(numbers, [Ok(high), Ok(low)], "{}", rows.join("\n"));
    }
}

#[test]
fn long_labels_on_the_x_axis_do_not_run_into_each_other() {
    let rows = Screen::of("plot_range(100000, 100000.012); plot(\"f\", x);", "", SMALL).rows();
    let axis = String::from_iter(rows[22].chars().take(52));
    for label in axis.split([' ', '─']).filter(|label| !label.is_empty()) {
        assert!(
            label
                .parse()
                .is_ok_and(|x: f64| (1e5..1e5 + 0.013).contains(&x)),
            "{axis}"
        );
    }
}

#[test]
fn no_message_covers_the_x_axis() {
    let warning = "let t = 0; while x > 1 { t += 1; } plot(\"t\", t + fbm(x)); plot_range(0, 4); t";
    for (script, keys, size, message) in [
        (WITH_PICTURE, "z", SMALL, "z does nothing"),
        (PLOT_ALONE, "z", SMALL, "z does nothing"),
        (PLOT_ALONE, "cz", (40, 12), "z does nothing"),
        (PLOT_ALONE, "e)!", SMALL, "error"),
        (warning, "z", SMALL, "warning"),
    ] {
        let screen = Screen::of(script, keys, size);
        screen.assert_shows(message);
        screen.assert_shows(" 0 ─");
    }
}

#[test]
fn every_plot_shows_all_its_hints() {
    for script in [PLOT_ALONE, "vec3(fbm(), ridge(), 0)"] {
        for size in [SMALL, (40, 20), (60, 18), (160, 45)] {
            for (keys, hints) in [
                ("N", ["c octaves", "C spectrum"]),
                ("c", ["c back", "C spectrum"]),
                ("C", ["c octaves", "C back"]),
            ] {
                let screen = Screen::of(script, keys, size);
                hints.iter().for_each(|hint| screen.assert_shows(hint));
            }
        }
    }
}

#[test]
fn small_windows_still_name_a_key() {
    for (keys, size, hint) in [
        ("", (20, 8), "? help"),
        ("b", (80, 8), "Enter open"),
        ("e", (80, 7), "Esc back"),
        ("?", (30, 8), "octaves down, up"),
    ] {
        Screen::of("0.5", keys, size).assert_shows(hint);
    }
}

#[test]
fn the_legend_names_every_curve_or_counts_the_rest() {
    let script = |count| {
        format!("for i in 0..{count} {{ plot(`a rather long name 雲 #${{i}}`, x + i); }} x")
    };
    for count in [4, 32] {
        let screen = Screen::of(&script(count), "", SMALL);
        let named = screen.text().matches('#').count();
        if named < count {
            screen.assert_shows(&format!("+{} more", count - named));
        }
        assert!(named >= 4, "{}", screen.text());
    }
}

#[test]
fn the_log_shows_all_of_a_long_line() {
    let script = "let s = \"\"; for i in 0..60 { s += \"word \"; } print(s + \"end\"); x";
    Screen::of(script, "m", (40, 24)).assert_shows("end");
}

#[test]
fn a_dialog_leaves_no_half_of_a_wide_glyph_over_its_border() {
    for indent in ["", " "] {
        let script = format!("print(1); plot(\"{indent}{}\", x);", "雲".repeat(400));
        let cells = Screen::of(&script, "m", (40, 4)).0;
        let corner = cells.content.iter().position(|cell| cell.symbol() == "╭");
        assert_eq!(cells.content[corner.unwrap() - 1].symbol().columns(), 1);
    }
}

#[test]
fn a_variables_caption_gives_its_values_however_small() {
    for (value, caption) in [
        ("step(1, x) * 3e-7", "f: 0 to 3.00e-7"),
        ("sqrt(-1 - x)", "f: no finite value"),
    ] {
        Screen::of(&format!("let f = {value}; x"), "v", SMALL).assert_shows(caption);
    }
}

#[test]
fn an_error_with_little_room_keeps_its_hint() {
    Screen::of("1 + tiem", "", (50, 9)).assert_shows("did you mean `time`?");
}

#[test]
fn the_cursor_shows_on_an_error() {
    let cells = Screen::of("tiem", "e", SMALL).0.content;
    let mut reversed = cells
        .iter()
        .filter(|cell| cell.modifier.contains(Modifier::REVERSED));
    let cursor = reversed.next().unwrap();
    // Reverse video paints the cell in its foreground colour.
    assert!(cursor.symbol() == "t" && cursor.fg != cells[79].bg);
}

#[test]
fn with_an_error_the_small_editor_keeps_its_text_the_parameters_and_the_plot() {
    let script = format!("fbm(pos * param(\"size\", 3.0)){}", "\n".repeat(30));
    let screen = Screen::of(&script, "e!", SMALL);
    for words in ["─ error", "size 3.0", "lacunarity 2.00", " 16 ", "Esc back"] {
        screen.assert_shows(words);
    }
    assert!(screen.text().contains(is_dots));
}

#[test]
fn an_error_with_an_excerpt_and_a_hint_leaves_the_plot_at_the_picture() {
    let screen = Screen::of(WITH_PICTURE, "e!tiem+\x1b", SMALL);
    screen.assert_shows("^");
    screen.assert_shows("did you mean `time`?");
    let curves = screen.rows().into_iter().filter(|it| it.contains(is_dots));
    assert_eq!(curves.count(), 2, "{}", screen.text());
}

#[test]
fn only_a_scene_that_has_run_is_said_to_have_no_parameters() {
    Screen::of("x", "", SMALL).assert_shows("add a param");
    let text = Screen::of("param(\"size\", 3.0) * tiem", "", SMALL).text();
    assert!(!text.contains("add a param"), "{text}");
}

#[test]
fn a_warning_that_is_cut_short_ends_with_a_whole_word() {
    let script = "let t = 0; while x > 1 { t += 1; } t";
    let whole = Screen::of(script, "m", (160, 45)).text();
    let mut cuts = 0;
    for width in 30..50 {
        let text = Screen::of(script, "", (width, 24)).text();
        let Some((before, _)) = text.split_once("…") else {
            continue;
        };
        let word = before.rsplit(' ').next().unwrap();
        assert!(whole.split_whitespace().any(|it| it == word), "{text}");
        cuts += 1;
    }
    assert!(cuts > 10);
}

#[test]
fn the_help_has_two_columns_on_a_small_screen() {
    let rows = Screen::of("x", "?", SMALL).rows();
    let title = rows[0]
        .chars()
        .skip_while(|&c| c != '╭')
        .take_while(|&c| c != '╮');
    assert!(title.count() > 70, "{}", rows.join("\n"));
}
