//! The buffers that a script has declared, and what it has stored in them.

use std::sync::Arc;

use super::fault::{Fault, Spot};
use crate::field::{BufferId, Edge, Scalar, Vector, program_of, without_reads};
use crate::scene::{BufferPlan, BufferSpec};

pub const USUAL_RATE: f64 = 30.0;
/// What fades would end among the subnormal numbers, on which many processors are a hundred times slower.
const SMALLEST: f64 = 1e-30;

/// A buffer, and where it was declared.
pub type Planned = (Arc<BufferPlan>, Spot);

struct Declared {
    spec: BufferSpec,
    spot: Spot,
    start: Vector,
}

#[derive(Default)]
pub struct Buffers {
    /// The script's own, in the order of their ids.
    declared: Vec<Declared>,
    stored: Vec<(BufferId, Vector, Spot)>,
    /// Where `previous` was first called.
    previous: Option<Spot>,
}

fn size_of(field: Vector) -> &'static str {
    ["number", "vec2", "vec3", "vec4"][field.len() - 1]
}

fn line_of(spot: Spot) -> usize {
    spot.position.line().unwrap_or(1)
}

impl Buffers {
    pub fn next_id(&self) -> BufferId {
        BufferId(self.declared.len() as u8 + 1)
    }

    pub fn declare(
        &mut self,
        spec: BufferSpec,
        start: Vector,
        spot: Spot,
    ) -> Result<Vector, Fault> {
        let (id, name) = (spec.id, spec.name.as_deref().unwrap_or_default());
        if let Some(known) = self.find(name) {
            let fault = Fault::new(format!(
                "the buffer `{name}` is already declared, on line {}",
                line_of(known.spot)
            ));
            return Err(fault.hint("declare it once, in a top-level `let`, and read that variable"));
        }
        if id.0 > BufferId::LAST.0 {
            return Err(Fault::new(format!(
                "the script passed the limit of {} buffers",
                BufferId::LAST.0
            ))
            .hint("a buffer can hold a vec4"));
        }
        self.declared.push(Declared { spec, spot, start });
        Ok(id.read(start.len()))
    }

    pub fn store(&mut self, name: &str, next: Vector, spot: Spot) -> Result<(), Fault> {
        let Some(Declared { spec, start, .. }) = self.find(name) else {
            let known = self
                .declared
                .iter()
                .filter_map(|known| known.spec.name.as_deref());
            return Err(Fault::unknown("buffer", name, known).or_hint(&format!(
                "declare it first: `let now = buffer({name:?}, 0);`"
            )));
        };
        if let Some((.., first)) = self.stored.iter().find(|(id, ..)| *id == spec.id) {
            let fault = Fault::new(format!(
                "the buffer `{name}` is stored twice: here, and on line {}",
                line_of(*first)
            ));
            return Err(
                fault.hint("a step has one result: join the two, or raise the buffer's `rate`")
            );
        }
        if next.len() != start.len() {
            let fault = Fault::new(format!(
                "the buffer `{name}` holds a {}, and this stores a {}",
                size_of(*start),
                size_of(next)
            ));
            let zero = if next.len() == 1 {
                "0".into()
            } else {
                format!("{}(0)", size_of(next))
            };
            return Err(fault.hint(format!(
                "its start gives its size, as in `buffer({name:?}, {zero})`"
            )));
        }
        self.stored.push((spec.id, next, spot));
        Ok(())
    }

    pub fn previous(&mut self, spot: Spot) -> Vector {
        self.previous.get_or_insert(spot);
        BufferId::PREVIOUS.read(3)
    }

    /// `field` as it is before any step.
    pub fn at_start(&self, field: Vector) -> Vector {
        if self.declared.is_empty() && self.previous.is_none() {
            return field;
        }
        // A start reads only the buffers before its own.
        let mut starts = vec![Vector::from(0.0)];
        let of = |field: Vector, starts: &[Vector]| {
            without_reads(field, |id, channel| {
                starts
                    .get(usize::from(id.0))
                    .map_or(Scalar::ZERO, |start| start.part(channel))
            })
        };
        for declared in &self.declared {
            starts.push(of(declared.start, &starts));
        }
        of(field, &starts)
    }

    /// How many have been declared, and stored.
    pub fn progress(&self) -> (usize, usize) {
        (self.declared.len(), self.stored.len())
    }

    pub fn go_back(&mut self, (declared, stored): (usize, usize)) {
        self.declared.truncate(declared);
        self.stored.truncate(stored);
    }

    pub fn plans(&self, picture: Option<Vector>) -> Result<Vec<Planned>, (Spot, Fault)> {
        let program = |field: Vector| Arc::new(program_of(&field.nodes()));
        let plan = |spec: BufferSpec, start: Vector, step: Vector| {
            Arc::new(BufferPlan {
                spec,
                start: program(start),
                step: program(step.map(|value| value.abs().less(SMALLEST).select(0.0, value))),
            })
        };
        let mut plans = Vec::new();
        if let Some(spot) = self.previous {
            let picture = picture.ok_or_else(|| {
                (
                    spot,
                    Fault::new("`previous` is the picture, and this scene has only plots")
                        .hint("keep values in a `buffer`"),
                )
            })?;
            let spec = BufferSpec {
                id: BufferId::PREVIOUS,
                name: None,
                rows: None,
                rate: USUAL_RATE,
                edge: Edge::Clamp,
            };
            plans.push((
                plan(
                    spec,
                    [0.0; 3].into(),
                    Vector::from_fn(3, |channel| picture.part(channel)),
                ),
                spot,
            ));
        }
        for Declared { spec, spot, start } in &self.declared {
            let name = spec.name.as_deref().unwrap_or_default();
            let (_, step, _) = self
                .stored
                .iter()
                .find(|(id, ..)| *id == spec.id)
                .ok_or_else(|| {
                    (
                        *spot,
                        Fault::new(format!("the buffer `{name}` is never stored"))
                            .hint(format!("give its next values with `store({name:?}, …);`")),
                    )
                })?;
            plans.push((plan(spec.clone(), *start, *step), *spot));
        }
        Ok(plans)
    }

    fn find(&self, name: &str) -> Option<&Declared> {
        self.declared
            .iter()
            .find(|known| known.spec.name.as_deref() == Some(name))
    }
}
