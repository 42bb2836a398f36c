"""A rhythm in each notation and each kind of file, for the property tests and the fuzzer."""

import io
import json
from textwrap import wrap

from openpyxl import Workbook

from vuza.catalogue import Rhythm
from vuza.catalogue.notation.writers import as_boxes, as_intervals, as_onsets


def commas(A, gap=","):
    return gap.join(map(str, A.onsets))


NOTATIONS = {
    "onsets": commas,
    "spaces": lambda A: commas(A, " "),
    "set": as_onsets,
    "python": lambda A: str(list(A.onsets)),
    "lisp": lambda A: f"'({commas(A, ' ')})",
    "r": lambda A: f"c({commas(A, ', ')})",
    "latex": lambda A: rf"$\{{{commas(A)}\}} \subset \mathbb{{Z}}_{{{A.n}}}$",
    "intervals": as_intervals,
    "boxes": as_boxes,
    "bits": lambda A: as_boxes(A).replace("x", "1").replace(".", "0"),
    "polynomial": Rhythm.polynomial,
    "sum": lambda A: f"3 + {{{', '.join(str(x - 3) for x in A.onsets)}}}",
    "union": lambda A: " ∪ ".join(f"{{{x}}}" for x in A.onsets),
}
"""Each is for a rhythm that starts at 0."""

TEXTS = {
    "lines.txt": lambda A: (f"{A.n} ", commas(A), "\n"),
    "notes.txt": lambda A: (f"My rhythm\nn = {A.n}\nA = ", as_onsets(A), "\n"),
    "voices.txt": lambda A: ("Kick  ", as_boxes(A), "\n"),
    "table.csv": lambda A: (f'n,onsets\n{A.n},"', commas(A), '"\n'),
    "wide.csv": lambda A: (f"n,a1,a2\n{A.n},", commas(A), "\n"),
    "grid.csv": lambda A: (
        f",{','.join(map(str, range(1, A.n + 1)))}\nKick,",
        ",".join(as_boxes(A)).replace(".", ""),
        "\n",
    ),
    "table.tsv": lambda A: (f"period\trhythm\n{A.n}\t", A.polynomial(), "\n"),
    "table.md": lambda A: (f"| n | A |\n|---|---|\n| {A.n} | ", commas(A, ", "), " |\n"),
    "records.json": lambda A: (f'[{{"n": {A.n}, "onsets": ', json.dumps(A.onsets), "}]"),
    "records.jsonl": lambda A: (f'{{"n": {A.n}, "A": "', as_boxes(A), '"}\n'),
    "record.yaml": lambda A: (f"n: {A.n}\nonsets: ", json.dumps(A.onsets), "\n"),
    "script.py": lambda A: (f"import os\nn = {A.n}\nA = ", json.dumps(A.onsets), "\n"),
    "script.js": lambda A: (f"const n = {A.n};\nconst A = ", json.dumps(A.onsets), ";\n"),
    "script.r": lambda A: (f"n <- {A.n}\nA <- ", f"c({commas(A, ', ')})", "\n"),
    "script.g": lambda A: (f"n := {A.n};;\nA := ", json.dumps(A.onsets), ";;\n"),
    "script.gp": lambda A: (f"\\\\ mine\nn = {A.n};\nA = ", json.dumps(A.onsets), ";\n"),
    "script.lisp": lambda A: (f"(setq n {A.n})\n(setq a '", f"({commas(A, ' ')})", ")\n"),
}
"""By file name: the text before the rhythm, the rhythm, and the text after it."""

LISTS = {
    "plain.txt": ("", lambda A: f"12 {commas(A)}", ""),
    "titled.txt": ("My rhythms\n\nn = 12\n", lambda A: commas(A, " "), "\nThat is all.\n"),
    "named.txt": ("n = 12\n", lambda A: f"A = {as_onsets(A)} (a motif)", ""),
    "unnamed.txt": ("period: 12\n", lambda A: f"snare: {commas(A, ' ')}", ""),
    "gaps.txt": ("", lambda A: "son: " + "-".join(map(str, A.gaps)), ""),
    "polynomials.txt": ("Z_12\n", lambda A: f"p(x) = {A.polynomial()}", ""),
    "boxes.txt": ("", as_boxes, ""),
    "voices.txt": ("A groove\n", lambda A: f"Kick drum  {as_boxes(A)}", ""),
    "letters.txt": ("", lambda A: "tom: " + as_boxes(A).replace("x", "t"), ""),
    "spaced.txt": ("", lambda A: " ".join(as_boxes(A).replace("x", "k")), ""),
    "tablature.txt": ("", lambda A: f"Sn|{as_boxes(A).replace('x', 'o').replace('.', '-')}|", ""),
    "bars.txt": ("", lambda A: "Cajo\u0301n|" + "|".join(wrap(as_boxes(A), 2)), ""),
    "table.csv": ("name,n,onsets\n", lambda A: f"mine,12,{commas(A, ' ')}", ""),
    "column.csv": ("rhythm\n", lambda A: as_intervals(A), ""),
    "table.md": ("| n | A |\n|---|---|\n", lambda A: f"| 12 | {commas(A)} |", ""),
    "grid.csv": (
        f"part,{','.join(map(str, range(12)))}\n",
        lambda A: "kick," + ",".join(as_boxes(A)).replace(".", ""),
        "",
    ),
    "records.jsonl": ("", lambda A: json.dumps({"n": 12, "A": A.onsets}), ""),
    "records.yaml": ("", lambda A: f"- {{n: 12, A: [{commas(A)}]}}", ""),
    "cases.py": ("import os\nCASES = [\n", lambda A: f"    (12, [{commas(A)}]),", "]\n"),
    "cases.js": ("const n = 12;\n", lambda A: f"const kick = [{commas(A)}];", ""),
    "cases.lisp": ("(setq n 12)\n", lambda A: f"(setq motif '({commas(A, ' ')}))", ""),
}
"""By file name: the text before some rhythms of period 12, the line of one, and the text after."""


def workbook(**tables):
    book, file = Workbook(), io.BytesIO()
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def any_rhythm(rng):
    """It starts at 0, and two of its gaps are equal, so that they can only be intervals."""
    n = rng.choice([12, 16, 30, 72, 1200])
    return Rhythm(n, {0, 2, 4, *rng.sample(range(5, n), rng.randint(1, 5))})
