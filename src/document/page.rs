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
    let mut events = Vec::from_iter(Parser::new_ext(markdown, EXTENSIONS));
    let (mut title, mut taken) = (None, HashMap::new());
    for place in 0..events.len() {
        match events[place..].split_first_mut() {
            Some((Event::Start(Tag::Image { dest_url, .. }), _)) => {
                if let Some(address) = embed(dest_url) {
                    *dest_url = address.into();
                }
            }
            Some((Event::Start(Tag::Heading { id, .. }), rest)) => {
                let words = words_of_heading(rest);
                id.get_or_insert_with(|| anchor(&words, &mut taken).into());
                title.get_or_insert(words);
            }
            _ => {}
        }
    }
    let mut body = String::from("<div class=\"prose\">\n");
    html::push_html(&mut body, events.into_iter());
    markup::document(title.as_deref().unwrap_or(name), &(body + "</div>\n"))
}

fn words_of_heading(events: &[Event<'_>]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    let words = inside.filter_map(|event| match event {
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
