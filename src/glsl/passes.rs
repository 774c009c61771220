//! Recording a shader's passes: that of the picture, and each one that is read.

use std::cell::RefCell;

use super::channels::{Binder, PassId};
use super::compile::{Compiled, compile};
use super::inputs;
use super::limits::Budget;
use super::problem::{Problem, Result, Span};
use super::project::Project;
use super::record::{Fragment, Machine, Memory, OctaveSum, Unrolling, as_floats};
use crate::field::{
    self, BufferId, Edge, Filter, LoopSite, NodeId, Sampling, Scalar, TextureId, Vector,
};
use crate::scene::{Diagnostic, FirstValue, NamedField, Param, Settings};
use crate::system::Cancel;
use crate::text::is_one_edit_apart;

pub const NO_ENTRY: &str = "the shader has no `main` and no `mainImage`, so it draws nothing";

/// One pass, as it has been recorded.
pub struct Pass {
    pub id: PassId,
    pub fragment: Fragment,
    /// The place of its `main`.
    pub span: Span,
    pub variables: Vec<NamedField>,
    /// The buffer that it draws into, if any pass reads it.
    pub buffer: Option<BufferId>,
}

/// What the passes of one recording share.
pub struct Recording<'a> {
    settings: &'a Settings,
    cancel: &'a Cancel,
    unrolling: Unrolling,
    pub binder: Binder,
    /// The picture's pass comes last, and each other one after those that it reads, as far as it can.
    pub passes: Vec<Pass>,
    pub params: Vec<Param>,
    pub warnings: Vec<Diagnostic>,
    pub octaves: Option<OctaveSum>,
    pub probed: FirstValue,
    /// The place of each loop, by its [`LoopSite`].
    pub loops: RefCell<Vec<Span>>,
    /// Whether unrolling less might give a smaller graph.
    pub may_shrink: bool,
    packs_bits: bool,
    buffers_read: Vec<BufferId>,
}

impl<'a> Recording<'a> {
    pub fn new(settings: &'a Settings, cancel: &'a Cancel, unrolling: Unrolling) -> Self {
        Self {
            settings,
            cancel,
            unrolling,
            binder: Binder::new(settings),
            passes: Vec::new(),
            params: Vec::new(),
            warnings: Vec::new(),
            octaves: None,
            probed: FirstValue::default(),
            loops: RefCell::default(),
            may_shrink: false,
            packs_bits: false,
            buffers_read: Vec::new(),
        }
    }

    /// Records the picture's pass and every pass that it depends on.
    pub fn record(&mut self, project: &mut Project) -> Result<()> {
        self.record_from(project.picture(), project)?;
        // Shadertoy never clears its picture, and shaders with buffers use `discard` to build one up.
        let Pass {
            id, span, fragment, ..
        } = *self.picture_pass();
        if fragment.is_shadertoys_and_discards() && self.passes.len() > 1 {
            self.buffers_read.push(self.binder.buffer_of(id, span)?);
        }
        for pass in &mut self.passes {
            let is_its = |id: &BufferId| self.binder.pass_of(*id) == pass.id;
            pass.buffer = self.buffers_read.iter().copied().find(is_its);
        }
        self.passes.sort_by_key(|pass| project.rank_of(pass.id));
        Ok(())
    }

    fn record_from(&mut self, id: PassId, project: &mut Project) -> Result<()> {
        let budget = Budget::new(self.cancel.clone());
        let compiled = compile(
            id,
            project,
            &mut self.binder,
            (self.settings, Some(&self.params)),
            &budget,
        )?;
        let pass = self.record_pass(id, &compiled, &budget, project.files().text(0))?;
        // Passes that share a file or a channel would repeat a warning.
        let files = project.files();
        for warning in compiled.warnings.iter().map(|it| files.warning(it.clone())) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        for warning in compiled.context.warnings() {
            if self
                .warnings
                .iter()
                .all(|known| !known.message.starts_with(&warning.message))
            {
                self.warnings.push(files.warning(warning));
            }
        }
        self.packs_bits |= compiled.packs_bits;
        self.params.clone_from(&compiled.params);
        for buffer in compiled.context.buffers_read() {
            if !self.buffers_read.contains(&buffer) {
                self.buffers_read.push(buffer);
                let other = self.binder.pass_of(buffer);
                if other != project.picture() {
                    self.record_from(other, project)?;
                }
            }
        }
        self.passes.push(pass);
        Ok(())
    }

