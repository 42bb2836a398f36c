"""How canons are built: `explain` as the period grows, and the search for canons of full rank."""

import json
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from vuza.catalogue import Canon, construct, find, random_canons

from .commands import VUZA, run_command
from .measuring import check, table

DRAWN = 72, 900, 1728, 24 * 101, 24 * 401
LONGEST = 99_792


def _canons() -> Iterator[tuple[str, Canon]]:
    for n in DRAWN:
        yield "drawn", next(random_canons(n, seed=1))
    full = find(1764, full_rank=True, limit=1).canons[0]
    yield "full rank", full
    for k in (7, 14, 28, 56):
        yield (
            "full rank, interleaved",
            Canon.interleaved(*(Canon(full.A, full.B + j) for j in range(k))),
        )
    built = construct(LONGEST)[0]
    yield "constructed", Canon(built.A, built.B)


def _leaves(node: dict) -> int:
    return sum(map(_leaves, node["parts"])) or 1


def explain(options: Namespace) -> None:
    """The whole commands `vuza explain`, and `vuza find --full-rank` for ten canons."""

    def row(kind: str, canon: Canon) -> list[object]:
        with TemporaryDirectory() as folder:
            (file := Path(folder, "canon.json")).write_text(json.dumps(canon.as_dict()))
            command = [VUZA, "explain", "--from", str(file)]
            (_, in_words), (text, as_json) = run_command(command), run_command([*command, "--json"])
        check("the canon that is explained", (tree := json.loads(text))["A"], list(canon.A))
        return [canon.n, kind, _leaves(tree), in_words, as_json]

    def found(n: int) -> list[object]:
        text, timing = run_command([VUZA, "find", str(n), "--full-rank", "--json"])
        check(f"canons of full rank in Z_{n}", len(json.loads(text)["canons"]), 10)
        return [n, timing]

    table(["n", "canon", "leaves", "in words", "as JSON"], (row(*each) for each in _canons()))
    table(["n", "find --full-rank"], map(found, (900, 1260, 1764)))
