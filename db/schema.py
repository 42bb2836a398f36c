"""The tables of a catalogue, as migrations. A released migration is never edited: add another.

Exact counts can pass 2⁶³. Their columns have no type affinity, and hold an integer when it fits
and its decimal digits as text when it does not, so that SQL comparisons with numbers stay right.
No type would do: a numeric one rounds the digits, and `text` puts 100 before 18.
"""

import json
import re
import sqlite3
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from decimal import Decimal
from functools import cache
from math import gcd

from sqlite_utils import Database, Migrations
from sqlite_utils.db import quote_identifier

APPLICATION_ID = int.from_bytes(b"VUZA", "big")
FORMAT = 3

migrations = Migrations("vuza")

_FORMAT_1 = """
create table families (
    id integer primary key,
    n integer not null,
    size integer not null,
    R text not null,
    S text not null,
    t1 integer not null,
    t2 integer not null,
    aperiodic integer not null,
    affine_classes integer not null default 0,
    translation_classes integer not null default 0,
    unique (n, size, R)
);

create table family_pairs (
    family_a integer not null references families (id),
    family_b integer not null references families (id),
    primary key (family_a, family_b)
);

create index family_pairs_by_b on family_pairs (family_b, family_a);

create table searches (
    id integer primary key,
    family_id integer not null unique references families (id),
    n integer not null,
    label text not null,
    onsets text not null,
    solver text not null,
    status text not null check (status in ('complete', 'counted', 'incomplete')),
    evidence text,
    expected_affine_classes,
    expected_translation_classes,
    list_all integer not null default 0,
    progress text
);

create table runs (
    id integer primary key,
    uid text not null unique,
    command text not null,
    n integer,
    search_id integer references searches (id),
    solver text,
    versions text not null,
    started text not null,
    updated text not null,
    seconds real not null default 0,
    outcome text not null,
    new_classes integer not null default 0,
    cuts_reloaded integer not null default 0,
    process text
);

create table rhythms (
    id integer primary key,
    label text not null unique,
    n integer not null,
    size integer not null,
    onsets text not null,
    translation_classes integer not null,
    family_id integer not null references families (id),
    run_id integer references runs (id)
);

create index rhythms_by_family on rhythms (family_id);

create trigger rhythm_deleted after delete on rhythms begin
    update families
    set affine_classes = affine_classes - 1,
        translation_classes = translation_classes - old.translation_classes
    where id = old.family_id;
end;

create table censuses (
    n integer primary key,
    status text not null check (status in ('complete', 'counted', 'incomplete')),
    scope text not null check (scope in ('all', 'T2')),
    listing text not null check (listing in ('count-only', 'limited', 'all')),
    rhythms,
    affine_rhythms,
    canons,
    affine_canons,
    evidence text not null
);

create table census_blocks (
    n integer not null references censuses (n),
    S_A text not null,
    S_B text not null,
    size_a integer not null,
    size_b integer not null,
    translation_classes_a,
    translation_classes_b,
    affine_classes_a,
    affine_classes_b,
    canons,
    affine_canons,
    evidence text not null,
    primary key (n, S_A)
);

create table census_cases (
    id integer primary key,
    n integer not null references censuses (n),
    S_A text not null,
    avoided_by_a text not null,
    avoided_by_b text not null,
    outcome text not null check (outcome in ('canons', 'empty', 'unknown')),
    evidence text not null,
    label_a text,
    label_b text,
    unique (n, S_A, avoided_by_a, avoided_by_b)
);

create table census_counts (
    n integer not null references censuses (n),
    S text not null,
    avoided text not null,
    witness text,
    translation_classes,
    affine_classes,
    primary key (n, S, avoided)
);

create view partners as
select family_a as family_id, family_b as partner_id from family_pairs
union all
select family_b, family_a from family_pairs where family_a != family_b;

create view canons as
select
    fa.n as n,
    a.label as label_a,
    b.label as label_b,
    a.onsets as onsets_a,
    b.onsets as onsets_b,
    fa.R as R_A,
    fb.R as R_B,
    fa.t2 as t2_a,
    fb.t2 as t2_b,
    cast(fa.aperiodic and fb.aperiodic and fa.n > 1 as integer) as is_vuza
from family_pairs
join families fa on fa.id = family_a
join families fb on fb.id = family_b
join rhythms a on a.family_id = family_a
join rhythms b on b.family_id = family_b;
"""


