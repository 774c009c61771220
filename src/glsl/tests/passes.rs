//! Shaders with several passes, in each of their forms and on every engine.

use serde_json::{Value, json};

use super::run_files;
use crate::document::{Origin, Source};
use crate::engine::conformance::on_every_engine;
use crate::engine::{Cpu, Engine, EngineChoice, EngineKind, PictureState, Simulation, Still};
use crate::language;
use crate::picture::{Planes, Size};
use crate::scene::{Diagnostic, Scene, Settings};
use crate::system::Cancel;

const SIZE: Size = Size::new(4, 2);

fn main_image(body: &str) -> String {
    format!(
        "#define AT(c) texelFetch(c, ivec2(p), 0)\nvoid mainImage(out vec4 o, vec2 p) {{ {body} }}"
    )
}

/// A tab in the API's spelling, whose channels read these buffers.
fn tab(kind: &str, id: u32, body: &str, reads: &[u32]) -> Value {
    let input = |(channel, id)| json!({ "channel": channel, "ctype": "buffer", "id": id });
    let inputs: Vec<Value> = reads.iter().enumerate().map(input).collect();
    json!({ "type": kind, "code": main_image(body), "inputs": inputs, "outputs": [{ "id": id }] })
}

fn open_json(text: &str, settings: &Settings) -> Result<Scene, Diagnostic> {
    let (origin, text) = (Origin::File("a.json".into()), text.into());
    language::run(&Source { origin, text }, settings, &Cancel::default()).scene
}

fn json_of(tabs: &[Value]) -> String {
    json!({ "Shader": { "renderpass": tabs } }).to_string()
}

