//! Converts a typeset document to one HTML page.

use std::collections::HashMap;

use pulldown_cmark::{CowStr, Event, Tag, TagEnd, html};

use super::markdown::{self, HeadingIds};
use crate::markup;

/// A repeated picture is embedded again until the copies total this many bytes. After that, its
/// uses share one CSS rule.
const MOST_COPIED: usize = 1 << 20;
const BLANK_PICTURE: &str =
    "data:image/svg+xml,%3Csvg%20xmlns=%22http://www.w3.org/2000/svg%22/%3E";

pub(super) fn page(
    text: &str,
    name: &str,
    mut embed: impl FnMut(&str) -> Option<String>,
) -> String {
    let mut title = None;
    let mut ids = HeadingIds::default();
    let mut pictures = Pictures::default();
    let mut parser = with_footnotes_last(markdown::events(text).map(|(event, _)| event));
    // Only headings are buffered, since holding the events for a lot of MathML takes too much
    // memory.
    let mut heading = Vec::new().into_iter();
    let events = std::iter::from_fn(|| {
        let mut event = heading.next().or_else(|| parser.next())?;
        match &mut event {
            Event::Start(Tag::Image { dest_url, .. }) => {
                if let Some(address) = pictures.address(dest_url, &mut embed) {
                    *dest_url = address.into();
                }
            }
            Event::Start(Tag::Heading { id, level, .. }) => {
                let end = Event::End(TagEnd::Heading(*level));
                let mut inside = Vec::from_iter(parser.by_ref().take_while(|event| *event != end));
                let words = String::from_iter(inside.iter().map(markdown::words));
                id.get_or_insert_with(|| ids.unique(&markdown::slug(&words)).into());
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
    body += "</div>\n";
    if !pictures.style.is_empty() {
        body.extend(["<style>\n", &pictures.style, "</style>\n"]);
    }
    markup::document(title.as_deref().unwrap_or(name), &body)
}

/// Moves the footnotes to the end, in the order in which the text first refers to them.
fn with_footnotes_last<'a>(
    mut events: impl Iterator<Item = Event<'a>>,
) -> impl Iterator<Item = Event<'a>> {
    // Footnote labels ignore letter case. The prefix keeps them from clashing with heading ids.
    let id = |label: &CowStr<'_>| format!("footnote-{}", label.to_lowercase());
    let mut order = HashMap::new();
    let mut notes: Vec<(String, Vec<Event<'a>>)> = Vec::new();
    let mut open_notes = Vec::new();
    let mut moved = Vec::new().into_iter();
    std::iter::from_fn(move || {
        for mut event in events.by_ref() {
            match &mut event {
                Event::FootnoteReference(label) => {
                    let next = (!open_notes.is_empty(), order.len());
                    let rank = order.entry(id(label)).or_insert(next);
                    *rank = next.min(*rank);
                    *label = id(label).into();
                }
                Event::Start(Tag::FootnoteDefinition(label)) => {
                    open_notes.push(notes.len());
                    notes.push((id(label), Vec::new()));
                    *label = id(label).into();
                }
                _ => {}
            }
            let Some(&note) = open_notes.last() else { return Some(event) };
            if event == Event::End(TagEnd::FootnoteDefinition) {
                open_notes.pop();
            }
            notes[note].1.push(event);
        }
        if !notes.is_empty() {
            notes.sort_by_key(|(id, _)| order.get(id).copied().unwrap_or((true, usize::MAX)));
            let events = notes.drain(..).flat_map(|(_, events)| events);
            moved = Vec::from_iter([Event::Rule].into_iter().chain(events)).into_iter();
        }
        moved.next()
    })
}

/// Keeps a page from growing with the size of a picture times the number of its uses.
#[derive(Default)]
struct Pictures {
    /// Maps a picture's URL in the document to the URL to write at its next use.
    embedded: HashMap<String, Option<String>>,
    copied: usize,
    /// The CSS rules that draw a shared picture in place of a blank one.
    style: String,
}

impl Pictures {
    fn address(
        &mut self,
        written: &str,
        embed: impl FnOnce(&str) -> Option<String>,
    ) -> Option<String> {
        let Some(known) = self.embedded.get_mut(written) else {
            return self.embedded.entry(written.to_owned()).or_insert(embed(written)).clone();
        };
        let address = known.as_mut()?;
        self.copied = self.copied.saturating_add(address.len());
        if self.copied > MOST_COPIED && address.len() > 2 * BLANK_PICTURE.len() {
            let mark = format!("#{}", self.style.len());
            self.style += &format!("img[src$=\"%3E{mark}\"] {{ content: url(\"");
            for c in address.chars() {
                match c {
                    '"' | '\\' | '<' | '\0'..' ' => self.style += &format!("%{:02X}", c as u32),
                    _ => self.style.push(c),
                }
            }
            self.style += "\") }\n";
            *address = format!("{BLANK_PICTURE}{mark}");
        }
        Some(address.clone())
    }
}
