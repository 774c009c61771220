//! What the builder needs from a front end.

use crate::field::{LoopSite, Scalar, Type};

/// Makes one number of two that are at the same position in two values.
pub type Join<'a> = &'a mut dyn FnMut(Scalar, Scalar, Type) -> Scalar;

/// The value of each of some [`Variables`], in order.
pub type State<V> = Vec<<V as Variables>::Value>;

/// The variables that one branch, loop or function may assign.
pub trait Variables: Clone {
    /// A value of the language, made of any number of scalars. The default is "no value".
    type Value: Clone + Default;
    type Error;

    /// Joins two values of the variable at `index`, scalar by scalar. It is an error if they
    /// differ in more than their scalars. Where the result could be like either, it is like `a`.
    fn zip(
        &self,
        index: usize,
        a: &Self::Value,
        b: &Self::Value,
        join: Join,
    ) -> Result<Self::Value, Self::Error>;

    /// The same for two results of the construct itself, such as two returned values.
    fn zip_results(
        &self,
        a: &Self::Value,
        b: &Self::Value,
        join: Join,
    ) -> Result<Self::Value, Self::Error>;

    fn map(value: &Self::Value, change: impl FnMut(Scalar) -> Scalar) -> Self::Value;

    /// Whether this is the value of a variable that is declared but not yet assigned.
    fn is_unset(value: &Self::Value) -> bool;

    /// Whether this stands for results that [`Self::zip_results`] could not join.
    fn is_mismatch(value: &Self::Value) -> bool;

    /// Puts the builder's reason for refusing a loop into the language's words.
    fn error(&self, reason: RollError) -> Self::Error;
}

/// Where a front end keeps its variables while the program runs.
pub trait Environment<V: Variables> {
    fn read(&self, variables: &V) -> State<V>;
    fn write(&mut self, variables: &V, state: State<V>);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

/// Why a piece of the program did not run to its end.
pub enum Stop<V: Variables> {
    /// Every pixel that is still running takes this jump, with this value.
    Jump(Jump, V::Value),
    /// Every pixel has already taken an exit, so nothing is left to run.
    AllExited,
    Error(V::Error),
    /// An error that only some of the pixels met.
    PartialError(V::Error),
}

/// The result of running a piece of the program.
pub type FlowResult<V, T = <V as Variables>::Value> = Result<T, Stop<V>>;

#[derive(Clone, Copy)]
pub enum TripCount {
    /// The loop runs until its body breaks out.
    Unknown,
    /// The loop runs while its index is less than this.
    Counted(Scalar),
    /// The loop runs over this many items of a list, so its index must be a constant.
    Listed(usize),
}

/// One loop of the user's program.
pub trait LoopBody<V: Variables, E> {
    fn trip_count(&self) -> TripCount;

    /// Runs one iteration. The index counts from zero, unless the trip count is unknown.
    fn run(&self, env: &mut E, index: Scalar) -> FlowResult<V>;

    /// Runs after each iteration, for the pixels that reached its end or took a `continue`. Gives
    /// the condition on which they go on.
    fn advance(&self, _env: &mut E) -> FlowResult<V, Scalar> {
        Ok(Scalar::ONE)
    }

    /// Judges whether to roll the loop, after each unrolled iteration. `None` leaves it to the builder.
    fn rolling_pays(&self, _progress: LoopProgress) -> Option<bool> {
        None
    }

    /// Forgets what the iterations so far did outside their variables, such as printing. The loop
    /// then starts again, rolled or not.
    fn restart(&self, _is_rolled: bool) {}

    /// Whether the iterations since the last restart have printed anything.
    fn has_printed(&self) -> bool {
        false
    }

    /// The number under which the engines report this loop.
    fn site(&self) -> LoopSite;

    /// Warns that the loop needed constants, and was too long to unroll.
    fn warn_of_lost_constants(&self) {}
}

/// What the unrolled iterations of a loop have shown so far.
#[derive(Clone, Copy)]
pub struct LoopProgress {
    /// The size of their code, in additions.
    pub cost: u32,
    /// Whether some pixels have left before the others.
    pub is_open_ended: bool,
}

/// Why a loop cannot be rolled. The user sees it only if the loop is also too long to unroll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RollError {
    /// The body moves or differentiates a field that an earlier iteration made.
    TransformsCarriedField,
    /// Each recording of the body changed something new.
    UnstableState,
}

pub(super) fn zip_states<V: Variables>(
    variables: &V,
    a: &State<V>,
    b: &State<V>,
    join: Join,
) -> FlowResult<V, State<V>> {
    let zip = |index: usize| variables.zip(index, &a[index], &b[index], join);
    (0..a.len())
        .map(zip)
        .collect::<Result<_, _>>()
        .map_err(Stop::Error)
}
