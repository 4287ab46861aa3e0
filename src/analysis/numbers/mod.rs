//! Numbers that know how wrong they may be.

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
