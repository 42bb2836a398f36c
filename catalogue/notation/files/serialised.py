"""JSON, JSON Lines and YAML, as their own libraries parse them."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..data import Flaw, Item, Record, Statement, Value, check_stop
from ..names import role_of
from ..records import in_statements, items_in
from .lines import read_lines

_BEFORE = re.compile(r"[\s\x1e]*+(\[\s*+(?=\{))?")
_AFTER_ITEM = re.compile(r"\s*+(?:(,)\s*+(?=\{)|\][ \t]*+(?:\n|\Z))")
_AFTER_VALUE = re.compile(r"(,)?[ \t]*+(?:\n|\Z)")


def _record(fields: list[tuple[str, Value]]) -> Record:
    check_stop()
    names, values = zip(*fields, strict=False) if fields else ((), ())
    return Record(names, values)


def read_json(text: str, n: int | None) -> Iterator[Item]:
    """Values one after another. A list of records is taken a record at a time, to save memory.

    From the first thing that is not strict JSON, the text is read as lines. That takes records as
    Python and JavaScript print them, and names the line of a mistake.
    """
    decoder = json.JSONDecoder(object_pairs_hook=_record, parse_float=str, parse_constant=str)
    start, line, counted, in_list = 0, 1, 0, False
    while True:
        if not in_list and (before := _BEFORE.match(text, start)):
            start, in_list = before.end(), bool(before[1])
        line, counted = line + text.count("\n", counted, start), start
        try:
            value, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError):
            break
        after = (_AFTER_ITEM if in_list else _AFTER_VALUE).match(text, end)
        if not after or (type(value) is not Record and text[end:].strip()):
            break  # a lone list may take its period from a later line
        start, in_list = after.end(), in_list and bool(after[1])
        yield from items_in(value, line)
    yield from read_lines("\n" * (line - 1) + "[" * in_list + text[start:], n)


def read_yaml(text: str) -> Iterator[Item]:
    """The documents of a YAML text. A scalar stays text, since YAML would read 010 as 8."""
    import yaml

    seen: set[int] = set()

    class Loader(yaml.BaseLoader):
        def get_event(self) -> Any:
            check_stop()
            return super().get_event()  # type: ignore[no-untyped-call]

    def plain(node: yaml.Node) -> Value:
        line = node.start_mark.line + 1
        if isinstance(node, yaml.ScalarNode):
            return None if node.value in ("", "null") else node.value
        if id(node) in seen:  # aliases of aliases stand for more than fits in memory
            raise Flaw(line, "An alias can only stand for a number or a text. Write this one out.")
        seen.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            return list(map(plain, node.value))
        keys = tuple(str(plain(key)) for key, _ in node.value)
        values = [plain(value) for _, value in node.value]
        is_set = keys and keys[0].isdigit() and all(value is None for value in values)
        return f"{{{', '.join(keys)}}}" if is_set else Record(keys, values, line)

    try:
        documents = list(yaml.compose_all(text, Loader))
    except yaml.YAMLError as error:
        line = getattr(getattr(error, "problem_mark", None), "line", 0) + 1
        raise Flaw(line, "It is not valid YAML. Check the indents, and quote any * or [.") from None
    for node in documents:
        value = plain(node)
        if isinstance(value, Record) and not _is_one_record(value.names):
            lines = (key.start_mark.line + 1 for key, _ in node.value)
            yield from in_statements(map(Statement, lines, value.names, value.values), False)
        else:
            yield from items_in(value, node.start_mark.line + 1)


def _is_one_record(keys: tuple[str, ...]) -> bool:
    """If a document is not, its keys go together as variables do."""
    has_rhythm = any(k.isdigit() or getattr(role_of(k), "holds", "") == "rhythm" for k in keys)
    return has_rhythm and len(set(keys)) == len(keys)
