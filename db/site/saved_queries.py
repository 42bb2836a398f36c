"""Questions that a researcher asks. Each reads the counters of `families`, or follows an index."""

from typing import Any

SAVED_QUERIES: dict[str, dict[str, Any]] = {
    "vuza_pairs": {
        "title": "Vuza canons by n, R_A and R_B",
        "description": "The table of Auricchio, Ferrarini and Lanzarotto, for this catalogue: each"
        " pair of aperiodic families that tile, with the classes stored of each. period_status"
        " says whether those are all. Leave n empty for every period. It differs from the paper's"
        " in four ways, which are given below the rows.",
        "notes": [
            "Here A is the smaller side. In the paper it is mostly the larger.",
            "A row here has exactly one R on each side. The paper counts some families that have a"
            " further divisor under one R: its 36 at n = 144 are 30 + 6, and at 180 its 2,052 are"
            " 1,998 + 54 and its 1,800 are 1,780 + 20.",
            "The paper omits a block at 144 and one at 180. In each, the smaller side has 6 onsets"
            " and 3 translation classes.",
            "At 144 the paper swaps two affine counts: 12 (9) and 312 (1) should be 12 (1) and"
            " 312 (9).",
        ],
        "sql": """with known as (
  select n, census_status(n) as status, scope
  from censuses where (:n = '' or n = :n) and n in (select n from families) limit -1
)
select
  a.n, a.size as size_a, b.size as size_b, a.R as R_A, b.R as R_B,
  a.translation_classes as translation_classes_a, b.translation_classes as translation_classes_b,
  a.affine_classes as affine_classes_a, b.affine_classes as affine_classes_b,
  coalesce(status || iif(scope = 'T2', ' for (T2)', ''), 'partial') as period_status
from family_pairs
join families a on a.id = family_a
join families b on b.id = family_b
left join known on known.n = a.n
where a.aperiodic and b.aperiodic and a.n > 1 and (:n = '' or a.n = :n)
order by a.n, a.size, a.R, b.R""",
    },
    "period_totals": {
        "title": "The number of Vuza canons of each period",
        "description": "Exact totals from the censuses, up to translation and up to affine maps.",
        "sql": """with known as (
  select n, census_status(n) as status, scope, rhythms, affine_rhythms, canons, affine_canons
  from censuses where canons != 0 limit -1
)
select * from known
where status != 'incomplete'
order by n""",
    },
    "complements": {
        "title": "The stored aperiodic complements of a rhythm",
        "description": "Give a label, or the start of one, such as 72.6. If several labels start"
        " so, complement_of tells their rows apart. The CSV file has every row.",
        "sql": """select b.label, b.onsets, b.translation_classes, f.n, f.size, f.R, f.t2,
  a.label as complement_of
from (select lower(rtrim(trim(:label), '.')) || iif(:label glob '*.*.?*', '', '.') as start)
cross join rhythms a on a.label >= start and a.label < start || '~'
cross join family_pairs on a.family_id in (family_a, family_b)
cross join families f on f.id = family_a + family_b - a.family_id
cross join rhythms b on b.family_id = f.id
where f.aperiodic""",
    },
    "family_examples": {
        "title": "One rhythm of each family",
        "description": "The first stored rhythm of each family. Leave n empty for every period.",
        "sql": """select f.n, f.size, f.R, f.S, f.t2, f.aperiodic, f.affine_classes, label, onsets
from families f
join rhythms r on r.id = (select min(id) from rhythms where family_id = f.id)
where :n = '' or f.n = :n
order by f.n, f.size, f.R""",
    },
    "without_t2": {
        "title": "Families that fail (T2), and whether they tile",
        "description": "Every tile is conjectured to satisfy (T2). A row with a stored partner"
        " would be a counterexample.",
        "sql": """select n, size, R, S, t1, affine_classes,
  exists (select 1 from family_pairs where id in (family_a, family_b)) as has_stored_partner
from families
where not t2
order by n, size, R""",
    },
    "search_times": {
        "title": "The time spent on each search, by solver",
        "description": "Seconds and new classes, added up over the runs of a search.",
        "sql": """select s.n, s.label, search_status(s.id) as status, r.solver, count(*) as runs,
  round(sum(seconds), 3) as seconds, sum(new_classes) as new_classes
from searches s
join runs r on r.search_id = s.id
group by s.id, r.solver
order by s.n, s.label, r.solver""",
    },
}
