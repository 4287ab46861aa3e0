//! A typeset document as one HTML page.

use std::collections::HashMap;

use pulldown_cmark::{Event, Parser, Tag, TagEnd, html};

use super::parts::EXTENSIONS;
use crate::markup;

pub(super) fn page(
    markdown: &str,
    name: &str,
    mut embed: impl FnMut(&str) -> Option<String>,
) -> String {
    let (mut title, mut taken) = (None, HashMap::new());
    let mut parser = Parser::new_ext(markdown, EXTENSIONS);
    // Only a heading is read ahead, since the events of much MathML would fill the memory.
    let mut heading = Vec::new().into_iter();
    let events = std::iter::from_fn(|| {
        let mut event = heading.next().or_else(|| parser.next())?;
        match &mut event {
            Event::Start(Tag::Image { dest_url, .. }) => {
                if let Some(address) = embed(dest_url) {
                    *dest_url = address.into();
                }
            }
            Event::Start(Tag::Heading { id, level, .. }) => {
                let end = Event::End(TagEnd::Heading(*level));
                let mut inside = Vec::from_iter(parser.by_ref().take_while(|event| *event != end));
                let words = words_of(&inside);
                id.get_or_insert_with(|| anchor(&words, &mut taken).into());
                title.get_or_insert(words);
                inside.push(end);
                heading = inside.into_iter();
            }
            _ => {}
        }
        Some(event)
    });
    let mut body = String::from("<div class=\"prose\">\n");
    html::push_html(&mut body, events);
    markup::document(title.as_deref().unwrap_or(name), &(body + "</div>\n"))
}

fn words_of(events: &[Event<'_>]) -> String {
    let words = events.iter().filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(&**text),
        _ => None,
    });
    words.collect()
}

/// As GitHub names it, so that a link such as `#the-sensor` leads to the same place.
fn anchor(words: &str, taken: &mut HashMap<String, usize>) -> String {
    let kept = words.chars().filter(|&c| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_'));
    let anchor = String::from_iter(kept).to_lowercase().replace(' ', "-");
    match *taken.entry(anchor.clone()).and_modify(|count| *count += 1).or_default() {
        0 => anchor,
        count => format!("{anchor}-{count}"),
    }
}
