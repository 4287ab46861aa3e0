//! Generates the parsers, unless only the `no_std` part of the crate is being built.

#[cfg(feature = "workbench")]
#[path = "build/asciimath.rs"]
mod asciimath;
#[cfg(feature = "std")]
#[path = "build/html_entities.rs"]
mod html_entities;
#[cfg(feature = "std")]
#[path = "build/short_parsers.rs"]
mod short_parsers;
#[cfg(feature = "workbench")]
#[path = "src/ir/symbol_table.rs"]
#[expect(dead_code, reason = "a grammar needs no LaTeX")]
mod symbol_table;

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    if matches!(std::env::var("OPT_LEVEL").as_deref(), Ok("s" | "z")) {
        println!("cargo::rustc-cfg=optimise_for_size");
    }
    #[cfg(feature = "std")]
    lalrpop::Configuration::new()
        .set_in_dir("grammars")
        .process()
        .expect("a grammar in grammars/ is faulty");
    #[cfg(feature = "std")]
    short_parsers::write();
    #[cfg(feature = "std")]
    html_entities::write();
    #[cfg(feature = "workbench")]
    asciimath::write_parsers();
}
