//! The crate for JavaScript. Options go in and answers come out as plain objects, to which `package/`
//! gives types. Each feature is built as a module of its own, so that a page loads only what it uses.

#[cfg(feature = "analysis")]
mod analysis;
mod answer;
#[cfg(feature = "core")]
mod formulas;
#[cfg(any(feature = "core", feature = "analysis"))]
mod given;
#[cfg(any(feature = "core", feature = "analysis"))]
mod grammar;
mod object;
#[cfg(feature = "core")]
mod programs;
#[cfg(any(feature = "core", not(feature = "analysis")))]
mod render;
mod request;
#[cfg(feature = "full")]
mod sheets;
