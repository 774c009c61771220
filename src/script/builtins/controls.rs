//! `param`, `plot` and `plot_range`.

use rhai::Dynamic;

use super::call::{Call, CallResult};
use super::call::{Function, function};
use crate::picture::Range;
use crate::scene::{NumberRange, Param, ParamKind, ParamValue};
use crate::script::diagnostics::Problem;

use crate::script::value::{from_vector, to_array, to_number, to_text, to_vector};

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function("param", &["name, value", "name, value, min, max", "name, value, min, max, step", "name, true", "name, choice, [choices]"],
        "Adds a row to the panel and returns its current value.", r#"fbm(pos * param("size", 3.0, 1.0, 12.0))"#, param),
    function("plot", &["name, f"],
        "Draws `f` against `x` in the plot.", r#"plot("wave", sin(x * TAU))"#, plot),
    function("plot_range", &["x0, x1", "x0, x1, y0, y1"],
        "Fixes the plot's axes.", r#"plot_range(-4, 4, -1, 1); plot("wave", sin(x))"#, plot_range),
];

pub fn to_dynamic(param: &Param) -> Dynamic {
    match &param.value {
        ParamValue::Number(number) => from_vector(
            (*number).into(),
            matches!(
                param.kind,
                ParamKind::Number(NumberRange { whole: true, .. })
            ),
        ),
        ParamValue::Switch(on) => (*on).into(),
        ParamValue::Choice(choice) => choice.into(),
    }
}

fn param(call: &Call) -> CallResult {
    let name = call.read(0, to_text)?;
    if name.trim().is_empty() || name.contains('=') {
        return Err(Problem::new(
            "a parameter's name cannot be empty or hold `=`",
        ));
    }
    let (kind, start) = match &call.args[1..] {
        [switch] if switch.is_bool() => (
            ParamKind::Switch,
            ParamValue::Switch(switch.as_bool() == Ok(true)),
        ),
        [_, list] if list.is_array() => choice(call)?,
        [_] | [_, _, _] | [_, _, _, _] => number(call, &name)?,
        _ => return Err(call.wrong_arguments()),
    };
    if Param::built_in(&name).is_some() && !matches!(kind, ParamKind::Number(_)) {
        return Err(Problem::new(format!(
            "`{name}` is a built-in parameter, and must be a number"
        )));
    }
    let params = &mut call.state.borrow_mut().params;
    Ok(to_dynamic(&params.declare(Param::new(&name, kind, start))?))
}

fn choice(call: &Call) -> Result<(ParamKind, ParamValue), Problem> {
    let start = call.read(1, to_text)?;
    let mut choices: Vec<String> =
        call.read(2, |list| to_array(list)?.iter().map(to_text).collect())?;
    let mut seen = std::collections::HashSet::new();
    choices.retain(|choice| seen.insert(choice.clone()));
    if !choices.contains(&start) {
        return Err(Problem::unknown(
            "choice",
            &start,
            choices.iter().map(String::as_str),
        ));
    }
    Ok((ParamKind::Choice(choices), ParamValue::Choice(start)))
}

fn number(call: &Call, name: &str) -> Result<(ParamKind, ParamValue), Problem> {
    let numbers: Vec<f64> = (1..call.args.len())
        .map(|index| call.read(index, to_number))
        .collect::<Result<_, _>>()?;
    if !numbers.iter().all(|number| number.abs() <= 1e30) {
        return Err(Problem::new(format!(
            "the numbers of the parameter `{name}` must be finite, and within ±1e30"
        )));
    }
    let (start, whole) = (numbers[0], call.args[1..].iter().all(Dynamic::is_int));
    let dial = match (&numbers[1..], Param::built_in(name).map(|param| param.kind)) {
        ([], Some(ParamKind::Number(_))) if name == "octaves" && !whole => {
            NumberRange::between(1.0, 16.0, Some(0.25), false)
        }
        ([], Some(ParamKind::Number(dial))) => dial,
        ([min, max, ..], _) if max - min < 1e-30 => {
            return Err(Problem::new(format!(
                "the parameter `{name}` needs its min below its max"
            )));
        }
        ([_, _, step], _) if *step < 1e-30 => {
            return Err(Problem::new(format!(
                "the parameter `{name}` needs a step above 0"
            )));
        }
        ([min, max, step @ ..], _) => {
            NumberRange::between(*min, *max, step.first().copied(), whole || name == "seed")
        }
        _ => NumberRange::around(start, whole),
    };
    if dial.bounded && !(dial.min..=dial.max).contains(&start) {
        let problem = Problem::new(format!(
            "the parameter `{name}` starts at {start}, outside its range of {} to {}",
            dial.min, dial.max
        ));
        return Err(problem.hint("the order is param(name, value, min, max)"));
    }
    Ok((ParamKind::Number(dial), ParamValue::Number(start)))
}

fn plot(call: &Call) -> CallResult {
    if call.args.len() != 2 {
        return Err(call.wrong_arguments());
    }
    let mut state = call.state.borrow_mut();
    if state.flow.is_in_graph_loop() {
        return Err(Problem::new(
            "`plot` cannot stand in a loop that pixels leave at different times",
        )
        .hint("plot the result, after the loop"));
    }
    state
        .plots
        .add(call.read(0, to_text)?, call.read(1, to_vector)?)?;
    Ok(Dynamic::UNIT)
}

fn plot_range(call: &Call) -> CallResult {
    let range = |low: f64, high: f64| {
        let is_sound = low < high && low.abs().max(high.abs()) <= 1e30;
        is_sound.then_some(Range { low, high }).ok_or_else(|| {
            Problem::new(format!(
                "a plot's range must run upwards, not from {low} to {high}"
            ))
        })
    };
    let plots = &mut call.state.borrow_mut().plots;
    if let Ok([x0, x1]) = call.all(to_number) {
        plots.fix_ranges(range(x0, x1)?, None);
    } else {
        let [x0, x1, y0, y1] = call.all(to_number)?;
        plots.fix_ranges(range(x0, x1)?, Some(range(y0, y1)?));
    }
    Ok(Dynamic::UNIT)
}
