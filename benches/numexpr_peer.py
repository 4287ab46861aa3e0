"""Evaluates each line of standard input over whole columns, and answers with the last result."""

import sys
from functools import cache

import numexpr
import numpy


@cache
def compiled(formula: str) -> numexpr.NumExpr:
    return numexpr.NumExpr(formula)


def main() -> None:
    rows = int(sys.argv[1])
    numexpr.set_num_threads(1)
    scattered = numpy.arange(rows) ** 2 % rows / rows
    columns = {name: first + scattered for first, name in enumerate("abcd", 1)}
    results = numpy.empty(rows)
    for line in sys.stdin:
        program = compiled(line.strip())
        inputs = (columns[name] for name in program.input_names)
        program(*inputs, out=results, order="K", casting="safe", ex_uses_vml=False)
        print(results[-1], flush=True)


if __name__ == "__main__":
    main()
