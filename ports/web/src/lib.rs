//! The JavaScript bindings. Options and results are plain objects, whose types `package/` declares.
//! Each feature is built as a separate WebAssembly module, so that a page loads only what it uses.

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