_FORMAT_2 = """
create table search_checksums (
    search_id integer not null primary key references searches (id) on delete cascade,
    stored_classes integer not null,
    checksum text not null
);

create table census_profiles (
    n integer not null references censuses (n),
    S_A text not null,
    gcds text not null,
    translation_classes not null,
    affine_classes not null,
    partners not null,
    affine_partners not null,
    onsets_a text not null,
    onsets_b text not null,
    primary key (n, S_A, gcds)
);

alter table census_blocks add column unknown_cases text not null default '[]';

alter table census_blocks add column ledger_notes text;

alter table census_blocks add column block_checksum text;

update census_blocks as b set unknown_cases = (
    select json_group_array(json_array(json(avoided_by_a), json(avoided_by_b))) from (
        select avoided_by_a, avoided_by_b from census_cases c
        where c.n = b.n and c.S_A = b.S_A and outcome = 'unknown'
        and json_valid(avoided_by_a) and json_valid(avoided_by_b) order by id
    )
);
"""


CANONS = """
select
    fa.n as n,
    a.label as label_a,
    b.label as label_b,
    a.onsets as onsets_a,
    b.onsets as onsets_b,
    fa.R as R_A,
    fb.R as R_B,
    fa.t2 as t2_a,
    fb.t2 as t2_b,
    cast(fa.aperiodic and fb.aperiodic and fa.n > 1 as integer) as is_vuza,
    cast(case when {0} > 1 then 0 else {0} * {1} = 1 end as integer) as full_rank
from families fa
cross join family_pairs on family_a = fa.id
cross join families fb on fb.id = family_b
cross join rhythms a on a.family_id = family_a
cross join rhythms b on b.family_id = family_b"""
"""The view of format 3, given the subgroup index of each side. It seldom reads the second."""

_FORMAT_3 = f"""
alter table rhythms add column subgroup_index integer;

update rhythms set subgroup_index = 1 where onsets like '[0,1,%';

drop view if exists canons;

create view canons as {CANONS.format("a.subgroup_index", "b.subgroup_index")};

create view rhythms_page as
select r.*, f.R, f.S, f.t2 from families f cross join rhythms r on r.family_id = f.id;

create view families_page as select * from families;

create view searches_page as select * from searches;

create view runs_page as select * from runs;

create view censuses_page as select * from censuses;
"""


@migrations()
def format_1(db: Database) -> None:
    _upgrade(db, 1, _FORMAT_1)
    db.execute(f"pragma application_id = {APPLICATION_ID}")


@migrations()
def format_2(db: Database) -> None:
    """Profiles and checksums. What has no checksum is shown as it stands, and not built upon."""
    _upgrade(db, 2, _FORMAT_2, retired=("census_cases", "census_counts"))


@migrations()
def format_3(db: Database) -> None:
    """The subgroup index, and a view for the page of each public table.

    R, S and t2 are in a view, since in `rhythms` they would make every user's join with `families`
    ambiguous. A cross join has SQLite test the few families before it reads their many rhythms.
    """
    _upgrade(db, 3, _FORMAT_3, rewritten=("rhythms", "canons"), then=subgroup_index_repairs)


def migrate(db: Database, version: int = FORMAT) -> None:
    """Bring an empty or older catalogue to a format."""
    migrations.apply(db, stop_before=f"format_{version + 1}")


