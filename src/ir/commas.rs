//! Warns of a comma between arguments that may have been meant as part of a number.

use super::{Meaning, NodeId, Tree, Vocabulary};
use crate::diagnostic::wording::with_number_fixes;
use crate::diagnostic::{Code, Report, Source, Span};

impl Tree<Meaning> {
    /// Warns about calls such as `max(1,000, 2)` and `max(1,5, 2)`. Many people write two arguments
    /// as in `max(0,100)`, so the warning needs more evidence: a leading zero after the comma, or
    /// other commas that are followed by a space.
    pub(crate) fn check_commas(
        &self,
        function: &str,
        arguments: &[NodeId],
        vocabulary: &Vocabulary,
        source: &Source,
        report: &mut Report,
    ) {
        let text = source.text();
        let gaps = arguments.windows(2).filter_map(|pair| {
            let (start, end) = (self.span(pair[0]).end(), self.span(pair[1]).start());
            (start <= end).then(|| Span::new(start, end))
        });
        let digits = |bytes: &mut dyn Iterator<Item = u8>| {
            bytes.take(4).take_while(u8::is_ascii_digit).count()
        };
        let mut is_spaced = None;
        for comma in gaps.clone().filter(|gap| gap.of(text) == ",") {
            let (before, after) = (&text[..comma.start()], &text[comma.end()..]);
            let [left, right] = [digits(&mut before.bytes().rev()), digits(&mut after.bytes())];
            let in_a_name = before[..before.len() - left]
                .ends_with(|c: char| c.is_alphabetic() || matches!(c, '_' | '.'));
            if left == 0 || right == 0 || in_a_name {
                continue;
            }
            // Spacing counts only if the function also accepts one argument fewer. Otherwise the
            // comma is needed.
            let takes_fewer = || vocabulary.find(function, arguments.len() - 1).is_some();
            let is_odd = *is_spaced.get_or_insert_with(|| {
                gaps.clone().any(|gap| gap.of(text).starts_with(", ")) && takes_fewer()
            });
            if is_odd || (right > 1 && after.starts_with('0')) {
                report.add_in(source, Code::SplitNumber, comma, |d| {
                    let d = d
                        .says("this comma separates two arguments", "not part of a number")
                        .with_help("write a number with no comma and with a decimal point; between arguments, add a space");
                    with_number_fixes(d, text, comma)
                });
            }
        }
    }
}
