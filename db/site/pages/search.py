"""The search by traits: `find`, with its options as arguments."""

import shlex
from difflib import get_close_matches
from functools import partial
from typing import Any

from ....catalogue.errors import InputError
from ....catalogue.finding.query import Found, bounds, find
from ....catalogue.limits import MAX_PERIOD
from ....catalogue.notation.reader import read_pulses, read_sketch
from ....catalogue.notation.writers import as_boxes, as_sketch
from ....catalogue.render import render_list
from ....catalogue.render.arrangement import Arrangement
from ....catalogue.render.formats import LIST_FORMATS, find_format
from ....catalogue.rhythm import Rhythm
from ....catalogue.wording import commas
from ..filters import FIELDS, named_as_fields
from ..periods import own_tables
from ..playable import Playable, snippets
from ..request import BadArgument, Gone, Request, as_bad_argument
from ..response import Response, as_json, download
from .canon import PULSES

MOST_RESULTS = 1000
_MOST_SHOWN = 50
_MOST_PULSES_SHOWN = 20_000

ARGUMENTS = (*FIELDS, "solver")
_NUMBERS = ("size", "voices", "max_gap", "min_gap", "up_to")
_SECONDS = ("min_seconds", "max_seconds")
_PAD = {
    "pad": Playable(Rhythm(16, [0]), None, Arrangement.read({"drums": "cowbell"})),
    "metronome": Playable(Rhythm(4, [0]), None, Arrangement.read({"drums": "rim"})),
}
"""How a sketch sounds, and the beat to tap it to. sketch.js puts in the rhythm and the tempo."""
SWITCHES = ("palindrome", "periodic", "full_rank")

EXAMPLES: dict[str, dict[str, object]] = {
    "Begin with the son clave": {"near": "x..x..x...x.x..."},
    "Twelve voices, in 20 to 30 seconds": {"voices": 12, "min_seconds": 20, "max_seconds": 30},
    "Six voices, and no gap over eight pulses": {"n": 180, "voices": 6, "max_gap": 8},
    "The most even rhythms of 18 notes": {"n": 108, "size": 18, "prefer": "even"},
    "Palindromes": {"n": 120, "palindrome": 1},
    "Complete a motif": {"n": 180, "strike": "0,3,6,10,12", "rest": "1,2"},
    "Partners of a rhythm": {"n": 72, "complements_of": "8I_3 ⊕ 18I_2"},
    "Ordinary canons on a short motif": {"n": 16, "complements_of": "0,1,4,5", "periodic": 1},
    "The six tiles of three notes in twelve pulses": {"n": 12, "size": 3, "periodic": 1},
    "Canons of full rank": {"n": 900, "full_rank": 1, "limit": 3},
}