def _upgrade(
    db: Database,
    version: int,
    script: str,
    retired: tuple[str, ...] = (),
    rewritten: tuple[str, ...] = (),
    then: Callable[[Database], list[str]] = lambda db: [],
) -> None:
    """Run a script, and drop the tables that it makes needless, without harm to a user's additions.

    `then` gives more statements, from the rows as the script has left them.
    The triggers on what is `rewritten` are set aside meanwhile, so that they neither fire nor go.
    It goes statement by statement, since `executescript` would commit the enclosing transaction.
    """
    if db.execute("pragma user_version").fetchone()[0] >= version:
        return
    additions = _definitions(db) - _own_definitions(version - 1)
    failing = dict(_failures(db) if additions else ())
    set_aside = [trigger for trigger in db.triggers if trigger.table.lower() in rewritten]
    for trigger in set_aside:
        db.execute(f"drop trigger {quote_identifier(trigger.name)}")
    for statement in script.split(";\n\n"):
        db.execute(statement)
    for statement in (*then(db), *(trigger.sql for trigger in set_aside)):
        db.execute(statement)
    for what, error in _failures(db) if additions else ():
        if what not in failing:
            raise sqlite3.IntegrityError(f"{what} would stop working ({error})")
    for table in retired:
        if any(re.search(rf"\b{table}\b", sql, re.IGNORECASE) for sql in additions):
            warnings.warn(
                f"vuza no longer uses or updates the table {table}. It is kept, since you have "
                "added something that depends on it.",
                stacklevel=1,
            )
        else:
            db.execute(f"drop table {table}")
    db.execute(f"pragma user_version = {version}")


def _definitions(db: Database) -> set[str]:
    """The SQL of each table, view, index and trigger."""
    return {sql for (sql,) in db.execute("select sql from sqlite_master where sql is not null")}


@cache
def _own_definitions(version: int) -> set[str]:
    """Those of a format. Any other is one that a user has added or altered."""
    with closing(Database(memory=True, execute_plugins=False)) as model:
        migrate(model, version)
        return _definitions(model)


def _failures(db: Database) -> Iterator[tuple[str, sqlite3.Error]]:
    """The views and triggers that SQLite cannot compile. It checks them only when they are used.

    A new column breaks one that has `select *` where the number of columns is fixed.
    """
    uses = {
        f"the view {name}": f"select * from {quote_identifier(name)}" for name in db.view_names()
    }
    for table in db.tables:
        if table.triggers:
            name, what = quote_identifier(table.name), f"trigger of the table {table.name}"
            columns = (f"{quote_identifier(column.name)} = null" for column in table.columns)
            uses[f"an insert {what}"] = f"insert into {name} default values"
            uses[f"an update {what}"] = f"update {name} set {', '.join(columns)}"
            uses[f"a delete {what}"] = f"delete from {name}"
    # Python caches a statement by its text, and SQLite does not compile a cached `explain` again.
    (state,) = db.execute("pragma schema_version").fetchone()
    for what, sql in uses.items():
        try:
            db.execute(f"explain {sql} -- {state}").close()
        except sqlite3.OperationalError as error:
            yield what, error


def subgroup_index(n: int, onsets: str) -> int:
    """The gcd of n and the differences of a canonical form. Nearly all begin with 0 and 1.

    >>> subgroup_index(72, "[0,2,10,18,56,64]"), subgroup_index(72, "[0,1,4]")
    (2, 1)
    """
    return 1 if onsets.startswith("[0,1,") else gcd(n, *json.loads(onsets))


def subgroup_index_repairs(db: Database) -> list[str]:
    """The statements that set each wrong or missing subgroup index. A damaged row is passed over.

    It is no function of SQL, since SQLite would turn a Ctrl-C inside one into an error of its own.
    """
    wrong = defaultdict(list)
    for id_, n, onsets, stored in db.execute(
        "select id, cast(n as integer), cast(onsets as blob), cast(subgroup_index as blob)"
        " from rhythms where not (onsets like '[0,1,%' and subgroup_index is 1)"
    ):
        with suppress(ValueError, TypeError, RecursionError):
            if b"%d" % (index := subgroup_index(n, onsets.decode())) != stored:
                wrong[index].append(id_)
    return [
        f"update rhythms set subgroup_index = {index}"
        f" where id in (select value from json_each('{ids}'))"
        for index, ids in wrong.items()
    ]


def to_column(count: int | None) -> int | str | None:
    """A count as it is stored. `Decimal` is exact here, and free of Python's limit on digits."""
    return count if count is None or count < 2**63 else str(Decimal(count))


def from_column(value: int | str | None) -> int | None:
    """The count that a column holds.

    >>> from_column(to_column(2**20_000)) == 2**20_000
    True
    """
    return int(Decimal(value)) if isinstance(value, str) else value
