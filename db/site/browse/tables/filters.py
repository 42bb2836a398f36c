"""The filters in a table's address. Each is understood or refused.

Datasette passes over a filter that it does not know, and binds each value as text, in its SQL link
too. Text never equals an exact count or a member of an array, so those conditions are written here.
"""

import json
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from sqlite_utils.db import quote_identifier

from .....catalogue.census.shipped import compact
from .....catalogue.wording import listed
from ....schema import to_column
from ...request import BadArgument
from .descriptions import Kind

OPERATORS = {
    "exact": "=",
    "not": "≠",
    "gt": ">",
    "gte": "≥",
    "lt": "<",
    "lte": "≤",
    "in": "is one of",
    "notin": "is none of",
    "arraycontains": "holds",
    "arraynotcontains": "lacks",
    "contains": "has the text",
    "startswith": "starts with",
    "endswith": "ends with",
    "like": "is like",
    "notlike": "is not like",
    "glob": "matches the glob",
    "date": "is on the date",
    "isnull": "is null",
    "notnull": "is not null",
    "isblank": "is blank",
    "notblank": "is not blank",
}
"""Datasette's operators, as a page says them."""
NO_VALUE = ("isnull", "notnull", "isblank", "notblank")
_ORDERS = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
_IN_SQL = {"exact": "=", "not": "!=", "in": "in", "notin": "not in", **_ORDERS}
_MEMBERSHIP = {"exact": "arraycontains", "not": "arraynotcontains"}
_PATTERNS = {"contains": "%{}%", "startswith": "{}%", "endswith": "%{}"}
_SETTINGS = re.compile(
    "_(col|nocol|labels?|size|sort|sort_desc|next|where|through|search(mode|_.+)?|facet(_.+)?"
    "|nofacet|nosuggest|nocount|shape|nl|json|json_infinity|timelimit|ttl|trace|context"
    "|stream|dl|header|hide_sql|show_sql|blob_column|blob_hash)"
)
_NUMBER = r"[-+]?[0-9]{1,%d}(\.[0-9]{0,30})?([eE][-+]?[0-9]{1,4})?"


def is_setting(key: str) -> bool:
    """Whether an argument is one that Datasette documents, and no filter."""
    return _SETTINGS.fullmatch(key) is not None


class Filter(NamedTuple):
    column: str
    operator: str
    value: str

    @property
    def argument(self) -> tuple[str, str]:
        return f"{self.column}__{self.operator}", self.value

    @property
    def private_argument(self) -> tuple[str, str]:
        """Datasette takes this for no filter of its own, but keeps it in its links."""
        return f"_{self.column}.{self.operator}", self.value

    def __str__(self) -> str:
        value = "" if self.operator in NO_VALUE else f" {self.value}"
        return f"{self.column} {OPERATORS[self.operator]}{value}"


def read_filter(key: str, value: str, kinds: Mapping[str, Kind]) -> Filter:
    """One argument of an address. To equal some numbers, an array must hold them.

    >>> print(read_filter("_R", "6,9", {"R": "set"}))
    R holds 6,9
    """
    if "__" in key:
        name, _, operator = key.rpartition("__")
    elif key.startswith("_"):
        name, _, operator = key[1:].partition(".")
    else:
        name, operator = key, ""
    column = next((each for each in kinds if each.lower() == name.lower()), None)
    if column is None:
        raise BadArgument(f"This table has no column {name!r:.40}. It has {listed(list(kinds))}.")
    operator, value = (
        operator or "exact",
        value if kinds[column] in ("text", "any") else value.strip(),
    )
    if operator not in OPERATORS:
        raise BadArgument(f"{operator!r:.40} is no comparison. Use {', '.join(OPERATORS)}.")
    if operator in NO_VALUE:
        if value not in ("", "1"):
            raise BadArgument(f"{column}__{operator} takes no value. Write {column}__{operator}=1.")
        value = "1"
    elif not value:
        raise BadArgument(f"The filter on {column} has no value. Give one, or choose “is blank”.")
    if kinds[column] in ("set", "list") and value[0] not in "[{":
        operator = _MEMBERSHIP.get(operator, operator)
    return Filter(column, operator, value)


