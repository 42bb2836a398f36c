"""`vuza check`: answers about rhythms and canons, with nothing stored."""

import shlex
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated, Literal

from ...catalogue.errors import InputError
from ...catalogue.search.solvers import SolverName
from ...catalogue.wording import braces, parentheses
from ..fields import expression_fields, trait_fields, vuza_fields
from ..opening import stored_tables
from ..options import DEFAULT_DB, Db, Json, TimeLimit, option
from ..output import Fields, brief, note, print_fields, print_json, yes_no
from ..reading import (
    EachKey,
    Intervals,
    Onsets,
    Pulse,
    Words,
    read_saved,
    read_typed,
    reader_for,
    split_period,
)
from ..signals import stoppable
from ..waiting import leave_unknown, showing_progress

if TYPE_CHECKING:
    from ...catalogue.checking.report import IntegerReport, Report
    from ...catalogue.runtime.stop import Stop


def check(
    words: Words = None,
    partner: Annotated[
        str | None, option("B", "A second rhythm: do the two make a canon?", "--with")
    ] = None,
    source: Annotated[
        str | None, option("FILE", "Check every rhythm or canon of a file; - is stdin.", "--from")
    ] = None,
    solver: Annotated[
        SolverName, option(None, "What searches, where no theorem decides.", case_sensitive=False)
    ] = "cover",
    prefer: Annotated[
        Literal["early"] | None,
        option(
            None,
            "Find the aperiodic complement with the least sum of squared onsets.",
            case_sensitive=False,
        ),
    ] = None,
    time_limit: TimeLimit = None,
    onsets: Onsets = False,
    intervals: Intervals = False,
    pulse: Pulse = None,
    each_key: EachKey = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Say whether a rhythm tiles, and whether it is a Vuza rhythm.

    Reports R, S, (T1), (T2), the traits and a complement, and gives the reason for each answer.
    With no period, it says whether the set tiles the integers, and with what least period. At the
    time limit, an answer is "unknown".

    \b
    Examples:
      vuza check 72 0,8,16,18,26,34
      vuza check 72 8I3+18I2 --with 0,1,5,6,12,25,29,36,42,48,49,53
      vuza check "(8 8 2 8 8 38)" --prefer early
      vuza check 0,1,4,5
      vuza random 180 | vuza check --from -
    """
    with stoppable(time_limit) as stop:
        from ...catalogue.checking.report import Checker
        from ...catalogue.notation.reader import Reading

        n, words = split_period(words or [])
        if words == ["-"] and source is None:
            source, words = "-", []
        if bool(words) == (source is not None) or None not in (source, partner):
            raise InputError(
                "Give either a rhythm, as in `vuza check 72 0,8,16,18,26,34`, with any --with, "
                "or a file of rhythms and canons with --from."
            )
        with reader_for(n, db, onsets, intervals) as reader:
            if source is None:
                inputs = [read_typed(reader, words, partner)]
            else:
                inputs = list(read_saved(reader, source, pulse, each_key, stop))
        checker = Checker(stop, solver, prefer, as_json, cache(partial(stored_tables, db=db)))
        reports: list[Report | IntegerReport] = []
        with showing_progress("Checking", stop):
            for each in inputs:
                if isinstance(each, Reading):
                    reports.append(checker.rhythm(each.rhythm, each.partner))
                else:
                    reports.append(checker.integers(each.onsets))
                if stop.due():
                    break
        offered = _nearest(reports[0], stop) if source is None and not as_json else []
        _print(reports, as_json, source is not None, offered)
        if len(reports) < len(inputs):
            note(f"Only the first {len(reports):,} of {len(inputs):,} were checked.")
        if len(reports) < len(inputs) or any(report.stopped for report in reports):
            leave_unknown(stop)


def _print(
    reports: "list[Report | IntegerReport]", as_json: bool, as_list: bool, offered: Fields
) -> None:
    from ...catalogue.checking.report import COUNTEREXAMPLE, Report

    if any(report.counterexample for report in reports):
        (note if as_json else print)(COUNTEREXAMPLE)
    if as_json:
        records = [report.as_dict() for report in reports]
        print_json(records if as_list else records[0])
        return
    for index, report in enumerate(reports):
        if index:
            print()
        fields = _fields(report) if isinstance(report, Report) else _integer_fields(report)
        print_fields(fields + offered)


def _nearest(report: "Report | IntegerReport", stop: "Stop") -> Fields:
    """After a "no", the Vuza canons whose motifs begin most like the rhythm."""
    from ...catalogue.checking.report import Report
    from ...catalogue.finding.query import Offer
    from ...catalogue.finding.wanted import differences
    from ...catalogue.notation.writers import as_sketch

    if not (isinstance(report, Report) and (offer := Offer.after(report.A, report.vuza))):
        return []
    canons, proved = offer.first_canons(stop=stop)
    fields: Fields = []
    for canon in canons:
        pulses = differences(report.A, canon.A)
        how = f"differs at {brief(pulses)}" if pulses else "begins exactly so"
        name = "" if fields else "nearest canons" if proved else "near canons"
        fields += [(name, f"period {canon.n}, {canon.voices} voices, {how}")]
        fields += [("", brief(canon.A.onsets))]
    words = ["vuza", "find", *([str(offer.n)] if offer.n else []), "--near", as_sketch(report.A)]
    return [*fields, ("to find more" if fields else "nearest canons", shlex.join(words))]


def _integer_fields(report: "IntegerReport") -> Fields:
    verdict = report.verdict
    fields: Fields = [
        ("set", f"{brief(report.onsets)} in Z, as no period was given"),
        ("tiles Z", f"{yes_no(verdict.tiles)}: {verdict.reason}"),
        *([("least period", verdict.n)] if verdict.n else []),
    ]
    if report.reduced:
        return fields + _fields(report.reduced)
    return [
        *fields,
        ("S", braces(verdict.S)),
        ("(T1)", yes_no(verdict.t1)),
        ("(T2)", _t2(verdict.missing_products)),
    ]


def _fields(report: "Report") -> Fields:
    from ...catalogue.rhythm.family import size_of

    A, verdict = report.A, report.verdict
    fields: Fields = [("A", f"{brief(A.onsets)} in Z_{A.n}"), *expression_fields(A)]
    if report.affine:
        fields += [("canonical form", brief(report.affine.onsets)), ("label", report.label)]
    fields += [
        ("R", brief(A.R)),
        ("S", braces(A.S)),
        ("(T1)", "yes" if A.t1 else f"not in Z_{A.n}: S gives {size_of(A.S)}, not {A.size}"),
        ("(T2)", _t2(A.family.missing_products)),
        ("aperiodic", "yes" if A.aperiodic else f"no: it has period {A.least_period}"),
        ("intervals", brief(A.gaps, parentheses)),
        *trait_fields(A),
        ("tiles", f"{yes_no(verdict.tiles)}: {verdict.tiles_reason}"),
    ]
    if verdict.complement and not verdict.aperiodic_complement:
        fields.append(("complement", brief(verdict.complement.onsets)))
        fields += expression_fields(verdict.complement)
    answer = f"{yes_no(verdict.has_aperiodic_complement)}: {verdict.aperiodic_reason}"
    fields.append(("aperiodic complement", answer))
    if verdict.aperiodic_complement:
        fields.append(("", brief(verdict.aperiodic_complement.onsets)))
        fields += expression_fields(verdict.aperiodic_complement)
    fields += vuza_fields(replace(report.vuza, partner=None))  # the complement above is one
    if (B := report.B) and (pair := report.pair):
        because = f": {pair.reason}"
        fields += [
            ("B", brief(B.onsets)),
            *expression_fields(B),
            ("(T2) of B", _t2(B.family.missing_products)),
            ("canon", "yes" if pair.is_canon else f"no{because}"),
            ("Vuza canon", yes_no(pair.is_vuza) + (because if pair.is_canon else "")),
        ]
        if pair.is_canon:
            indexes = f"the subgroup indexes are {A.subgroup_index} and {B.subgroup_index}"
            fields.append(("full rank", f"{yes_no(report.full_rank)}: {indexes}"))
    return fields


def _t2(missing: tuple[int, ...]) -> str:
    return f"no: R lacks the products {braces(missing)}" if missing else "yes"
