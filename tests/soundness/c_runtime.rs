//! Runs programs in `exprloom.c`, by way of `ports/c/tests/libm/runner.c`.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use exprloom::Program;
use exprloom::analysis::Libm;
use exprloom::vm::{Number, NumberType};

/// A request and its reply must each fit a pipe's buffer, or both processes could wait for ever.
pub const ROWS_PER_REQUEST: usize = 512;

/// `EXPRLOOM_NEEDS_MATH`, the status of an image that calls a function which the runtime lacks.
const NEEDS_MATH: u8 = 15;

/// A process that answers requests on its standard streams.
pub struct Server(Child);

impl Server {
    pub fn start(command: &[&str]) -> Self {
        let child = Command::new(command[0])
            .args(&command[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn();
        Self(child.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")))
    }

    pub fn ask(&mut self, request: &[u8], reply_length: usize) -> Vec<u8> {
        let mut reply = vec![0; reply_length];
        self.0.stdin.as_mut().unwrap().write_all(request).expect("the process has ended");
        self.0.stdout.as_mut().unwrap().read_exact(&mut reply).expect("the process has ended");
        reply
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// `exprloom.c`, linked with one math library and running on one chip.
pub struct CRuntime {
    /// The choice of `--libm` that claims to cover it.
    pub libm: Libm,
    pub library: String,
    pub chip: String,
    server: Server,
}

impl CRuntime {
    /// Starts the runtimes that `scripts/libm-errors` has built, or else one for this PC.
    pub fn start_all() -> Vec<Self> {
        let lines = std::env::var("C_RUNTIMES")
            .unwrap_or_else(|_| format!("c\tglibc\tthis PC\t{}", build_for_this_pc()));
        let start = |line: &str| {
            let fields = Vec::from_iter(line.split('\t'));
            Self {
                libm: if fields[0] == "avr" { Libm::Avr } else { Libm::C },
                library: fields[1].to_owned(),
                chip: fields[2].to_owned(),
                server: Server::start(&fields[3..]),
            }
        };
        lines.lines().map(start).collect()
    }

    /// Runs a program whose variables are `x`, `y` and `z` on each row. A row's outcome is the
    /// program's value, or `z` if it has none, or `None` if the run fails.
    ///
    /// Returns `None` if this runtime lacks the number type or a function, as an AVR may.
    pub fn run<T: Number>(
        &mut self,
        program: &Program<T>,
        rows: &[[T; 3]],
    ) -> Option<Vec<Option<T>>> {
        let is_avr = self.libm == Libm::Avr;
        if is_avr && T::TYPE == NumberType::F64 {
            return None;
        }
        let image = program.stripped_image();
        let value_column = if program.has_value() { 1 } else { 2 };
        let mut outcomes = Vec::new();
        for rows in rows.chunks(ROWS_PER_REQUEST) {
            let mut values = vec![0; rows.len() * 3 * T::SIZE];
            for (value, bytes) in rows.as_flattened().iter().zip(values.chunks_mut(T::SIZE)) {
                value.encode(bytes);
            }
            let header = [image.len(), rows.len()].map(|count| (count as u16).to_le_bytes());
            let request = [header.as_flattened(), &image, &values].concat();
            for row in self.server.ask(&request, values.len()).chunks(3 * T::SIZE) {
                let column = |index: usize| T::decode(&row[index * T::SIZE..][..T::SIZE]);
                let status = column(0).real_value().unwrap();
                if is_avr && status == f64::from(NEEDS_MATH) {
                    return None;
                }
                outcomes.push((status == 0.0).then(|| column(value_column)));
            }
        }
        Some(outcomes)
    }
}

impl std::fmt::Display for CRuntime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} on {}", self.library, self.chip)
    }
}

/// Returns the path of the runner, which it compiles on the first call.
fn build_for_this_pc() -> &'static str {
    static RUNNER: OnceLock<String> = OnceLock::new();
    RUNNER.get_or_init(|| {
        let runner = format!("{}/c-runner", env!("CARGO_TARGET_TMPDIR"));
        let status = Command::new("cc")
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/ports/c"))
            .args(["-Iinclude", "exprloom.c", "tests/libm/runner.c", "tests/boards/host.c"])
            .args(["-lm", "-o", &runner])
            .status();
        assert!(status.is_ok_and(|status| status.success()), "cc cannot compile exprloom.c");
        runner
    })
}
