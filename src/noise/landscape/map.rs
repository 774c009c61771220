//! Terrain that is made of an image, and so covers only a part of the plane.

use crate::field::{
    Edge, Inputs, Node, NodeId, Op, Reference, Sampling, Scalar, TextureId, dependencies,
    depends_on_loop, program_of, rebuild,
};

/// The rectangle of the plane in which an image lies.
#[derive(Clone, Copy)]
pub struct Map {
    pub centre: [f64; 2],
    pub sides: [f64; 2],
}

impl Map {
    /// Finds where the first image in `field` lies, however it has been moved or scaled.
    pub fn of(field: Scalar) -> Option<Self> {
        let coordinates_of = |(_, node): &(NodeId, Node)| {
            image_sampling(node)?;
            let uv = [node.args()[0], node.args()[1]];
            (!depends_on_loop(&uv.map(Scalar::Field))).then_some(uv)
        };
        let uv = Scalar::varying_nodes(&[field])
            .iter()
            .find_map(coordinates_of)?;
        let program = program_of(&uv);
        let mut reference = Reference::new(&program, Inputs::at(0.0));
        let [origin, across, up] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|position| {
            let uv = reference.at(position);
            [uv[0], uv[1]].map(f64::from)
        });
        // The coordinates are taken to be an affine function of the position, which is inverted.
        let [[a, c], [b, d]] = [across, up].map(|it| [it[0] - origin[0], it[1] - origin[1]]);
        let (determinant, [u, v]) = (a * d - b * c, origin.map(|it| 0.5 - it));
        let centre = [d * u - b * v, a * v - c * u].map(|it| it / determinant);
        let sides = [d.hypot(b), a.hypot(c)].map(|it| it / determinant.abs());
        let is_sound = centre.iter().chain(&sides).all(|it| it.abs() < 1e6);
        is_sound.then_some(Self { centre, sides })
    }

    pub fn shorter_side(self) -> f64 {
        self.sides[0].min(self.sides[1])
    }
}

/// Clamped, an image's edges would run to the horizon as straight ridges.
pub fn mirror_clamped_images(field: Scalar) -> Scalar {
    // Rebuilding gives loops new identities, so a field without images is left as it is.
    if !field.as_field().is_some_and(|id| dependencies(id).images) {
        return field;
    }
    let mirrored = rebuild(field.into(), |visit| {
        let (mut sampling, channel) = image_sampling(visit.original)?;
        (sampling.edge == Edge::Clamp).then(|| {
            sampling.edge = Edge::Mirror;
            Scalar::recorded(Op::Sample(sampling, channel), &visit.copy.arguments())
        })
    });
    mirrored[0]
}

fn image_sampling(node: &Node) -> Option<(Sampling, u8)> {
    match node.op {
        Op::Sample(sampling, channel) if matches!(sampling.texture, TextureId::Image(_)) => {
            Some((sampling, channel))
        }
        _ => None,
    }
}
