"""The stored families of a period, grouped into blocks: the splits S_A | S_B of its prime powers.

The two sides of a canon share out the prime powers of n, so no family tiles outside its block.
"""

from dataclasses import dataclass

from sqlite_utils import Database

from .families import StoredFamily, select_families


@dataclass(frozen=True)
class Block:
    """Two sides of families, and the pairs that tile as positions in `families`."""

    side_a: list[StoredFamily]
    side_b: list[StoredFamily]
    pairs: list[tuple[int, int]]

    @property
    def families(self) -> list[StoredFamily]:
        """The first side, then the second."""
        return self.side_a + self.side_b

    def partners(self, position: int) -> list[int]:
        """The positions of the families that tile with one."""
        return [a + b - position for a, b in self.pairs if position in (a, b)]


def stored_blocks(db: Database, n: int) -> tuple[list[Block], list[StoredFamily]]:
    """The blocks by size, and the families that have no stored partner."""
    families = {each.id: each for each in select_families(db, "n = ? and affine_classes", n)}
    splits: dict[tuple[int, tuple[int, ...]], list[tuple[int, int]]] = {}
    for pair in db.execute(
        "select family_a, family_b from families cross join family_pairs on family_a = id"
        " where n = ?",
        (n,),
    ):
        if all(id_ in families for id_ in pair):
            a, b = sorted(pair, key=lambda id_: _side(families[id_]))
            splits.setdefault(_side(families[a]), []).append((a, b))
    paired = {id_ for pairs in splits.values() for pair in pairs for id_ in pair}
    alone = [each for id_, each in families.items() if id_ not in paired]
    return [_block(families, splits[side]) for side in sorted(splits)], alone


def _side(stored: StoredFamily) -> tuple[int, tuple[int, ...]]:
    return stored.family.size, stored.family.S


def _block(families: dict[int, StoredFamily], pairs: list[tuple[int, int]]) -> Block:
    ids_a, ids_b = map(set, zip(*pairs, strict=True))
    side_a = [each for id_, each in families.items() if id_ in ids_a]
    side_b = [each for id_, each in families.items() if id_ in ids_b - ids_a]
    position = {each.id: k for k, each in enumerate(side_a + side_b)}
    return Block(side_a, side_b, sorted((position[a], position[b]) for a, b in pairs))
