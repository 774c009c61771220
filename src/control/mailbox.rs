//! Where values wait for the next frame.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::scene::{Param, ParamValue};

#[derive(Debug, PartialEq)]
pub enum ControlEvent {
    /// The mailbox is no longer empty.
    Values,
    Log(String),
}

#[derive(Default)]
struct Contents {
    params: Arc<[Param]>,
    values: BTreeMap<String, ParamValue>,
}

pub struct Mailbox {
    contents: Mutex<Contents>,
    notify: Box<dyn Fn(ControlEvent) + Send + Sync>,
}

impl Mailbox {
    pub fn new(notify: impl Fn(ControlEvent) + Send + Sync + 'static) -> Self {
        Self {
            contents: Mutex::default(),
            notify: Box::new(notify),
        }
    }

    pub fn params(&self) -> Arc<[Param]> {
        self.contents().params.clone()
    }

    pub fn set_params(&self, params: &[Param]) {
        self.contents().params = params.into();
    }

    /// The values reach the same frame. Each replaces any that waits for its parameter.
    pub fn post(&self, mut values: BTreeMap<String, ParamValue>) {
        let mut contents = self.contents();
        let is_first = contents.values.is_empty() && !values.is_empty();
        contents.values.append(&mut values);
        if is_first {
            (self.notify)(ControlEvent::Values);
        }
    }

    pub fn log(&self, line: String) {
        (self.notify)(ControlEvent::Log(line));
    }

    pub fn has_values(&self) -> bool {
        !self.contents().values.is_empty()
    }

    pub fn take_values(&self) -> BTreeMap<String, ParamValue> {
        std::mem::take(&mut self.contents().values)
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
