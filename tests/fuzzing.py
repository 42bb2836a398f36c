"""Feed damaged input to the reader. It must give a reading or a short InputError, and promptly."""

import argparse
import io
import random
import time
from collections import Counter

from support import ROOT
from writings import NOTATIONS, TEXTS, any_rhythm

from vuza.catalogue import InputError, Rhythm, Stop, read_canon, read_rhythm_file
from vuza.catalogue.notation.reader import read_pulses
from vuza.catalogue.render import render, render_list

SECONDS = 20
"""For one input, of which a normal one takes milliseconds. Past it, `Stopped` fails the run."""
PIECES = [
    *"0123456789 \n\t,;.+-*/^_=:(){}[]<>|xIZΦΔ⊕∪⟨²₃٣\\\0\ud800\"'#%$&~An",
    *(
        "...",
        "..",
        "mod",
        "\\frac",
        "72.6",
        "range(",
        "//",
        "/*",
        '"""',
        "- ",
        "*a",
        "&a ",
        "9" * 30,
    ),
    *("def f(A):", "for x in ", "lambda: ", "del ", "(setq ", "(quote)", "n=", "B=", "null", "_("),
]
TYPED = [
    "(0,1,4,5; 0,2,8,10)",
    "A = I_2 ⊕ 4I_2, B = {0,2,8,10}",
    "{0,1,4,5} ⊕ {0,2,8,10} = Z_16",
    r"\frac{x^{24}-1}{x^8-1}\Phi_2(x^{18}) \pmod{x^{72}-1}",
    "⟨4⟩ ∪ (1 + 2[0..1]) ∪ range(9, 12, 2)",
    "{'n': 16, 'A': [0, 1, ..., 3], 'B': '4I_4'}",
    "((1 3 1 11) (2 6 2 6))",
]


def _files(rng):
    """Names and contents. Damage to a zip archive tests only `zipfile`, so there is none."""
    A, B = Rhythm(6, [1, 2, 3]), Rhythm(6, [1, 4])
    files = [(f"a.{end}", render(A, B, end)) for end in ("mid", "lisp", "strudel", "scd", "gp")]
    files += [(f"a.{end}", render_list([(A, B)] * 2, end)) for end in ("sage", "g", "gp", "json")]
    files += [(name, "".join(parts(any_rhythm(rng))).encode()) for name, parts in TEXTS.items()]
    samples = sorted((ROOT / "tests" / "data" / "readings").iterdir())
    files += [(path.name, path.read_bytes()) for path in samples if path.suffix != ".json"]
    return [(name, content) for name, content in files if not content.startswith(b"PK")]


def _damaged(rng, content):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at, piece = rng.randint(0, len(content)), rng.choice(PIECES).encode(errors="replace")
        piece = rng.choice([piece] * 4 + [b"", rng.randbytes(1), content[rng.randint(0, at) : at]])
        content[at : at + rng.randint(0, 2)] = piece * (3000 if rng.random() < 0.005 else 1)
    return bytes(content)


def fuzz(seed, rounds):
    """How many inputs were read, and how many refused."""
    rng, outcomes = random.Random(seed), Counter()
    files = _files(rng)
    typed = [text.encode() for text in (*TYPED, *(w(any_rhythm(rng)) for w in NOTATIONS.values()))]
    for _ in range(rounds):
        (name, content), n = rng.choice(files), rng.choice([None, None, None, 16, 72])
        read = rng.choice([read_canon, read_canon, read_pulses, None, None, None])
        content, began = _damaged(rng, rng.choice(typed) if read else content), time.process_time()
        try:
            if read:
                read(n or (12 if read is read_pulses else None), content.decode(errors="replace"))
            else:
                name = rng.choice([name, "-"])
                read_rhythm_file(io.BytesIO(content), name, n=n, stop=Stop(SECONDS))
            outcomes["read"] += 1
        except InputError as error:
            lines = str(error).split("\n")
            assert all(len(line) < 250 and line.isprintable() for line in lines), (content, error)
            outcomes["refused"] += 1
        except Exception as error:
            error.add_note(f"{read or name}, n = {n}: {content[:2000]!r}")
            raise
        assert time.process_time() - began < SECONDS, (read or name, n, content[:2000])
    return outcomes


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=1)
    options, total = parser.parse_args(), Counter()
    stop, seed = Stop(options.seconds), options.seed * 10**6
    while not stop.due():
        total += fuzz(seed := seed + 1, 2000)
    print(f"{total['read']:,} read and {total['refused']:,} refused, with no other outcome.")
