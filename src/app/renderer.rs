//! The render thread. It draws only the latest order: quickly, and then, if still, fully.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use super::curves::{Curves, Subject};
use super::quality::{Governor, Quality};
use super::{Event, latest};
use crate::engine::still::Still;
use crate::engine::{Choice, Cpu, Gpu, GpuError, Handover};
use crate::field::{Inputs, Program};
use crate::picture::chart::Chart;
use crate::picture::{Clamp, Planes, Range, View, downsample};
use crate::script::Scene;
use crate::ui::picture::Image;

/// The longest that drawing goes on without looking for a newer order.
const ATTENTION: Duration = Duration::from_millis(45);

/// What to look at. Two are equal when they are of the very same run.
#[derive(Clone, Debug)]
pub struct Focus {
    pub scene: Arc<Scene>,
    pub variable: Option<String>,
    pub octaves: bool,
}

impl PartialEq for Focus {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.variable, self.octaves) == (&other.variable, other.octaves)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub focus: Focus,
    pub inputs: Inputs,
    pub view: View,
    pub quality: Quality,
    pub scan: f64,
    pub plot_samples: usize,
    pub moving: bool,
}

#[derive(Debug)]
pub struct Frame {
    /// The number that [`Renderer::order`] gave.
    pub number: u64,
    pub image: Image,
    /// The values that a variable's picture spans.
    pub range: Option<Range>,
    pub chart: Option<(Subject, Chart)>,
    pub engine: String,
}

struct Numbered {
    order: Order,
    number: u64,
    period: Duration,
}

pub struct Renderer {
    orders: Sender<Numbered>,
    ordered: u64,
}

impl Renderer {
    pub fn start(choice: Choice, gpu: Option<Gpu>, events: Sender<Event>) -> Self {
        let (orders, inbox) = channel();
        std::thread::spawn(move || {
            let log = events.clone();
            let engine = Handover::new(choice, gpu, move |line| _ = log.send(Event::Log(line)));
            let mut worker = Worker {
                engine,
                inbox,
                events: events.clone(),
                governors: Default::default(),
                plotter: Cpu::default(),
                prepared: None,
                band: Planes::default(),
            };
            if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| worker.serve())).is_err() {
                events.send(Event::EngineFailed("the renderer broke down".into())).ok();
            }
        });
        Self { orders, ordered: 0 }
    }

    /// `period` is the time between frames.
    pub fn order(&mut self, order: Order, period: Duration) -> u64 {
        self.ordered += 1;
        self.orders.send(Numbered { order, number: self.ordered, period }).ok();
        self.ordered
    }
}

struct Prepared {
    focus: Focus,
    program: Option<(Arc<Program>, u32)>,
    curves: Curves,
    /// The plot's y axis only grows while one view lasts, so that it holds still.
    plotted: (View, Range),
}

struct Worker {
    engine: Handover,
    inbox: Receiver<Numbered>,
    events: Sender<Event>,
    /// For the CPU engine, and for wgpu.
    governors: [Governor; 2],
    plotter: Cpu,
    prepared: Option<Prepared>,
    band: Planes,
}

/// Why work on an order stopped short.
enum Stop {
    Superseded(Box<Numbered>),
    Failed(GpuError),
}

impl Worker {
    fn serve(&mut self) {
        let mut next = latest(&self.inbox);
        while let Some(current) = next {
            next = match self.fulfil(&current) {
                Ok(()) => latest(&self.inbox),
                Err(Stop::Superseded(newer)) => Some(self.inbox.try_iter().last().unwrap_or(*newer)),
                Err(Stop::Failed(GpuError::TooLarge)) => {
                    self.events.send(Event::Notice(Err(GpuError::TooLarge.to_string()))).ok();
                    latest(&self.inbox)
                }
                Err(Stop::Failed(error)) => {
                    self.events.send(Event::EngineFailed(error.to_string())).ok();
                    None
                }
            };
        }
    }

