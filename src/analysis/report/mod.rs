//! Findings as people and programs read them.

pub(super) mod figures;
#[cfg(feature = "json")]
mod json;
mod page;
mod summary;
mod text;
pub(super) mod words;

#[cfg(feature = "json")]
pub(super) use json::json;
pub(super) use page::page;
pub(super) use text::text;
