"""Datasette's table page, with its row count and facets read from a table's summary.

Datasette would scan the whole table for each of them, and give up at its time limit.
"""

import re
from collections.abc import Callable
from json import JSONDecodeError
from typing import Any

from datasette import Request, Response
from datasette.utils import MultiParams, path_with_added_args, path_with_removed_args, tilde_encode
from datasette.utils.asgi import BadRequest
from datasette.views.table import TableView

from .catalogues import Datasette, Served
from .filters import BORROWED, SUMMARIES, filtered_summary, summary_filters, summary_is_exact

_ARRAYS = ("R", "R_A", "R_B")
_FACET_SIZE = 30


def table_routes(
    datasette: Datasette, served: list[Served]
) -> list[tuple[str, Callable[..., Any]]]:
    """Datasette's own route to the summarised tables of some catalogues, with our view."""
    databases = "|".join(re.escape(tilde_encode(each.route)) for each in served)
    pattern = rf"/(?P<database>{databases})/(?P<table>{'|'.join(SUMMARIES)})(\.(?P<format>\w+))?$"
    return [(pattern, _SummarisedTable.as_view(datasette))]


class _WithoutScans(Request):  # type: ignore[misc]
    """A request that turns Datasette's scans off, without the switches getting into its links."""

    def __init__(self, request: Any, switches: list[str]) -> None:
        super().__init__(request.scope, request.receive)
        self._switches = switches

    @property
    def args(self) -> Any:
        given = super().args
        return MultiParams(
            {key: given.getlist(key) for key in given} | {key: ["1"] for key in self._switches}
        )


class _SummarisedTable(TableView):  # type: ignore[misc]
    async def data(self, request: Any, **options: Any) -> Any:
        table = request.url_vars["table"]
        exact = summary_is_exact(table, request.args)
        switches = ["_nosuggest", "_nocount"] if exact else ["_nosuggest"]
        try:
            answer = await super().data(_WithoutScans(request, switches), **options)
        except JSONDecodeError as error:
            raise BadRequest("A filter's list is not valid. Write it as 72,108.") from error
        if isinstance(answer, Response):
            return answer
        data, template_data, templates = answer
        if exact:
            await self._add_totals(request, table, data)

        async def without_switches() -> dict[str, Any]:
            context: dict[str, Any] = await template_data()
            hidden = [pair for pair in context["form_hidden_args"] if pair[0] not in switches]
            return context | {"form_hidden_args": hidden}

        return data, without_switches, templates

    async def _add_totals(self, request: Any, table: str, data: dict[str, Any]) -> None:
        served = self.ds.get_database(data["database"])
        sql, params = filtered_summary(table, summary_filters(table, request.args))
        total = await served.execute(f"select coalesce(sum(weight), 0) from ({sql})", params)
        data["filtered_table_rows_count"] = total.single_value()
        if request.args.get("_nofacet") or not self.ds.setting("allow_facet"):
            return
        for column in SUMMARIES[table].facets:
            counts = await served.execute(_facet_sql(sql, column), params)
            data["facet_results"].setdefault(
                column, self._facet(request, table, column, counts.rows)
            )

    def _facet(self, request: Any, table: str, column: str, counts: list[Any]) -> dict[str, Any]:
        key = f"{column}__arraycontains" if column in _ARRAYS else column
        if table == "rhythms":
            key = next((name for name, meant in BORROWED.items() if meant == key), key)
        shown = counts if request.args.get("_facet_size") == "max" else counts[:_FACET_SIZE]
        return {
            "name": column,
            "type": "members" if column in _ARRAYS else "column",
            "hideable": False,
            "truncated": len(shown) < len(counts),
            "results": [
                self._facet_value(request, key, str(value), count) for value, count in shown
            ],
        }

    def _facet_value(self, request: Any, key: str, value: str, count: int) -> dict[str, Any]:
        selected = value in request.args.getlist(key)
        if selected:
            path = path_with_removed_args(request, {key: value})
        else:
            path = path_with_added_args(request, {key: value, "_next": None})
        return {
            "value": int(value),
            "label": value,
            "count": count,
            "selected": selected,
            "toggle_url": self.ds.absolute_url(request, self.ds.urls.path(path)),
        }


def _facet_sql(summary: str, column: str) -> str:
    rows = f"({summary}) as summary"
    if column in _ARRAYS:
        rows, column = f"{rows}, json_each(summary.{column})", "value"
    return f"select {column}, sum(weight) from {rows} where weight group by 1 order by 1"
