//! The buffers that a script has declared, and what it has stored in them.

use std::sync::Arc;

use crate::field::{BufferId, Edge, Filter, Scalar, Vector, program_of, without_reads};
use crate::scene::{BufferKind, BufferPlan, BufferSpec};
use crate::script::diagnostics::{Problem, Span};

/// A buffer takes this many steps a second unless the script says otherwise.
pub const DEFAULT_RATE: f64 = 30.0;
/// Smaller values are stored as zero. A fading value would otherwise become subnormal, and many
/// processors are a hundred times slower on those.
const FLUSH_BELOW: f64 = 1e-30;

const PREVIOUS: BufferSpec = BufferSpec {
    id: BufferId::PREVIOUS,
    name: None,
    kind: BufferKind::Field,
    rows: None,
    rate: DEFAULT_RATE,
    filter: Filter::Linear,
    edge: Edge::Clamp,
};

/// A buffer, with the span of its declaration.
pub type PlannedBuffer = (Arc<BufferPlan>, Span);

struct Declaration {
    spec: BufferSpec,
    start: Vector,
    span: Span,
}

struct Store {
    id: BufferId,
    next: Vector,
    span: Span,
}

#[derive(Default)]
pub struct Buffers {
    /// These are in the order of their ids.
    declared: Vec<Declaration>,
    stores: Vec<Store>,
    /// This is the first call of `previous`.
    previous: Option<Span>,
}

impl Declaration {
    fn name(&self) -> &str {
        self.spec.name.as_deref().unwrap_or_default()
    }
}

impl Buffers {
    pub fn next_id(&self) -> BufferId {
        BufferId(self.declared.len() as u8 + 1)
    }

    /// Returns the field that reads the new buffer.
    pub fn declare(
        &mut self,
        spec: BufferSpec,
        start: Vector,
        span: Span,
    ) -> Result<Vector, Problem> {
        let new = Declaration { spec, start, span };
        let (id, name, BufferId(limit)) = (new.spec.id, new.name(), BufferId::LAST);
        if let Some(known) = self.find(name) {
            let problem = problem!(
                "the buffer `{name}` is already declared, on line N",
                "declare it once, in a top-level `let`, and read that variable"
            );
            return Err(problem.citing(known.span));
        }
        if id.0 > limit {
            bail!(
                "the script passed the limit of {limit} buffers",
                "a buffer can hold a vec4"
            );
        }
        let field = new.spec.read(start.len());
        self.declared.push(new);
        Ok(field)
    }

    pub fn store(&mut self, name: &str, next: Vector, span: Span) -> Result<(), Problem> {
        let Some(buffer) = self.find(name) else {
            let known = self.declared.iter().map(Declaration::name);
            let hint = format!("declare it first: `let now = buffer({name:?}, 0);`");
            return Err(Problem::unknown("buffer", name, known).or_hint(hint));
        };
        let id = buffer.spec.id;
        if let Some(first) = self.store_to(id) {
            let problem = problem!(
                "the buffer `{name}` is stored twice: here, and on line N",
                "a step has one result: join the two, or raise the buffer's `rate`"
            );
            return Err(problem.citing(first.span));
        }
        if next.len() != buffer.start.len() {
            let [held, stored] = [buffer.start, next].map(|field| field.len() - 1);
            let zero = ["0", "vec2(0)", "vec3(0)", "vec4(0)"][stored];
            let [held, stored] = [held, stored].map(|at| ["number", "vec2", "vec3", "vec4"][at]);
            bail!(
                "the buffer `{name}` holds a {held}, and this stores a {stored}",
                "its start gives its size, as in `buffer({name:?}, {zero})`"
            );
        }
        self.stores.push(Store { id, next, span });
        Ok(())
    }

    /// Returns the field that reads the picture of the last step.
    pub fn previous(&mut self, span: Span) -> Vector {
        self.previous.get_or_insert(span);
        PREVIOUS.read(3)
    }

    /// Returns `field` as it is before any step, with each buffer replaced by its start.
    pub fn at_start(&self, field: Vector) -> Vector {
        if self.declared.is_empty() && self.previous.is_none() {
            return field;
        }
        let substitute = |field: Vector, starts: &[Vector]| {
            without_reads(field, |id, channel| {
                let start = starts.get(usize::from(id.0));
                start.map_or(Scalar::ZERO, |start| start.part(channel))
            })
        };
        // A start reads only the buffers before its own. The first is `previous`, which is black.
        let mut starts = vec![Vector::from(0.0)];
        for buffer in &self.declared {
            starts.push(substitute(buffer.start, &starts));
        }
        substitute(field, &starts)
    }

    pub fn plans(&self, picture: Option<Vector>) -> Result<Vec<PlannedBuffer>, (Span, Problem)> {
        let mut plans = Vec::new();
        if let Some(span) = self.previous {
            let no_picture = problem!(
                "`previous` is the picture, and this scene has only plots",
                "keep values in a `buffer`"
            );
            let picture = picture.ok_or((span, no_picture))?;
            let color = Vector::from_fn(3, |channel| picture.part(channel));
            plans.push((plan(PREVIOUS, [0.0; 3].into(), color), span));
        }
        for buffer in &self.declared {
            let (name, span) = (buffer.name(), buffer.span);
            let never_stored = problem!(
                "the buffer `{name}` is never stored",
                "give its next values with `store({name:?}, …);`"
            );
            let store = self.store_to(buffer.spec.id).ok_or((span, never_stored))?;
            plans.push((plan(buffer.spec.clone(), buffer.start, store.next), span));
        }
        Ok(plans)
    }

    pub(super) fn checkpoint(&self) -> (usize, usize) {
        (self.declared.len(), self.stores.len())
    }

    pub(super) fn roll_back(&mut self, (declared, stores): (usize, usize)) {
        self.declared.truncate(declared);
        self.stores.truncate(stores);
    }

    fn find(&self, name: &str) -> Option<&Declaration> {
        self.declared.iter().find(|known| known.name() == name)
    }

    fn store_to(&self, id: BufferId) -> Option<&Store> {
        self.stores.iter().find(|store| store.id == id)
    }
}

fn plan(spec: BufferSpec, start: Vector, next: Vector) -> Arc<BufferPlan> {
    let flushed = next.map(|value| value.abs().less(FLUSH_BELOW).select(0.0, value));
    let [start, step] = [start, flushed].map(|field| Arc::new(program_of(&field.nodes())));
    Arc::new(BufferPlan { spec, start, step })
}
