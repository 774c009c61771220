//! Every way to sample a texture.

use std::sync::Arc;

use super::{assert_agree, over};
use crate::field::{Edge, Filter, Program, Sampling, TextureId, Vector, record};
use crate::picture::{Mipmap, Planes, Size};

fn noise(width: usize, height: usize) -> Arc<Mipmap> {
    let (mut random, size) = (fastrand::Rng::with_seed(1), Size::new(width, height));
    let planes = vec![(); 2]
        .into_iter()
        .map(|()| (0..size.area()).map(|_| random.f32()).collect());
    Arc::new(
        Planes {
            size,
            planes: planes.collect(),
        }
        .into(),
    )
}

/// Samples with each edge. `coordinates` makes them of the position.
fn program(
    image: &Arc<Mipmap>,
    filter: Filter,
    coordinates: impl Fn(Vector) -> Vector,
) -> Arc<Program> {
    let (outputs, graph) = record(|| {
        // An image that comes first moves the other in the GPU's memory.
        TextureId::of_image(&noise(3, 3)).unwrap();
        let texture = TextureId::of_image(image).unwrap();
        let read = |edge| {
            Sampling {
                texture,
                filter,
                edge,
            }
            .read(2, &coordinates(Vector::pos()))
            .nodes()
        };
        [Edge::Clamp, Edge::Wrap, Edge::Mirror].map(read).concat()
    });
    Arc::new(Program::new(&graph, &outputs))
}

#[test]
fn every_filter_edge_and_level_agrees_with_the_reference() {
    let scattered: Vec<f32> = (0..37).map(|index| 0.137 * index as f32 - 2.003).collect();
    // These are the centres of texels that lie side by side, which the CPU engine loads together.
    let in_order: Vec<f32> = (-3..44).map(|index| (index as f32 + 0.5) / 41.0).collect();
    for image in [noise(41, 13), noise(1, 5)] {
        for filter in [Filter::Linear, Filter::Nearest, Filter::Exact] {
            let scale = if filter == Filter::Exact { 41.0 } else { 1.0 };
            let flat = program(&image, filter, |at| at * scale);
            let levels = program(&image, filter, |at| {
                let at = at + 0.001;
                [at[0] * scale, at[1] * scale, 3.0 * at[0] + at[1]].into()
            });
            for (program, positions) in [
                (&flat, &scattered),
                (&flat, &in_order),
                (&levels, &scattered),
            ] {
                let label = format!("{filter:?} on {image:?}");
                assert_agree(&label, &over(positions, program.clone()), 1e-4);
            }
        }
    }
}

#[test]
fn wild_coordinates_and_levels_read_some_texel() {
    let wild = [
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
        3e38,
        -1e20,
        0.3,
        -0.0,
    ];
    for filter in [Filter::Linear, Filter::Nearest, Filter::Exact] {
        let program = program(&noise(5, 4), filter, |at| {
            [at[0], at[1], at[0] + at[1]].into()
        });
        super::compare(&over(&wild, program), |engine, found, _| {
            let is_texel =
                |it: &f32| (0.0..=1.0).contains(it) || it.is_nan() && filter == Filter::Linear;
            assert!(found.iter().all(is_texel), "{filter:?} on {engine}");
        });
    }
}
