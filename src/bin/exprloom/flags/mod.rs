//! Groups of flags that several commands share.

pub mod derive;
pub mod device;
pub mod document;
pub mod encoding;
pub mod font;
pub mod input;
pub mod language;
pub mod question;
pub mod sheet;
pub mod table;
pub mod values;
