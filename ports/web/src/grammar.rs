//! Loads and caches the grammar in the `grammar` option.

use std::cell::RefCell;

use exprloom::{Language, Options, Source};

use crate::answer::Answer;

/// The file name that diagnostics show for the grammar.
pub const NAME: &str = "<grammar>";

thread_local! {
    /// The last grammar loaded. It is cached because loading takes far longer than parsing.
    static LOADED: RefCell<Option<(String, Options)>> = const { RefCell::new(None) };
}

pub fn loaded(language: Language, grammar: &str) -> Answer<Options> {
    LOADED.with_borrow_mut(|last| match last {
        Some((text, options)) if text == grammar && options.language() == language => {
            Ok(options.clone())
        }
        _ => {
            let options = Options::new(language).grammar(Source::from(grammar).named(NAME))?;
            Ok(last.insert((grammar.to_owned(), options)).1.clone())
        }
    })
}
