//! Time and memory at 1, 10 and 100 times a formula's size.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use exprloom::workbench::Engine;
use exprloom::{Formula, Language, Markup, Options, Sheet, Symbols};

use crate::corpus::{ASCIIMATH, LONG, NAMES, formulas};
use crate::evaluate::{compile, options};
use crate::timing::{Work, race, repeat};

thread_local! {
    /// The bytes in use, and the most so far.
    static HEAP: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn note(change: isize) {
    let (now, most) = HEAP.get();
    HEAP.set((now + change, most.max(now + change)));
}

// SAFETY: it only passes each call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

/// Twenty formulas as one sum, that many times over.
fn enlarged(corpus: &str, times: usize) -> String {
    let term = |(copy, text): (usize, &str)| match corpus == LONG {
        // Equal copies would be compiled once.
        true => text.replace('a', &format!("(a+{copy}.5)")).replace('x', &format!("(x+{copy}.5)")),
        false => text.to_owned(),
    };
    let copies =
        (100..100 + times).flat_map(|copy| formulas(corpus).take(20).map(move |text| (copy, text)));
    Vec::from_iter(copies.map(term)).join("+")
}

pub fn print() {
    println!("\nAt 1, 10 and 100 times the size (bytes of text, µs, KB of heap at most)");
    let sizes = |corpus| [1, 10, 100].map(|times| enlarged(corpus, times));
    for engine in [Engine::Lalrpop, Engine::Pest] {
        row(&format!("compile MEP, {engine:?}"), sizes(LONG), |text| {
            let (options, symbols) = (options().engine(engine), Symbols::new().variables(NAMES));
            repeat(move || compile(&text, &options, &symbols))
        });
        row(&format!("render AsciiMath, {engine:?}"), sizes(ASCIIMATH), |text| {
            let options = Options::new(Language::AsciiMath).engine(engine);
            repeat(move || Formula::parse(&options, &text).unwrap().render(Markup::MathMl))
        });
    }
}

/// Each statement needs the next, through a function, a branch and a name that is used twice.
fn backwards_sheet(statements: usize) -> String {
    let statement = |at: usize| {
        let next = at + 1;
        match at % 3 {
            0 => format!("v{at} = half(v{next}) + {at}.5*x\n"),
            1 => format!("v{at} = if(x > {at}, v{next} + 1, v{next} - x)\n"),
            _ => format!("v{at} = v{next}/(1 + v{next}^2)\n"),
        }
    };
    (0..statements - 3).map(statement).collect::<String>()
        + &format!("v{} = x\nhalf(t) = t/2\ninput x\n", statements - 3)
}

pub fn print_sheets() {
    println!(
        "\nSheets of 2,000, 20,000 and 200,000 statements (bytes of text, µs, KB of heap at most)"
    );
    row("parse and compile, f32", [2_000, 20_000, 200_000].map(backwards_sheet), |text| {
        repeat(move || {
            Sheet::parse(Language::Mep, &text).unwrap().compile::<f32>(&Symbols::new()).unwrap()
        })
    });
}

fn row(name: &str, texts: [String; 3], work: impl Fn(String) -> Work<'static>) {
    let mut works = texts.clone().map(work);
    print!("  {name:28}");
    for ((time, work), text) in race(&mut works).into_iter().zip(&mut works).zip(&texts) {
        HEAP.set((0, 0));
        work(1);
        print!("{:9}{:9.0}{:7}  |", text.len(), time / 1e3, HEAP.get().1 / 1000);
    }
    println!();
}
