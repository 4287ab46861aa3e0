//! Formats an analysis as text, as an HTML page or as JSON.

#[cfg(feature = "json")]
mod json;
pub(super) mod messages;
mod page;
mod summary;
mod text;
