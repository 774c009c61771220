//! Reading and writing the parts of vectors and matrices: `v.x`, `v.zyx`, `v[0]` and `m[0]`.

use std::any::TypeId;

use rhai::{Dynamic, Engine, EvalAltResult, Position};

use crate::field::{Matrix, Vector};
use crate::script::state::SharedState;
use crate::script::value::{Unsigned, from_vector, kind_of, to_bits, to_vector};

type Result<T> = std::result::Result<T, Box<EvalAltResult>>;

pub fn register(engine: &mut Engine, state: &SharedState) {
    for (axis, name) in ["x", "y", "z", "w"].into_iter().enumerate() {
        engine.register_get(name, move |vector: &mut Vector| get(vector, &[axis], name));
        engine.register_set(name, move |vector: &mut Vector, new: Dynamic| {
            set(vector, &[axis], name, &new)
        });
    }
    // Rhai tries an unknown property as an index, which saves registering 680 swizzles.
    engine
        .register_indexer_get(|vector: &mut Vector, name: &str| get(vector, &swizzle(name)?, name));
    engine.register_indexer_set(|vector: &mut Vector, name: &str, new: Dynamic| {
        set(vector, &swizzle(name)?, name, &new)
    });
    let state = state.clone();
    engine.register_indexer_get(move |vector: &mut Vector, index: i64| {
        // Unrolled, the index would pick one of a counter's bits.
        if vector.len() == 1 && vector[0].may_be_counter() {
            state.borrow().builder.needs_constants();
        }
        get(vector, &axis(index), &index.to_string())
    });
    engine.register_indexer_set(|vector: &mut Vector, index: i64, new: Dynamic| {
        set(vector, &axis(index), &index.to_string(), &new)
    });
    engine.register_indexer_get(|matrix: &mut Matrix, index: i64| {
        check_column(matrix, index).map(|index| matrix.column(index))
    });
    engine.register_indexer_set(set_column);
    register_for_numbers(engine);
    register_for_unsigned(engine);
}

fn register_for_unsigned(engine: &mut Engine) {
    let get = |Unsigned(bits): &Unsigned, axes: &[usize], name: &str| -> Result<Unsigned> {
        check_axes(bits, axes, name)?;
        Ok(Unsigned(Vector::from_fn(axes.len(), |index| {
            bits[axes[index]]
        })))
    };
    engine.register_indexer_get(move |whole: &mut Unsigned, name: &str| {
        get(whole, &swizzle(name)?, name)
    });
    engine.register_indexer_get(move |whole: &mut Unsigned, index: i64| {
        get(whole, &axis(index), &index.to_string())
    });
    engine.register_indexer_set(|whole: &mut Unsigned, name: &str, new: Dynamic| {
        set_with(to_bits, &mut whole.0, &swizzle(name)?, name, &new)
    });
    engine.register_indexer_set(|whole: &mut Unsigned, index: i64, new: Dynamic| {
        set_with(
            to_bits,
            &mut whole.0,
            &axis(index),
            &index.to_string(),
            &new,
        )
    });
}

/// A loop's result may be a number or a field, so a number has a field's one component too.
/// Rhai keeps the indexing of integers for their bits.
fn register_for_numbers(engine: &mut Engine) {
    let [int, float, any] = [
        TypeId::of::<i64>(),
        TypeId::of::<f64>(),
        TypeId::of::<Dynamic>(),
    ];
    let repeats = ["x", "r", "s"].map(|letter| [1, 2, 3, 4].map(|len| letter.repeat(len)));
    for name in repeats.as_flattened() {
        let len = name.len();
        for kind in [int, float] {
            let name = name.clone();
            // Unlike `register_set`, a raw function may replace the number with a field.
            engine.register_raw_fn(format!("set${name}"), [kind, any], move |_, args| {
                *args[0] = with_component(args[0], &vec![0; len], &name, args[1])?;
                Ok(())
            });
        }
        engine.register_get(name, move |whole: &mut i64| match len {
            1 => Dynamic::from_int(*whole),
            _ => Dynamic::from(Vector::from_fn(len, |_| (*whole as f64).into())),
        });
    }
    engine.register_indexer_get(|number: &mut f64, name: &str| {
        get(&(*number).into(), &swizzle(name)?, name)
    });
    engine.register_indexer_get(|number: &mut f64, index: i64| {
        get(&(*number).into(), &axis(index), &index.to_string())
    });
    engine.register_raw_fn("index$set$", [float, int, any], |_, args| {
        let index = args[1].as_int().expect("Rhai has checked the type");
        *args[0] = with_component(args[0], &axis(index), &index.to_string(), args[2])?;
        Ok(())
    });
}

fn with_component(number: &Dynamic, axes: &[usize], name: &str, new: &Dynamic) -> Result<Dynamic> {
    let mut vector = to_vector(number).expect("Rhai has checked the type");
    set(&mut vector, axes, name, new)?;
    Ok(from_vector(vector, new.is_int()))
}

fn axis(index: i64) -> [usize; 1] {
    [usize::try_from(index).unwrap_or(usize::MAX)]
}

fn swizzle(name: &str) -> Result<Vec<usize>> {
    let axes: Option<Vec<usize>> = ["xyzw", "rgba", "stpq"]
        .into_iter()
        .find_map(|letters| name.chars().map(|letter| letters.find(letter)).collect());
    // This kind of error makes Rhai report the name as an unknown property.
    let unknown = || EvalAltResult::ErrorIndexingType("field [string]".into(), Position::NONE);
    Ok(axes
        .filter(|axes| (1..=4).contains(&axes.len()))
        .ok_or_else(unknown)?)
}

fn get(vector: &Vector, axes: &[usize], name: &str) -> Result<Dynamic> {
    check_axes(vector, axes, name)?;
    let parts = Vector::from_fn(axes.len(), |index| vector[axes[index]]);
    Ok(from_vector(parts.made_from([*vector]), false))
}

fn set(vector: &mut Vector, axes: &[usize], name: &str, new: &Dynamic) -> Result<()> {
    set_with(to_vector, vector, axes, name, new)
}

fn set_with(
    convert: fn(&Dynamic) -> Option<Vector>,
    vector: &mut Vector,
    axes: &[usize],
    name: &str,
    new: &Dynamic,
) -> Result<()> {
    check_axes(vector, axes, name)?;
    let Some(parts) = convert(new).filter(|parts| [1, axes.len()].contains(&parts.len())) else {
        let kind = kind_of(new);
        bail!("`{name}` cannot be set to: {kind}");
    };
    for (index, &axis) in axes.iter().enumerate() {
        vector[axis] = parts.part(index);
    }
    Ok(())
}

fn check_axes(vector: &Vector, axes: &[usize], name: &str) -> Result<()> {
    if axes.iter().any(|&axis| axis >= vector.len()) {
        let kind = kind_of(&Dynamic::from(*vector));
        bail!("a {kind} has no component `{name}`");
    }
    Ok(())
}

fn set_column(matrix: &mut Matrix, index: i64, new: Vector) -> Result<()> {
    let (index, size) = (check_column(matrix, index)?, matrix.size());
    if new.len() != size {
        bail!("a column of this matrix has {size} components");
    }
    *matrix = Matrix::from_columns(size, |at| if at == index { new } else { matrix.column(at) });
    Ok(())
}

fn check_column(matrix: &Matrix, index: i64) -> Result<usize> {
    match usize::try_from(index) {
        Ok(index) if index < matrix.size() => Ok(index),
        _ => bail!("this matrix has no column {index}"),
    }
}