    /// `text` is that of the scene's own file.
    fn record_pass(
        &mut self,
        id: PassId,
        compiled: &Compiled,
        budget: &Budget,
        text: &str,
    ) -> Result<Pass> {
        let site_of = |span: Span| {
            let mut loops = self.loops.borrow_mut();
            let known = loops.iter().position(|&known| known == span);
            loops.extend(known.is_none().then_some(span));
            LoopSite(known.unwrap_or(loops.len() - 1) as u32)
        };
        let mut machine = Machine::new(&compiled.shader, budget, self.unrolling, &site_of);
        machine.track_octaves(compiled.octave_loop);
        let probe = self.settings.probe().and_then(|probe| probe.span_in(text));
        machine.look_at(probe.map(|range| Span::new(0, range)), self.probed);
        let drawn = machine
            .start()
            .and_then(|mut memory| Ok((machine.draw(&mut memory)?, memory)));
        self.may_shrink |= machine.has_unrolled_much();
        let ((Some(fragment), memory), Some(entry)) = (drawn?, &compiled.shader.entry) else {
            return Err(no_entry(compiled, id));
        };
        self.probed = machine.probed();
        self.octaves = self.octaves.take().or(machine.octave_sum());
        let span = compiled.shader.functions[entry.function].span;
        let variables = variables(&memory, compiled);
        field::check_limits().map_err(|limit| span.problem(limit.to_string()))?;
        Ok(Pass {
            id,
            fragment,
            span,
            variables,
            buffer: None,
        })
    }

    pub fn picture_pass(&self) -> &Pass {
        self.passes
            .last()
            .expect("recording starts from the picture")
    }

    /// Returns what a pass writes to its buffer.
    pub fn stored(&self, pass: &Pass, buffer: BufferId) -> Vec<NodeId> {
        let color = pass.fragment.over(|| at_own_pixel(buffer, 4));
        // A fading value would become subnormal, and many processors are a hundred times slower on
        // those. But a shader that packs bits into floats needs every pattern.
        let flush = |value: Scalar| {
            value
                .abs()
                .less(f64::from(f32::MIN_POSITIVE))
                .select(0.0, value)
        };
        let stored = if self.packs_bits {
            color
        } else {
            color.map(flush)
        };
        stored.nodes()
    }
}

pub fn at_own_pixel(buffer: BufferId, channels: usize) -> Vector {
    let sampling = Sampling {
        texture: TextureId::Buffer(buffer),
        filter: Filter::Nearest,
        edge: Edge::Clamp,
    };
    sampling.read(channels, &inputs::texture_position())
}

fn no_entry(compiled: &Compiled, pass: PassId) -> Problem {
    if let Some(unclosed) = compiled
        .warnings
        .iter()
        .find(|it| it.message.contains("never closed"))
    {
        return unclosed.clone();
    }
    let is_near = |name: &str| {
        ["main", "mainImage"]
            .into_iter()
            .any(|entry| is_one_edit_apart(entry, name))
    };
    let near = compiled
        .shader
        .functions
        .iter()
        .find(|function| is_near(&function.name));
    let span = near.map_or(Span::new(pass.file, 0..0), |function| function.span);
    let hint = "write `void main()`, or `void mainImage(out vec4 fragColor, in vec2 fragCoord)`; \
        a file of functions alone is for `#include` or `import`";
    span.problem(NO_ENTRY).hint(hint)
}

/// The entry function's own variables that hold fields, in the order of their declarations.
fn variables(memory: &Memory, compiled: &Compiled) -> Vec<NamedField> {
    let shader = &compiled.shader;
    let body = shader
        .entry
        .as_ref()
        .and_then(|entry| shader.functions[entry.function].body.as_ref());
    let named = |&id: &usize| {
        let variable = &shader.variables[id];
        let value = as_floats(&variable.ty, memory.value_of(id))?;
        let has_field = value.iter().any(|part| part.as_field().is_some());
        has_field.then(|| NamedField::new(&variable.name, value.nodes()))
    };
    body.into_iter()
        .flat_map(|body| &body.locals)
        .filter_map(named)
        .collect()
}
