//! Lets a span point into any of the files that a program was compiled from.

use super::{Source, Span};

/// Files whose bytes are numbered as one long text, so that a span's offsets also identify its
/// file. The main file comes first, so its offsets are unchanged.
#[derive(Clone, Debug)]
pub(crate) struct Files {
    main: Source,
    /// The other files, each with the offset at which it starts.
    others: Vec<(usize, Source)>,
}

impl Files {
    pub(crate) fn new(main: Source) -> Self {
        Self { main, others: Vec::new() }
    }

    pub(crate) fn main(&self) -> &Source {
        &self.main
    }

    /// Adds the file that contains a statement, unless that file was added already.
    pub(crate) fn add(&mut self, statement: &Source) {
        if let Some((file, _)) = statement.whole()
            && self.start_of(file).is_none()
        {
            let (start, last) = self.all().last().unwrap_or((0, &self.main));
            // The one-byte gap keeps an empty span at the end of one file out of the next.
            self.others.push((start + last.text().len() + 1, file.clone()));
        }
    }

    /// Returns the span of a statement whose file has been added.
    pub(crate) fn span_of(&self, statement: &Source) -> Span {
        let start = statement.whole().and_then(|(file, start)| Some(self.start_of(file)? + start));
        Span::new(0, statement.text().trim_end().len()).shifted(start.unwrap_or(0))
    }

    /// Returns the file that a span lies in, and the span within that file.
    pub(crate) fn locate(&self, span: Span) -> (&Source, Span) {
        let file = self.all().take_while(|(start, _)| *start <= span.start()).last();
        let (start, file) = file.unwrap_or((0, &self.main));
        (file, Span::new(span.start() - start, span.end() - start))
    }

    /// Returns the span if it lies in the main file, and otherwise an empty span at the main file's
    /// start.
    pub(crate) fn in_main(&self, span: Span) -> Span {
        if span.end() <= self.main.text().len() { span } else { Span::default() }
    }

    fn start_of(&self, wanted: &Source) -> Option<usize> {
        self.all().find(|(_, file)| *file == wanted).map(|(start, _)| start)
    }

    fn all(&self) -> impl Iterator<Item = (usize, &Source)> {
        [(0, &self.main)].into_iter().chain(self.others.iter().map(|(start, file)| (*start, file)))
    }
}
