//! Images of every released format must load and give the same results for ever. Never regenerate
//! or edit the files in tests/golden; add to them.

use std::collections::BTreeSet;

use exprloom::NumberVisitor;
use exprloom::vm::{Arity, Function, Number, NumberType, Program, Table};

/// Runs an image with `a = 7`, `b = 2`, and `minus`.
struct Run<'a>(&'a [u8]);

impl NumberVisitor for Run<'_> {
    type Output = String;

    fn visit<T: Number + Send + Sync>(self) -> String {
        let minus = Function::new("minus", Arity::exactly(2), |(), x: &[T]| {
            x[0].clone().try_sub(x[1].clone()).map_err(|_| 1)
        });
        let functions = [minus];
        let bindings = Table::new(&["a", "b"]).functions(&functions).library(T::LIBRARY);
        let program = Program::load(self.0, &bindings).unwrap();
        let mut variables = ["7", "2"].map(|text| T::parse(text).unwrap());
        program
            .run(&mut variables, &mut vec![T::from_bool(false); program.scratch_len()])
            .unwrap()
            .display()
            .to_string()
    }
}

#[test]
fn version_1_images_give_their_results() {
    for number_type in NumberType::ALL {
        let file = std::fs::read_to_string(format!("tests/golden/v1/{number_type}.tsv")).unwrap();
        let mut opcodes = BTreeSet::new();
        for line in file.lines().filter(|line| !line.starts_with('#')) {
            let [title, result, hex] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let image: Vec<u8> = (0..hex.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
                .collect();
            assert_eq!(number_type.visit(Run(&image)).unwrap(), result, "{number_type}: {title}");
            // Each count in these is one byte.
            opcodes.extend(image[14..].iter().step_by(3).take(image[11].into()).copied());
        }
        let needs_order =
            |opcode: &u8| *number_type == NumberType::COMPLEX && (0x48..=0x4B).contains(opcode);
        assert_eq!(
            opcodes,
            (0..=0x58).chain([0xFF]).filter(|opcode| !needs_order(opcode)).collect(),
            "{number_type}"
        );
    }
}
