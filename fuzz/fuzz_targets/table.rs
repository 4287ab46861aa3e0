#![no_main]

use std::io::Cursor;
use std::ops::ControlFlow;

use exprloom::csv::{Settings, Sink, TextReader};
use exprloom::session::{Form, Session};
use exprloom::{Diagnostic, Language};

struct Collected(Vec<u8>);

impl Sink for Collected {
    fn write(&mut self, results: &[u8], _: &[Diagnostic], _: u64) -> ControlFlow<()> {
        self.0.extend(results);
        ControlFlow::Continue(())
    }
}

/// Returns the results, unless a problem stops the whole table.
fn calculated(table: &[u8], appends: bool) -> Option<Vec<u8>> {
    let session = Session::new(Language::Mep);
    let formula = session.parse(Form::Formula, ["x + y", "col1 / col2", "x"][table.len() % 3]);
    let reader = TextReader::new(Box::new(Cursor::new(table.to_vec())), None).ok()?;
    let mut settings = Settings::default();
    settings.appends = appends;
    let mut collected = Collected(Vec::new());
    session.calculate_table(&formula, reader, "table", &settings, &mut collected).ok()?;
    Some(collected.0)
}

libfuzzer_sys::fuzz_target!(|table: &[u8]| {
    calculated(table, false);
    if let Some(appended) = calculated(table, true) {
        let mut appended = appended.iter();
        assert!(table.iter().all(|byte| appended.any(|kept| kept == byte)), "a byte was lost");
    }
});
