//! Number representations that carry a bound on their own error, and the functions on them.

mod ball;
mod elementary;
mod exact_steps;
pub(super) mod figures;
pub(super) mod functions;
mod interval;
mod real;

pub(super) use ball::Ball;
pub(super) use interval::Interval;
pub(super) use real::Real;
