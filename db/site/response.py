"""What a page gives back: HTML from a template, JSON, a file, another address or an error."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from decimal import Decimal
from http import HTTPStatus
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from .filters import FILTERS, named_as_arguments
from .links import Links

_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'"
)
_HEADERS = {
    "cache-control": "no-cache",
    "content-security-policy": _POLICY,
    "x-content-type-options": "nosniff",
}
RETRY_SECONDS = 5

_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= FILTERS
_templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
_templates.globals["policy"] = _POLICY


class Response(NamedTuple):
    body: bytes
    media_type: str
    status: int = 200
    headers: Mapping[str, str] = _HEADERS


def rendered(links: Links, template: str, **context: object) -> Markup:
    return Markup(_templates.get_template(template).render(links=links, **context))


def as_html(links: Links, template: str, status: int = 200, **context: object) -> Response:
    html = rendered(links, template, **context)
    return Response(html.encode(), "text/html; charset=utf-8", status)


def as_text(text: str) -> Response:
    return Response(text.encode(), "text/plain; charset=utf-8")


def as_json(record: object, status: int = 200) -> Response:
    try:
        text = json.dumps(record, default=asdict)
    except ValueError:
        text = _with_long_numbers(record)
    return Response(text.encode(), "application/json; charset=utf-8", status)


def _with_long_numbers(value: object) -> str:
    """JSON that is free of Python's limit on the digits of an int, which is the host's to set."""
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)}: {_with_long_numbers(each)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_with_long_numbers, value))}]"
    return str(Decimal(value)) if type(value) is int else json.dumps(value, default=asdict)


def download(content: bytes, filename: str, media_type: str) -> Response:
    """A file to save. The name must be made of labels, never of a reader's text."""
    headers = _HEADERS | {"content-disposition": f'attachment; filename="{filename}"'}
    return Response(content, media_type, headers=headers)


def redirect(url: str) -> Response:
    """The redirect is temporary, since the start of a label may stop being unique."""
    return Response(b"", "text/plain", 302, {"location": url})


def failure(
    links: Links, path: str, status: int, message: str, /, title: str | None = None, **more: object
) -> Response:
    """What went wrong, as a page, or as JSON with Datasette's keys if the path asks for JSON."""
    if path.endswith(".json"):
        error = {"ok": False, "error": named_as_arguments(message), "status": status}
        response = as_json({**more, **error, "title": title}, status)
    else:
        title = title or HTTPStatus(status).phrase.capitalize()
        response = as_html(links, "error.html", status, title=title, message=message)
    retry = {"retry-after": str(RETRY_SECONDS)} if status == 503 else {}
    return response._replace(headers=_HEADERS | retry)
