//! Generates the parsers, unless only the device half is being built.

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
}
