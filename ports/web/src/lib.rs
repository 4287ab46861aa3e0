//! The crate for JavaScript. Options go in and answers come out as JSON; `package/` gives them
//! their types. Each feature is built as a module of its own, so that a page loads only what it uses.

#![cfg_attr(
    not(feature = "core"),
    allow(dead_code, reason = "each module uses a part of `request`")
)]

#[cfg(feature = "analysis")]
mod analysis;
mod answer;
#[cfg(feature = "core")]
mod formulas;
#[cfg(feature = "core")]
mod numbers;
mod request;
#[cfg(feature = "core")]
mod sheets;
