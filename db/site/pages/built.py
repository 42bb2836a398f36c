"""The part of a canon's page that says how it is built: its steps, and its torus."""

from functools import lru_cache, partial

from markupsafe import Markup

from ....catalogue.render.formats import find_format, render_torus
from ....catalogue.render.torus import tile_side, torus_svg
from ....catalogue.rhythm.arithmetic import factorisation
from ....catalogue.rhythm.canon import Canon
from ....catalogue.structure.account import account_of, written
from ....catalogue.structure.steps import Counterexample
from ..links import Links
from ..request import BadArgument, Request, as_bad_argument, bounded
from ..response import Response, download, rendered

TORUS = "torus"
"""As the argument `picture` of a file, it asks for the torus."""
_MOST_DRAWN = 2000


@lru_cache(maxsize=16)  # a change of the sound leaves it as it was
def how_it_is_built(links: Links, canon: Canon) -> Markup:
    try:
        paragraphs, counterexample = account_of(canon), ""
    except Counterexample as error:
        paragraphs, counterexample = [], str(error)
    return rendered(
        links,
        "built.html",
        paragraphs=paragraphs,
        counterexample=counterexample,
        written=written,
        torus=Markup(torus_svg(canon)) if canon.n <= _MOST_DRAWN else None,
        tile=tile_side(canon),
        axes=[p**exponent for p, exponent in factorisation(canon.n)],
        n=canon.n,
    )


def torus_file(request: Request, canon: Canon, picture: str, extension: str, stem: str) -> Response:
    if picture != TORUS:
        raise BadArgument(f"There is no such picture. Write picture={TORUS}, or leave it out.")
    with as_bad_argument():
        if canon.n <= _MOST_DRAWN:
            content = render_torus(canon, extension)
        else:
            content = request.work(partial(bounded, render_torus, canon, extension))
    return download(content, f"{stem}-torus.{extension}", find_format(extension).media_type)
