"""Have other people's programs prove that each search of the paper's table is complete.

Run it with `make proofs`. For each rhythm it takes the steps of docs/proofs.md: vuza searches and
writes the model, CaDiCaL refutes it, and cdclkit checks the refutation.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

TABLE = Path(__file__).parents[1] / "tests/data/paper_table.json"
BIN = Path(sys.executable).parent
UNSATISFIABLE = 20
"""The exit status of the solver, and of the checker once it agrees."""


def run(folder: str, *words: object, status: int = 0) -> tuple[str, float]:
    """A command's output, and its seconds on the clock."""
    began = monotonic()
    done = subprocess.run([*map(str, words)], cwd=folder, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(
            f"{' '.join(map(str, words))} exited {done.returncode}:\n{done.stdout}{done.stderr}"
        )
    return done.stdout, monotonic() - began


def prove(n: int, A: list[int]) -> tuple[int, float, float, float]:
    """The translation classes, the seconds to solve and to check, and the proof's megabytes."""
    rhythm = n, ",".join(map(str, A)), "--db", "vuza.db"
    with TemporaryDirectory() as folder:
        search = json.loads(run(folder, BIN / "vuza", "run", *rhythm, "--json")[0])
        run(folder, BIN / "vuza", "model", *rhythm, "--cuts", "-o", "a.cnf")
        _, solving = run(folder, "cadical", "--no-binary", "a.cnf", "a.drat", status=UNSATISFIABLE)
        checker = BIN / "cdclkit", "check", "a.cnf", "a.drat"
        verdict, checking = run(folder, *checker, status=UNSATISFIABLE)
        if "s VERIFIED" not in verdict.splitlines():
            sys.exit(f"The proof for {A} in Z_{n} fails its check:\n{verdict}")
        megabytes = Path(folder, "a.drat").stat().st_size / 1e6
    return search["translation_classes"], solving, checking, megabytes


def main() -> None:
    if not shutil.which("cadical"):
        sys.exit("This needs the SAT solver CaDiCaL. On Debian: apt-get install cadical")
    print("| n | R | complements | solving, s | checking, s | proof, MB |")
    print("| --- " * 6 + "|")
    solving_all = checking_all = 0.0
    for each in (rhythms := json.loads(TABLE.read_text("utf-8"))["rhythms"]):
        classes, solving, checking, megabytes = prove(each["n"], each["A"])
        solving_all, checking_all = solving_all + solving, checking_all + checking
        figures = f"{classes:,} | {solving:.2f} | {checking:.1f} | {megabytes:.1f}"
        print(f"| {each['n']} | {each['R']} | {figures} |", flush=True)
    print(f"\n{len(rhythms)} proofs: {solving_all:.0f} s to solve, {checking_all:.0f} s to check.")


if __name__ == "__main__":
    main()