    fn fulfil(&mut self, job: &Numbered) -> Result<(), Stop> {
        let order = &job.order;
        let (program, chart) = self.prepare(order);
        let events = self.events.clone();
        let deliver = |(image, range): (Image, Option<Range>), engine: String| {
            events
                .send(Event::Drawn(Frame { number: job.number, image, range, chart: chart.clone(), engine }))
                .ok();
        };
        let Some((program, cost)) = program.filter(|_| order.quality.size.area() > 0) else {
            deliver(Default::default(), self.engine.name(false));
            return Ok(());
        };
        let on_gpu = self.engine.choose(&program).map_err(Stop::Failed)?;
        let time = if order.moving { job.period.mul_f64(0.85) } else { ATTENTION };
        let quick = self.governors[usize::from(on_gpu)].choose(order.quality, cost, time);
        let drawn = self.draw(order, (&program, cost), quick, on_gpu, false)?;
        let note = if quick == order.quality {
            String::new()
        } else {
            format!(
                " {}%",
                100 * quick.size.height * quick.samples / (order.quality.size.height * order.quality.samples)
            )
        };
        deliver(drawn, self.engine.name(on_gpu) + note.as_str());
        if order.moving {
            return Ok(());
        }
        if quick != order.quality {
            deliver(
                self.draw(order, (&program, cost), order.quality, on_gpu, true)?,
                self.engine.name(on_gpu),
            );
        }
        while !on_gpu && self.engine.gpu_is_coming() {
            match self.inbox.recv_timeout(ATTENTION) {
                Ok(newer) => return Err(Stop::Superseded(Box::new(newer))),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if self.engine.gpu_is_ready(&program) => {
                    deliver(
                        self.draw(order, (&program, cost), order.quality, true, true)?,
                        self.engine.name(true),
                    );
                    break;
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Ok(())
    }

    /// The picture's program with its cost, and the plot.
    #[expect(clippy::type_complexity, reason = "two optional pairs, taken apart at once")]
    fn prepare(&mut self, order: &Order) -> (Option<(Arc<Program>, u32)>, Option<(Subject, Chart)>) {
        self.prepared.take_if(|prepared| prepared.focus != order.focus);
        let prepared = self.prepared.get_or_insert_with(|| {
            let Focus { scene, variable, octaves } = &order.focus;
            let variable = variable.as_ref().and_then(|name| scene.variable(name));
            let program = scene.shown(variable).map(|program| (program.clone(), program.cost()));
            Prepared {
                focus: order.focus.clone(),
                program,
                curves: Curves::new(scene, variable, *octaves),
                plotted: (order.view, Range::EMPTY),
            }
        });
        let chart = (order.plot_samples > 1).then(|| {
            let so_far = if prepared.plotted.0 == order.view { prepared.plotted.1 } else { Range::EMPTY };
            let chart = prepared.curves.sample(
                &mut self.plotter,
                order.inputs,
                &order.view,
                order.scan,
                order.plot_samples,
                so_far,
            );
            prepared.plotted = (order.view, chart.y);
            (prepared.curves.subject, chart)
        });
        (prepared.program.clone(), chart)
    }

    fn draw(
        &mut self,
        order: &Order,
        (program, cost): (&Arc<Program>, u32),
        quality: Quality,
        on_gpu: bool,
        may_stop: bool,
    ) -> Result<(Image, Option<Range>), Stop> {
        let started = Instant::now();
        let Quality { size, samples } = quality;
        let still = Still {
            program: program.clone(),
            inputs: order.inputs,
            size,
            view: order.view,
            samples,
            stretch: None,
        };
        let governor = &mut self.governors[usize::from(on_gpu)];
        let at_once = if may_stop { governor.samples_in(ATTENTION, cost) } else { usize::MAX };
        let mut fine = Planes::default();
        for rows in still.rows_by(at_once.min(1 << 21)) {
            if may_stop && let Ok(newer) = self.inbox.try_recv() {
                return Err(Stop::Superseded(Box::new(newer)));
            }
            self.engine.draw(on_gpu, &still.job(rows.clone()), &mut self.band).map_err(Stop::Failed)?;
            if rows.len() < size.height {
                fine.append(&self.band);
            }
        }
        let fine = if fine.planes.is_empty() { &mut self.band } else { &mut fine };
        let range = order.focus.variable.is_some().then(|| fine.range());
        range.inspect(|range| fine.stretch(*range));
        let image = Image { size, pixels: downsample(fine, samples, Clamp::ToScreen).to_rgb() };
        governor.record(quality, cost, started.elapsed());
        Ok((image, range))
    }
}
