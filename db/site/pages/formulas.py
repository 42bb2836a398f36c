"""The formulas of the atlas: their list, and a page for each."""

from ....catalogue.census.agreement import formula
from ....catalogue.census.formula.shipped import shipped_cofactors
from ....catalogue.errors import InputError
from ..request import Request
from ..response import Response


def formulas_page(request: Request) -> Response:
    return request.show("formulas.html", cofactors=shipped_cofactors())


def formula_page(request: Request, m: str) -> Response:
    if int(m) not in shipped_cofactors():
        raise InputError(f"The atlas has no formula for {int(m)}·r. Try `vuza formula {int(m)}`.")
    found = formula(int(m))
    return request.show("formula.html", formula=found, values=found.figures_at())
