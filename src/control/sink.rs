//! Checks what one source has sent, on that source's thread, and logs each problem once.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::mailbox::Mailbox;
use super::values::{SEPARATORS, value_for};
use crate::scene::{Param, ParamValue};
use crate::text::{nearest, shorten};

/// Junk may never repeat itself, so only this many problems of each kind are logged.
const MAX_PROBLEMS: usize = 20;
/// A message quotes at most this many characters of what was sent.
const MAX_QUOTE: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Problem {
    UnknownName,
    BadValue,
    Other,
}

pub struct Sink {
    flag: &'static str,
    mailbox: Arc<Mailbox>,
    logged: BTreeMap<Problem, BTreeSet<String>>,
}

/// The values of one packet, or of the lines that came together.
pub struct Batch<'a> {
    sink: &'a mut Sink,
    params: Arc<[Param]>,
    values: BTreeMap<String, ParamValue>,
}

impl Sink {
    pub fn new(flag: &'static str, mailbox: Arc<Mailbox>) -> Self {
        let logged = BTreeMap::new();
        Self {
            flag,
            mailbox,
            logged,
        }
    }

    /// Posts together all the values that `fill` sets.
    pub fn batch(&mut self, fill: impl FnOnce(&mut Batch)) {
        let mut batch = Batch {
            params: self.mailbox.params(),
            values: BTreeMap::new(),
            sink: self,
        };
        fill(&mut batch);
        batch.sink.mailbox.post(batch.values);
    }

    pub fn report(&mut self, message: &str) {
        self.log_once(Problem::Other, message, || message.into());
    }

    fn log_once(&mut self, kind: Problem, subject: &str, message: impl FnOnce() -> String) {
        let logged = self.logged.entry(kind).or_default();
        if logged.len() < MAX_PROBLEMS && logged.insert(subject.into()) {
            let is_last = logged.len() == MAX_PROBLEMS;
            let ending = if is_last {
                " (no more of this kind are logged)"
            } else {
                ""
            };
            self.mailbox
                .log(format!("{}: {}{ending}", self.flag, message()));
        }
    }
}

impl Batch<'_> {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.params
            .iter()
            .flat_map(Param::names)
            .map(String::as_str)
    }

    pub fn report(&mut self, message: &str) {
        self.sink.report(message);
    }

    /// A shader's vector has a row for each component, and takes a list of numbers for them all.
    pub fn set(&mut self, name: &str, text: &str) {
        let params = self.params.clone();
        let find = |name: &str| params.iter().find(|it| it.names().any(|own| own == name));
        let values = match find(name) {
            Some(param) => value_for(param, text).map(|value| vec![(param.name.clone(), value)]),
            None => {
                let axes = "xyzw"
                    .chars()
                    .map_while(|axis| find(&format!("{name}.{axis}")));
                match Vec::from_iter(axes).as_slice() {
                    [] => return self.report_unknown(name),
                    components => values_for_vector(components, text),
                }
            }
        };
        match values {
            Ok(values) => self.values.extend(values),
            Err(expected) => {
                let message = match shorten(text, MAX_QUOTE).as_str() {
                    "" => format!("`{name}` takes {expected}, and has come with no value"),
                    text => format!("`{name}` takes {expected}, and not `{text}`"),
                };
                self.sink
                    .log_once(Problem::BadValue, &message, || message.clone());
            }
        }
    }

    fn report_unknown(&mut self, name: &str) {
        let (name, params) = (shorten(name, MAX_QUOTE), &self.params);
        self.sink.log_once(Problem::UnknownName, &name, || {
            let near = nearest(&name, params.iter().map(|param| param.name.as_str()));
            let guess = near.map(|near| format!(" (did you mean `{near}`?)"));
            format!(
                "the scene has no parameter `{name}`{}",
                guess.unwrap_or_default()
            )
        });
    }
}

fn values_for_vector(
    components: &[&Param],
    text: &str,
) -> Result<Vec<(String, ParamValue)>, String> {
    let parts: Vec<&str> = text
        .split(SEPARATORS)
        .filter(|part| !part.is_empty())
        .collect();
    if parts.len() != components.len() {
        return Err(format!("{} values", components.len()));
    }
    let value = |(param, part): (&&Param, &str)| Ok((param.name.clone(), value_for(param, part)?));
    components.iter().zip(parts).map(value).collect()
}