def condition(table: str, asked: Filter, kind: Kind, params: dict[str, str]) -> str | None:
    """A filter in SQL, or None for one that is left to Datasette. Text is added to `params`.

    >>> condition("censuses", Filter("canons", "in", "18, 1e20"), "count", {})
    'censuses."canons" collate uint in (18, \\'100000000000000000000\\')'
    """
    name, operator, value = asked
    column = f"{table}.{quote_identifier(name)}"

    def bound(text: str) -> str:
        params[key := f"value{len(params)}"] = text
        return f":{key}"

    if kind in ("number", "count") and operator in ("date", *_MEMBERSHIP.values()):
        raise BadArgument(f"{name} is a number, so compare it with =, < or >.")
    if operator in _MEMBERSHIP.values():
        found = "exists" if operator == "arraycontains" else "not exists"
        return " and ".join(
            f"{found} (select 1 from json_tree({column}) where cast(atom as text) = {bound(each)})"
            for each in _members(asked, kind)
        )
    if operator in _PATTERNS and re.search("[%_]", value):  # Datasette takes these for wildcards
        pattern = _PATTERNS[operator].format(re.sub(r"([%_!])", r"!\1", value))
        return f"{column} like {bound(pattern)} escape '!'"
    if operator not in _IN_SQL:
        return None
    is_many = operator in ("in", "notin")
    values = _values(asked) if is_many else [value]
    if kind == "count":
        column, values = f"{column} collate uint", [_count(name, each) for each in values]
    elif kind in ("set", "list"):
        values = [bound(_array(name, each, kind)) for each in values]
    elif kind == "text" and operator in _ORDERS:  # Datasette would make 007 into 7
        values = [bound(value)]
    elif kind == "number":
        _check(name, values, _NUMBER % 18, "a number of up to 18 digits, such as 72")
    else:
        return None
    return f"{column} {_IN_SQL[operator]} " + (f"({', '.join(values)})" if is_many else values[0])


def _check(name: str, values: Iterable[str], pattern: str, wanted: str) -> None:
    for value in values:
        if not re.fullmatch(pattern, value):
            raise BadArgument(f"The filter on {name} needs {wanted}, not {value!r:.40}.")


def _json(name: str, text: str) -> list[object]:
    try:
        return list(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise BadArgument(f"The filter on {name} has a broken array: {text!r:.40}.") from error


def _values(asked: Filter) -> list[str]:
    """Those of `in`, which Datasette takes as a JSON array or between commas."""
    if asked.value.startswith("["):
        members = _json(asked.column, asked.value)
        return [each if isinstance(each, str) else compact(each) for each in members]
    return [each.strip() for each in asked.value.split(",")]


def _members(asked: Filter, kind: Kind) -> list[str]:
    if kind in ("text", "any"):
        return [asked.value]
    text = asked.value.strip("[]{} ")
    members = re.split(r"\s*,\s*|\s+" if kind == "set" else r"\s*,\s*", text)
    pattern = "[0-9]{1,18}" if kind == "set" else "[0-9]{1,18}|[A-Za-z][A-Za-z ]*"
    _check(asked.column, members, pattern, "members between commas, such as 6,9")
    return [str(int(each)) if each.isdigit() else each for each in members]


def _array(name: str, text: str, kind: Kind) -> str:
    """A whole array, as it is stored."""
    _check(name, [text], r"(?s)\[.*\]|\{.*\}", "a whole array here, such as [3,4]")
    members = _json(name, f"[{text[1:-1]}]")
    if kind == "list":
        return compact(members)
    _check(name, map(json.dumps, members), "[0-9]+", "whole numbers")
    return compact(sorted(members, key=lambda member: int(str(member))))


def _count(name: str, text: str) -> str:
    """A number as SQL that compares exactly with a count."""
    _check(name, [text], _NUMBER % 100_000, "a number, such as 18 or 1e30")
    number = Decimal(text)
    if number < 2**63:
        return str(int(number) if number == int(number) and number >= 0 else number)
    if number != int(number):
        raise BadArgument(f"The filter on {name} needs a whole number, not {text!r:.40}.")
    return f"'{to_column(int(number))}'"