#[track_caller]
fn of_tabs(tabs: &[Value]) -> Scene {
    open_json(&json_of(tabs), &Settings::default()).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn of_files(files: &[(&str, &str)]) -> Scene {
    let outcome = run_files(files, |_| Settings::default());
    outcome.scene.unwrap_or_else(|error| panic!("{error}"))
}

/// Checks the upper left pixel of a frame.
#[track_caller]
fn assert_draws(scene: &Scene, frame: u8, expected: &[f32]) {
    on_every_engine(|name, engine| {
        let (mut simulation, mut planes) = (Simulation::default(), Planes::default());
        let mut still = Still::new(scene.picture.clone().unwrap(), SIZE, 0.0);
        simulation
            .prepare_frame(&mut still, &scene.buffers, (engine, EngineKind::Cpu))
            .unwrap();
        let kind = engine.select_when_ready(&still.whole()).unwrap();
        still.inputs.time = f64::from(frame) / 60.0;
        simulation
            .prepare_frame(&mut still, &scene.buffers, (engine, kind))
            .unwrap();
        engine.draw(kind, &still.whole(), &mut planes).unwrap();
        let found: Vec<f32> = planes.planes.iter().map(|plane| plane[0]).collect();
        assert_eq!(found, expected, "on {name}");
    });
}

/// A counts the frames, and B notes what it sees of A.
const COUNT: &str = "o = AT(iChannel0) + 1.0;";
const COPY: &str = "o = AT(iChannel0);";
const SHOW: &str = "o = vec4(AT(iChannel0).a, AT(iChannel1).a, iFrame, 0);";

#[test]
fn a_buffer_sees_this_frame_of_those_listed_before_it_and_the_last_frame_of_the_others() {
    let (a, b) = (
        tab("buffer", 257, COUNT, &[257]),
        tab("buffer", 258, COPY, &[257]),
    );
    let image = tab("image", 37, SHOW, &[257, 258]);
    let (forwards, backwards) = (
        of_tabs(&[image.clone(), a.clone(), b.clone()]),
        of_tabs(&[b, image, a]),
    );
    assert_draws(&forwards, 0, &[1.0, 1.0, 0.0]);
    assert_draws(&forwards, 7, &[8.0, 8.0, 7.0]);
    assert_draws(&backwards, 0, &[1.0, 0.0, 0.0]);
    assert_draws(&backwards, 7, &[8.0, 7.0, 7.0]);
}

#[test]
fn an_export_and_a_list_open_as_the_apis_answer_does() {
    let tabs = [
        tab("image", 37, SHOW, &[257, 257]),
        tab("buffer", 257, COUNT, &[257]),
    ];
    let shader = json!({ "renderpass": tabs }).to_string();
    let exported = shader.replace("ctype", "type").replace("257", "\"4dXGR8\"");
    for (text, warnings) in [
        (exported.clone(), 0),
        (format!("[{exported}]"), 0),
        (format!("[{exported}, {{}}]"), 1),
    ] {
        let scene = open_json(&text, &Settings::default()).unwrap();
        assert_eq!(scene.warnings.len(), warnings);
        assert_draws(&scene, 2, &[3.0, 3.0, 2.0]);
    }
}

#[test]
fn text_files_run_after_those_that_they_read_unless_a_pragma_orders_them() {
    let a = format!("#iChannel0 \"self\"\n{}", main_image(COUNT));
    let b = format!("#iChannel0 \"file://a.frag\"\n{}", main_image(COPY));
    for (pragma, seen) in [
        ("", 4.0),
        ("#pragma passes \"lib/b.frag\" \"lib/a.frag\"", 3.0),
    ] {
        let channels = "#iChannel0 \"file://lib/b.frag\"\n#iChannel1 \"file://lib/a.frag\"";
        let main = format!("{pragma}\n{channels}\n{}", main_image(SHOW));
        let scene = of_files(&[("main.frag", &main), ("lib/a.frag", &a), ("lib/b.frag", &b)]);
        assert_draws(&scene, 3, &[seen, 4.0, 3.0]);
    }
}

#[test]
fn a_picture_that_reads_itself_is_drawn_once_a_frame_and_keeps_its_alpha() {
    let text = format!(
        "#iChannel0 \"self\"\n{}",
        main_image("o = AT(iChannel0).aaaa + 1.0;")
    );
    assert_draws(&of_files(&[("a.frag", &text)]), 4, &[5.0; 3]);
}

#[test]
fn glslviewers_buffers_run_by_their_numbers_and_then_its_double_buffers() {
    let text = "uniform sampler2D u_doubleBuffer0, u_buffer1, u_buffer0;
        #define AT(it) texture2D(it, vec2(0.125, 0.75)).x
        void main() {
        #ifdef BUFFER_0
            gl_FragColor = vec4(AT(u_doubleBuffer0));
        #elif defined( BUFFER_1 )
            gl_FragColor = vec4(10.0 * AT(u_buffer0));
        #elif defined(DOUBLE_BUFFER_0)
            gl_FragColor = vec4(AT(u_doubleBuffer0) + 1.0);
        #else
            gl_FragColor = vec4(AT(u_buffer1), AT(u_buffer0), AT(u_doubleBuffer0), 1);
        #endif
        }";
    assert_draws(&of_files(&[("a.frag", text)]), 3, &[30.0, 3.0, 4.0, 1.0]);
}

#[test]
fn a_buffer_keeps_what_is_discarded_and_every_bit_that_is_packed_into_it() {
    let body = "if (iFrame > 1) discard; o = vec4(iFrame, intBitsToFloat(5), 0, 0);";
    let show = "o = vec4(AT(iChannel0).x, floatBitsToInt(AT(iChannel0).y), 0, 0);";
    let scene = of_tabs(&[
        tab("buffer", 257, body, &[]),
        tab("image", 37, show, &[257]),
    ]);
    assert_draws(&scene, 5, &[1.0, 5.0, 0.0]);
}

#[test]
fn shadertoys_picture_keeps_what_is_discarded_too_if_it_has_buffers() {
    let image = tab(
        "image",
        37,
        "if (iFrame > 2) discard; o = vec4(AT(iChannel0).rgb, 0);",
        &[257],
    );
    assert_draws(
        &of_tabs(&[tab("buffer", 257, COUNT, &[257]), image]),
        5,
        &[3.0; 3],
    );
}

#[test]
fn a_buffer_has_mip_levels_only_where_its_sampler_asks_for_them() {
    let body = "o = vec4(textureLod(iChannel0, p / iResolution.xy, 9.0).x, textureLod(iChannel1, p / iResolution.xy, 9.0).x, 0, 0);";
    let mut image = tab("image", 37, body, &[257, 257]);
    image["inputs"][0]["sampler"] = json!({ "filter": "mipmap" });
    let scene = of_tabs(&[
        tab("buffer", 257, "o = vec4(p.x + float(iFrame));", &[]),
        image,
    ]);
    assert_draws(&scene, 3, &[5.0, 3.5, 0.0]);
}

#[test]
fn a_pass_that_remembers_nothing_is_drawn_only_for_the_frame_that_is_shown() {
    let frame = |id| tab("buffer", id, "o = vec4(iTime * 64.0);", &[]);
    let sum = tab(
        "buffer",
        258,
        "o = AT(iChannel0) + round(AT(iChannel1) * 60.0 / 64.0);",
        &[258, 257],
    );
    let copy = tab("buffer", 259, COPY, &[258]);
    let scene = of_tabs(&[
        frame(257),
        sum,
        copy,
        frame(260),
        tab("image", 37, SHOW, &[259, 260]),
    ]);
    let stateless: Vec<bool> = scene
        .buffers
        .iter()
        .map(|it| it.spec.is_stateless())
        .collect();
    assert_eq!(stateless, [false, false, true, true]);
    assert_draws(&scene, 15, &[120.0, 16.0, 15.0]);

    // Stepping to this time would take for ever. An edit shows at once, though no step is due.
    let (mut simulation, cpu) = (
        Simulation::default(),
        &mut Engine::start(EngineChoice::Cpu, Cpu::default()),
    );
    for factor in [1.0, 2.0] {
        let pass = tab(
            "buffer",
            257,
            &format!("o = vec4(iTime * {factor:?});"),
            &[],
        );
        let scene = of_tabs(&[pass, tab("image", 37, COPY, &[257])]);
        let mut still = Still::new(scene.picture.clone().unwrap(), SIZE, 1e9);
        simulation
            .prepare_frame(&mut still, &scene.buffers, (cpu, EngineKind::Cpu))
            .unwrap();
        assert_eq!(still.buffers[0].values.planes[0][0], factor * 1e9);
    }
}

#[test]
fn a_resize_stretches_a_buffer_unless_its_texels_are_variables() {
    let keep = "o = iFrame == 0 ? vec4(p.x * iResolution.x) : AT(iChannel0);";
    for (show, expected) in [
        (COPY, [2.0, 3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 14.0]),
        (
            "o = texelFetch(iChannel0, ivec2(1, 0), 0);",
            [2.0, 6.0, 10.0, 14.0, 36.0, 44.0, 52.0, 60.0],
        ),
    ] {
        let scene = of_tabs(&[
            tab("buffer", 257, keep, &[257]),
            tab("image", 37, show, &[257]),
        ]);
        let (mut simulation, cancel) = (Simulation::default(), Cancel::default());
        let mut engine = Engine::start(EngineChoice::Cpu, Cpu::default());
        for size in [SIZE, Size::new(8, 4)] {
            let state = PictureState {
                size,
                ..PictureState::default()
            };
            simulation
                .fit(&scene.buffers, state, &engine, &cancel)
                .unwrap();
            simulation
                .advance(0.1, (&mut engine, EngineKind::Cpu), &cancel, &cancel)
                .unwrap();
        }
        assert_eq!(simulation.buffers()[0].values.planes[0][24..], expected);
    }
}

#[test]
fn one_row_turns_a_number_in_every_pass_that_starts_it_alike() {
    let common = json!({ "type": "common", "code": "#define STEP 1.0" });
    let mut buffer = tab("buffer", 257, "o = vec4(STEP, OWN, 0, 0);", &[]);
    let mut image = tab(
        "image",
        37,
        "o = vec4(AT(iChannel0).x + STEP, AT(iChannel0).y, OWN, 0);",
        &[257],
    );
    for (tab, own) in [(&mut buffer, 2), (&mut image, 3)] {
        tab["code"] = format!("#define OWN {own}\n{}", tab["code"].as_str().unwrap()).into();
    }
    let settings = [("STEP", "5"), ("OWN", "7")].map(|(name, value)| (name.into(), value.into()));
    let scene = open_json(
        &json_of(&[image, common, buffer]),
        &settings.into_iter().collect(),
    )
    .unwrap();
    assert_eq!(scene.params.len(), 2);
    assert!(scene.params.iter().all(|param| param.written_at.is_none()));
    assert_draws(&scene, 0, &[10.0, 2.0, 7.0]);
}

#[test]
fn each_kind_of_input_that_is_missing_gets_one_warning() {
    let mut tabs = [
        tab("image", 37, SHOW, &[257, 0]),
        tab("buffer", 257, COPY, &[0]),
    ];
    tabs[0]["inputs"][1]["ctype"] = "keyboard".into();
    tabs[1]["inputs"][0]["ctype"] = "keyboard".into();
    let scene = of_tabs(&tabs);
    assert!(matches!(&scene.warnings[..], [only] if only.message.contains("no keyboard")));
    assert_draws(&scene, 0, &[1.0, 1.0, 0.0]);
}

#[test]
fn bad_json_and_bad_tabs_are_errors_that_say_where() {
    let image = tab("image", 37, COPY, &[257]);
    let with_code = |code: &str| json_of(&[json!({ "type": "image", "code": code })]);
    let buffers = [COPY, COUNT].map(|body| tab("buffer", 257, body, &[]));
    for (text, expected) in [
        (
            "{\n\"Shader\": [1,]}".into(),
            "a.json:2:14: this is not valid JSON: trailing comma",
        ),
        (String::new(), "this is not valid JSON"),
        ("[".repeat(100_000), "this is not valid JSON"),
        (
            "{ \"name\": \"a package\" }".into(),
            "not a shader from Shadertoy",
        ),
        (
            "{ \"Error\": \"Shader not found\" }".into(),
            "and no shader: Shader not found",
        ),
        (json_of(&buffers), "has no Image tab"),
        (
            json_of(&[&buffers[..], std::slice::from_ref(&image)].concat()),
            "two buffers with one id",
        ),
        (
            json_of(&[image, tab("buffer", 257, "o = nope;", &[])]),
            "a.json (Buffer A):2:42: unknown name `nope`",
        ),
        (
            with_code("#include \"scenes/ink.frag\""),
            "has no other files",
        ),
        (
            with_code("#iChannel0 \"scenes/valley.png\""),
            "has no other files",
        ),
    ] {
        let message = open_json(&text, &Settings::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_tab_that_is_listed_twice_counts_once() {
    let buffer = tab("buffer", 257, COUNT, &[257]);
    let scene = of_tabs(&[tab("image", 37, COPY, &[257]), buffer.clone(), buffer]);
    assert_draws(&scene, 1, &[2.0; 3]);
}

#[test]
fn a_script_that_was_saved_as_json_still_opens() {
    for text in ["0.5", "[x, y][0]", "let a = x; a"] {
        assert!(open_json(text, &Settings::default()).is_ok(), "{text}");
    }
}

#[test]
fn a_ninth_buffer_is_refused_and_so_is_importing_a_shader_with_passes() {
    let read = |number: usize| format!("#iChannel0 \"{}.frag\"\n{}", number + 1, main_image(COPY));
    let texts: Vec<(String, String)> = (0..10).map(|it| (format!("{it}.frag"), read(it))).collect();
    let mut files: Vec<(&str, &str)> = texts
        .iter()
        .map(|(name, text)| (&name[..], &text[..]))
        .collect();
    let error = run_files(&files, |_| Settings::default())
        .scene
        .unwrap_err();
    assert!(error.message.contains("limit of 8 buffers"), "{error}");
    files.insert(0, ("a.rhai", "import \"0.frag\" as it; it::picture"));
    let error = run_files(&files, |_| Settings::default())
        .scene
        .unwrap_err();
    assert!(error.message.contains("has several passes"), "{error}");
}

#[test]
fn each_shader_in_the_manual_has_a_buffer_and_no_warning() {
    let blocks: Vec<&str> = include_str!("../../../docs/passes.md")
        .split("```glsl\n")
        .skip(1)
        .collect();
    assert_eq!(blocks.len(), 2);
    for block in blocks {
        let scene = super::scene(block.split("```").next().unwrap());
        assert_eq!((scene.buffers.len(), scene.warnings), (1, Vec::new()));
    }
}
