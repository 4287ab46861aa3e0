version: "0.1.0"
description: Loads, verifies and runs compiled formulas, with no heap
license: MIT OR Apache-2.0
