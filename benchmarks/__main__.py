"""Measure vuza beside published methods, check every answer, and print Markdown tables."""

import argparse
import os
import platform
import sys
from pathlib import Path

from . import (
    census,
    commands,
    comparison,
    conjecture,
    counting,
    finding,
    large,
    published,
    reading,
    scaling,
    structure,
    tail,
)
from .baselines import BASELINES
from .measuring import WrongAnswer
from .methods import LISTABLE

SECTIONS = {
    section.__name__: section
    for section in [
        comparison.cover,
        comparison.gurobi,
        comparison.baselines,
        tail.tail,
        counting.count,
        large.large,
        scaling.hard,
        scaling.periods,
        scaling.storing,
        scaling.migrating,
        scaling.scaling,
        finding.traits,
        finding.even,
        finding.near,
        structure.explain,
        conjecture.candidates,
        census.census,
        census.random,
        census.layers,
        reading.reading,
        commands.cores,
        commands.startup,
        published.published,
    ]
}
METHODS = ["cover", "gurobi", *BASELINES]


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="sections:\n" + "\n".join(f"  {k:10} {v.__doc__}" for k, v in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="what to measure (default: everything)")
    add("--cap", type=float, default=30, metavar="S", help="CPU seconds for each run (default: 30)")
    add("--instances", type=int, nargs="+", choices=LISTABLE, metavar="ID", help="1 to 36 but 29")
    add("--methods", nargs="+", choices=METHODS, default=METHODS, help="columns of `baselines`")
    add("--figure", type=Path, default=Path("docs/tail-effect.png"), metavar="FILE")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)!r}; choose from {', '.join(SECTIONS)}")
    if not 0 < options.cap < 10**8:
        parser.error("--cap must be a positive number of seconds")
    return options


def main() -> None:
    options = parse()
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores.")
    print("Times are CPU seconds, with seconds on the clock in brackets.\n")
    for name in options.sections or SECTIONS:
        print(f"## {name}\n\n{SECTIONS[name].__doc__}\n", flush=True)
        try:
            SECTIONS[name](options)
        except WrongAnswer as error:
            sys.exit(f"The section {name} failed: {error}.")


if __name__ == "__main__":
    main()
