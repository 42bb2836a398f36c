"""Every public table, column, operator and sort, against plain Python.

The expected rows come from the stored onsets and counts, the Python API and the atlas's JSON, and
never from a view. Unless the run is whole, each column gets a quarter of the operators, and a third
of the sorts are followed into every file.
"""

import csv
import json
import operator
import re
import shutil
from contextlib import closing
from fnmatch import fnmatchcase
from math import gcd
from random import Random
from urllib.parse import urlencode

import pytest
from site_support import PERIODIC, in_process, links, search, sql, words
from support import Shell, built_once, release, sample

from vuza.catalogue import Rhythm, atlas
from vuza.db import Catalogue
from vuza.db.connection import connect
from vuza.db.site.browse.tables.filters import NO_VALUE, OPERATORS
from vuza.db.site.browse.tables.views import BY_FAMILY

PRIVATE = {"list_all", "progress", "process", "listing"}
STORED = ["rhythms", "families", "canons", "searches", "runs", "censuses"]
PERIODS = (72, 144, 468, 504)
ORDERS = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}
FULL_RANK = Rhythm(4, [0, 1]), Rhythm(1, [0])


def fill(folder):
    shell = Shell(folder)
    shell("census", 72, 73, 108)
    shell("census", 120, 144, "--count-only")
    for rhythm in (PERIODIC, *FULL_RANK):
        search(shell.db, rhythm)
    for n in (200, 240, 500):  # counts of 28 to 73 digits, whose order as text is another
        search(shell.db, Rhythm(n, [0, n // 2]), max_classes=0)
    for entry in atlas(360, 504, 540):  # with no blocks, these are shown as incomplete
        figures = [k if k < 2**63 else str(k) for k in entry.figures.values()]
        row = "insert into censuses values (?, 'counted', 'all', 'count-only', ?, ?, ?, ?, '5%_')"
        sql(shell.db, row, entry.n, *figures)
    sql(shell.db, "delete from rhythms where n = 108 and id % 2")
    sql(
        shell.db,
        "update runs set outcome = 'running', updated = '2000-01-01T00:00:00Z' where id = 2",
    )


def stored_rows(path):
    with closing(connect(path, "read")) as db:
        tables = {name: list(db[name].rows) for name in STORED if name != "canons"}
    with Catalogue(path, read_only=True) as catalogue:
        status = {
            getattr(each, "label", None) or each.n: each.status for each in catalogue.status()
        }
    for row in tables["searches"] + tables["censuses"]:
        row["status"] = status[row.get("label", row["n"])]
        row |= {key: int(row[key]) for key in row if re.fullmatch(r"\d{19,}", str(row[key]))}
    for row in tables["runs"]:
        row["outcome"] = row["outcome"].replace("running", "killed")
    rhythms = [(row, Rhythm(row["n"], json.loads(row["onsets"]))) for row in tables["rhythms"]]
    for row, A in rhythms:
        row |= {"R": compact(A.R), "S": compact(A.S), "t2": int(A.t2)}
        row["subgroup_index"] = gcd(A.n, *(x - y for x in A.onsets for y in A.onsets))
    tables["canons"] = [
        {
            "n": A.n,
            "label_a": a["label"],
            "label_b": b["label"],
            "onsets_a": a["onsets"],
            "onsets_b": b["onsets"],
            "R_A": a["R"],
            "R_B": b["R"],
            "t2_a": a["t2"],
            "t2_b": b["t2"],
            "is_vuza": int(A.aperiodic and B.aperiodic and A.n > 1),
            "full_rank": int(a["subgroup_index"] == b["subgroup_index"] == 1),
        }
        for a, A in rhythms
        for b, B in rhythms
        if A.family <= B.family and A.n == B.n == A.size * B.size and A.tiles_with(B)
    ]
    return tables


def atlas_rows():
    tables = {"periods": [], "blocks": [], "profiles": []}
    for entry in atlas(*PERIODS):
        tables["periods"].append(period := entry.as_dict())
        for k, block in enumerate(period.pop("blocks"), 1):
            place = {"n": entry.n, "block": k}
            for i, profile in enumerate(block.pop("profiles"), 1):
                tables["profiles"].append(place | {"profile": i} | profile)
            tables["blocks"].append(place | block)
        for name in ("kind", "listing", "unknown_cases", "outcome"):
            del period[name]
    for row in (row for rows in tables.values() for row in rows):
        row |= {key: compact(value) for key, value in row.items() if isinstance(value, list)}
    return tables


def compact(array):
    return json.dumps(array, separators=(",", ":"))


class Table:
    def __init__(self, fetch, address, rows, always=()):
        self.fetch, self.address, self.rows, self.always = fetch, address, rows, list(always)
        self.columns = [column for column in rows[0] if column not in PRIVATE]

    def url(self, extension, arguments):
        return f"{self.address}{extension}?{urlencode([*self.always, *arguments])}"


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    path = tmp_path_factory.mktemp("queries") / "vuza.db"
    shutil.copy(built_once("queries", fill) / "vuza.db", path)
    (old := path.with_name("old.db")).write_bytes(release("3.0.0"))
    some = [("n__in", compact(PERIODS))]
    with in_process(path) as new, in_process(old) as older:
        yield {
            **{name: Table(new, f"/vuza/{name}", rows) for name, rows in stored_rows(path).items()},
            **{
                name: Table(new, f"/atlas/{name}", rows, some)
                for name, rows in atlas_rows().items()
            },
            **{f"old {k}": Table(older, f"/old/{k}", rows) for k, rows in stored_rows(old).items()},
        }


TABLES = [*STORED, "periods", "blocks", "profiles"]


def members(text):
    return re.findall(r"[\w ]+", text)


def like(pattern, text):
    return fnmatchcase(str(text).lower(), pattern.lower().translate({37: "*", 95: "?", 91: "[[]"}))


def a_filter(table, column, name, random):
    """The value of a filter, and its test of a cell. None if the two make no sense together."""
    known = [row[column] for row in table.rows if row[column] is not None] or [1]
    x, y = random.choice(known), random.choice(known)
    if name in NO_VALUE:
        return "1", lambda cell: (cell in (None, "")) == name.startswith("is")
    if isinstance(x, int) and name in ORDERS:
        x += random.choice([-1, 0, 0, 1])
    text = str(x)
    start = random.randrange(len(text))
    part, glob = text[start : start + random.randint(1, 3)], text[: start + 1].replace("[", "[[]")
    part = part.strip() or text
    is_array = text.startswith("[")
    if name.startswith("array"):
        choices = [each for value in known for each in members(str(value)) if len(each) < 19]
        if not (is_array and choices):
            return None
        x = random.choice(choices)
    if name == "date" and column not in ("started", "updated"):
        return None
    value, test = {
        "exact": (x, lambda cell: cell == x),
        "not": (x, lambda cell: cell != x),
        **{key: (x, lambda cell, holds=holds: holds(cell, x)) for key, holds in ORDERS.items()},
        "in": (json.dumps([x, y]), lambda cell: cell in (x, y)),
        "notin": (json.dumps([x, y]), lambda cell: cell not in (x, y)),
        "arraycontains": (x, lambda cell: x in members(cell)),
        "arraynotcontains": (x, lambda cell: x not in members(cell)),
        "contains": (part, lambda cell: part.lower() in str(cell).lower()),
        "startswith": (part, lambda cell: str(cell).lower().startswith(part.lower())),
        "endswith": (text[start:], lambda cell: str(cell).lower().endswith(text[start:].lower())),
        "like": (f"%{part}_%", lambda cell: like(f"%{part}_%", cell)),
        "notlike": (f"%{part}%", lambda cell: not like(f"%{part}%", cell)),
        "glob": (f"{glob}*", lambda cell: fnmatchcase(str(cell), f"{glob}*")),
        "date": (text[:10], lambda cell: cell.startswith(text[:10])),
    }[name]
    return value, lambda cell: cell is not None and test(cell)


def as_texts(rows, columns):
    return [tuple("" if row[key] is None else str(row[key]) for key in columns) for row in rows]


def json_rows(page):
    return [dict(zip(page["columns"], row, strict=True)) for row in page["rows"]]


def html_rows(page):
    """The cells of Datasette's table, on a table's page or a query's."""
    head, _, body = page.text.partition("<tbody>")
    columns = re.findall(r'<th [^>]*class="col-([^"]+)"', head)
    lines = [re.findall(r"(?s)<td.*?>(.*?)</td>", line) for line in body.split("<tr>")[1:]]
    cells = ([words(cell).removeprefix("▸ Play ") for cell in line] for line in lines)
    return [dict(zip(columns, line, strict=True)) for line in cells]


def link(page, pattern):
    return next((url for url in links(page) if re.search(pattern, url) and url[0] == "/"), None)


@pytest.mark.parametrize("name", ["old rhythms", "old canons"])
def test_an_older_file_has_the_new_columns_on_its_pages(tables, name):
    table = tables[name]
    (column,) = {"subgroup_index", "full_rank"} & {*table.columns}
    rows = sorted((row for row in table.rows if row[column] != 1), key=lambda row: row[column])
    check_outputs(table, [(f"{column}__not", 1), ("_sort", column)], rows, column)


@pytest.mark.parametrize("name", TABLES)
def test_each_operator_on_each_column(tables, name):
    table, random, selective = tables[name], Random(name), 0
    for turn, column in enumerate(table.columns):
        for key in sample(OPERATORS, 4, turn):
            if (found := a_filter(table, column, key, random)) is None:
                continue
            value, test = found
            url = table.url(".json", [(f"{column}__{key}", value), ("_size", "max")])
            page, rows = table.fetch(url, 200).json(), [r for r in table.rows if test(r[column])]
            shown, expected = (as_texts(each, table.columns) for each in (json_rows(page), rows))
            assert sorted(shown) == sorted(expected), url
            assert page["filtered_table_rows_count"] == len(rows), url
            if column in BY_FAMILY.get(name, [()])[0]:  # for which a page counts in another way
                shown = table.fetch(url.replace(".json", "").replace("=max", "=0"), 200).text
                assert f'"rows">{len(rows):,} row' in shown, url
            selective += 0 < len(rows) < len(table.rows)
    assert selective > 5 * len(table.columns) * len(sample(OPERATORS, 4)) / len(OPERATORS)


@pytest.mark.parametrize("name", [*TABLES, "old censuses"])
def test_each_sort_by_pages_in_sql_and_in_each_file(tables, name):
    table, random = tables[name], Random(name)
    for column in table.columns:
        directions = random.sample(["_sort", "_sort_desc"], 2)
        in_each_file = column in sample(table.columns, 3)
        for direction, is_thorough in zip(directions, (in_each_file, False), strict=True):
            arguments, rows = [(direction, column)], table.rows
            for _ in range(random.choice([0, 1, 3])):
                other, key = random.choice(table.columns), random.choice(list(OPERATORS))
                found = a_filter(table, other, key, random)
                if found and (kept := [row for row in rows if found[1](row[other])]):
                    arguments, rows = [*arguments, (f"{other}__{key}", found[0])], kept
            rows = sorted(rows, key=lambda row: () if row[column] is None else (row[column],))
            rows = rows[::-1] if "desc" in direction else rows
            check_outputs(table, arguments, rows, column, is_thorough)


def check_outputs(table, arguments, rows, column, is_thorough=True):
    """The pages of JSON, and if thorough those of HTML, the SQL link and each file."""
    size = len(rows) // 3 + 1
    arguments = [*arguments, ("_size", size)]

    def check(found, what, count=None):
        assert as_texts(found, [column]) == as_texts(rows[:count], [column]), what
        shown, expected = (sorted(as_texts(each, table.columns)) for each in (found, rows))
        assert {*shown} <= {*expected} if count else shown == expected, what

    url, found = table.url(".json", arguments), []
    while url and len(found) <= len(rows):
        page = table.fetch(url, 200).json()
        url, found = page["next_url"], found + json_rows(page)
    check(found, (arguments, "JSON"))
    if not is_thorough:
        return

    first = page = table.fetch(table.url("", arguments), 200)
    found = html_rows(page)
    while (url := link(page, "_next=")) and len(found) <= len(rows):
        found += html_rows(page := table.fetch(url, 200))
    check(found, (arguments, "pages"))
    assert f'"rows">{len(rows):,} row' in first.text

    check(html_rows(table.fetch(link(first, "[?&]sql="), 200)), (arguments, "SQL"), size + 1)
    check(json_rows(table.fetch(link(page, r"\.json"), 200).json()), (arguments, "whole JSON"))
    lines = table.fetch(link(page, r"\.csv"), 200).text.splitlines()
    check(list(csv.DictReader(lines)), (arguments, "CSV"))

    sides = [key for key in table.columns if key.startswith("onsets") or key in ("A", "B")]
    assert bool(sides) == bool(link(page, r"\.sage"))
    for pattern in (r"\.sage", r"\.g\b") if sides else ():
        records = table.fetch(link(page, pattern), 200).text.splitlines()[1:-1]
        numbers = (re.findall(r"\d+", " ".join(row)) for row in as_texts(rows, ["n", *sides]))
        assert sorted(re.findall(r"\d+", record) for record in records) == sorted(numbers)


def test_the_catalogue_has_each_hard_case(tables):
    def values(name, column):
        return [row[column] for row in tables[name].rows]

    for name, column in ("searches", "expected_translation_classes"), ("censuses", "canons"):
        large = sorted(count for count in values(name, column) if count >= 2**63)
        assert large != sorted(large, key=str)
    assert {*values("canons", "full_rank")} == {*values("canons", "is_vuza")} == {0, 1}
    assert "killed" in values("runs", "outcome") and None in values("runs", "search_id")
    assert [row["status"] for row in tables["censuses"].rows if row["n"] == 108] == ["incomplete"]
