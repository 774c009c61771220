//! The live view's end of the sources.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread;

use super::mailbox::{ControlEvent, Mailbox};
use super::sink::Sink;
use super::{LineInput, OscListener};
use crate::scene::{Param, ParamValue};
use crate::system::thread_refused;

/// rosc recurses into bundles and arrays, and one packet can nest thousands of them.
const STACK_BYTES: usize = 16 << 20;

/// They are opened before the terminal is, so that a failure is an ordinary error.
#[derive(Default)]
pub struct Sources {
    pub input: Option<LineInput>,
    pub osc: Vec<OscListener>,
}

pub struct Controls {
    mailbox: Arc<Mailbox>,
    /// These are not read until there is a scene, so the values that come early wait for it.
    unread: Sources,
}

impl Controls {
    pub fn new(sources: Sources, notify: impl Fn(ControlEvent) + Send + Sync + 'static) -> Self {
        Self {
            mailbox: Arc::new(Mailbox::new(notify)),
            unread: sources,
        }
    }

    /// Says what can be set from now on.
    pub fn set_params(&mut self, params: &[Param]) {
        self.mailbox.set_params(params);
        let Sources { input, osc } = std::mem::take(&mut self.unread);
        if let Some(input) = input {
            self.start("--input", |sink| input.read(sink));
        }
        for listener in osc {
            self.start("--osc", |sink| listener.listen(sink));
        }
    }

    pub fn has_values(&self) -> bool {
        self.mailbox.has_values()
    }

    /// Returns the latest value of each parameter that has been set since the last call.
    pub fn take_values(&self) -> BTreeMap<String, ParamValue> {
        self.mailbox.take_values()
    }

    fn start(&self, flag: &'static str, read: impl FnOnce(Sink) + Send + 'static) {
        let sink = Sink::new(flag, self.mailbox.clone());
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        if let Err(error) = builder.spawn(|| read(sink)) {
            self.mailbox
                .log(format!("{flag}: {}", thread_refused(error)));
        }
    }
}
