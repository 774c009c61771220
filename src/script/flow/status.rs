//! What the rest of the front end knows of the control flow, and can ask of it.

#[derive(Default)]
pub struct FlowStatus {
    /// The number of graph loops whose bodies are being recorded.
    pub(super) open_loops: usize,
    /// Whether something in those bodies would be more exact with a constant counter.
    pub(super) wants_unrolling: bool,
    /// This tells whether a varying branch or an early exit has set some pixels aside.
    pub(super) has_diverged: Option<Box<dyn Fn() -> bool>>,
}

impl FlowStatus {
    pub fn is_in_graph_loop(&self) -> bool {
        self.open_loops > 0
    }

    /// Whether only some pixels may reach the code that is running.
    pub fn is_divergent(&self) -> bool {
        self.is_in_graph_loop() || self.has_diverged.as_ref().is_some_and(|test| test())
    }

    /// Reports that a field was used where a constant would do better. The field may be only a
    /// loop's counter, which unrolling makes constant.
    pub fn request_unrolling(&mut self) {
        self.wants_unrolling = true;
    }
}