def search_page(request: Request) -> Response:
    given = {name: text for name in ARGUMENTS if (text := request.args.get(name, "").strip())}
    form = {"given": given, "fields": FIELDS, "pulses": PULSES, **_PAD}
    untapped = request.args.get("untapped", "")  # see sketch.js
    show = partial(request.show, "search.html", **form, untapped=untapped, watched=False)
    if not given:
        return show(examples=EXAMPLES)
    try:
        options, pace = _options(request), _pace(request)
        found, key = _found(request, options, pace)
    except BadArgument as error:
        return show(400, problem=str(error))
    longest = max((canon.n for canon in found.canons), default=1)
    shown = found.canons[: min(_MOST_SHOWN, max(1, _MOST_PULSES_SHOWN // longest))]
    whole = len(shown) == len(found.canons)
    return show(
        found=found,
        asked=given | {"found": key},
        results=[Playable(canon.A, canon.B, pace) for canon in shown],
        sketch=options.get("near"),
        more=_more(found),
        formats=LIST_FORMATS,
        snippets=snippets(LIST_FORMATS, partial(_file, found)) if whole else {},
        command=_command(options, pace),
    )


def search_file(request: Request, extension: str) -> Response:
    render_list([], extension)  # refuses an unknown one before the work is done
    options = _options(request)
    found, key = _found(request, options, _pace(request))
    if request.args.get("found", "") not in ("", key):
        raise Gone(
            "What that page had found is no longer kept, and a new search finds other rhythms. "
            "Reload the page, and take the file of what it then shows."
        )
    if extension == "json":
        return as_json(found.as_dict())
    name = f"canons-{options['n']}.{extension}" if "n" in options else f"canons.{extension}"
    return download(_file(found, extension), name, find_format(extension).media_type)


def _options(request: Request) -> dict[str, Any]:
    for name in set(request.args).difference(ARGUMENTS):
        for meant in get_close_matches(name.lower(), ARGUMENTS, 1, 0.8):
            raise BadArgument(f"There is no argument {name!r}. Write {meant}.")
    n = request.period()
    options: dict[str, Any] = {"n": n}
    options |= {name: request.whole_number(name, 1, MAX_PERIOD, f"`{name}`") for name in _NUMBERS}
    options |= {name: request.switch(name) for name in SWITCHES}
    options |= {name: request.args.get(name, "").strip() for name in ("prefer", "solver")}
    options["limit"] = request.whole_number("limit", 1, MOST_RESULTS, "`limit`")
    for name in ("strike", "rest"):
        with as_bad_argument(f"`{name}`"):
            options[name] = read_pulses(n or MAX_PERIOD, request.args.get(name, ""))
    if B := request.rhythm("complements_of", n):
        options |= {"complements_of": B, "n": B.n}
    if text := request.args.get("near", "").strip():
        with as_bad_argument("`near`"):
            options["near"] = read_sketch(text).rhythm
    options = {name: value for name, value in options.items() if value}
    seconds = {name: request.seconds(name) for name in _SECONDS}
    return options | {name: value for name, value in seconds.items() if value is not None}


def _pace(request: Request) -> Arrangement:
    with as_bad_argument():
        return Arrangement.read({name: request.args.get(name) for name in ("tempo", "pulse")})


def sketch_json(request: Request) -> Response:
    """For the pad, which reads no notation itself: a sketch as boxes, or what is wrong with it."""
    try:
        sketch = read_sketch(request.args.get("near", ""))
    except InputError as error:
        return as_json({"problem": named_as_fields(str(error)).striptags()})
    return as_json({"boxes": as_boxes(sketch.rhythm), "notes": " ".join(sketch.notes)})


def _found(request: Request, options: dict[str, Any], pace: Arrangement) -> tuple[Found, str]:
    """The answer that the argument `found` names, or else a new one, with its own checksum."""
    question, key = _command(options, pace), request.args.get("found", "")
    if found := request.kept.recall(question, key):
        return found, key
    options, n = dict(options), options.get("n")
    with as_bad_argument():
        lasting = pace.periods_lasting(*(options.pop(name, None) for name in _SECONDS))
        options["min_period"], options["up_to"] = bounds(n, options.get("up_to"), *lasting)
        tables = n and own_tables(request.db, n)
        found = request.work(partial(find, **options, tables=tables, progress=request.progress))
    return found, request.kept.keep(question, found)


def _file(found: Found, extension: str) -> bytes:
    """The file's comment says whether these are all, since it is read away from the page."""
    return render_list(found.canons, extension, found.reason)


def _more(found: Found) -> int | None:
    """A higher limit to offer, if the limit is what ended the search."""
    count = len(found.canons)
    return None if found.exhaustive or found.stopped or count >= _MOST_SHOWN else _MOST_SHOWN


def _command(options: dict[str, Any], pace: Arrangement) -> str:
    """The same search with no time limit."""
    words = ["vuza", "find"]
    for name, value in dict[str, Any](options, **pace.as_text()).items():
        if name == "complements_of":
            value = f"{{{commas(value.onsets)}}}"
        elif name == "near":
            value = as_sketch(value)
        flag = [] if name == "n" else ["--" + name.replace("_", "-")]
        text = commas(value) if isinstance(value, tuple) else str(value)
        words += flag if value is True else [*flag, text]
    return shlex.join(words)
