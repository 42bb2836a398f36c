"""The links of a published folder. A page is a folder with an index.html, so it ends in a slash."""

from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

from ..links import Links, dotted, query_of
from ..routes import TABLES_SHOWN, section_of
from .commands import COMMANDS, OPEN, Command

DOWNLOADS = "catalogue"
"""The folder with the catalogue's own files."""
CATALOGUE = f"{DOWNLOADS}/vuza.db"


@dataclass(frozen=True)
class FolderLinks(Links):
    """An address with no file of its own goes through `OPEN`.

    >>> links = FolderLinks(pages=frozenset({"/period/72", OPEN})).on("/period/108")
    >>> links.period(72), links.period(1896)
    ('../../period/72/', '../../-/open/?path=/period/1896')
    """

    pages: frozenset[str] = field(default=frozenset(), repr=False)
    files: frozenset[str] = field(default=frozenset(), repr=False)
    computes: bool = True
    """Whether the folder has the runtime."""
    left_out: int = 0
    """The stored rhythms that are past the limit."""
    edition: str = ""
    """A checksum of all that the site is made from. It is in the address of each script and file,
    so that a browser's copy of an earlier one is never taken for it."""
    here: str = ""
    """The path of the page that has these links."""
    is_written: bool = False
    """Whether that page is being written to a file, and not computed in a browser."""

    is_folder: ClassVar[bool] = True

    def on(self, path: str) -> Self:
        """The links of a written page. They are relative, so the folder can lie anywhere."""
        base = "../" * path.rstrip("/").count("/") or "./"
        return replace(self, base=base, here=path, is_written=True)

    @property
    def command(self) -> Command | None:
        """That of a written page which stands for all its arguments."""
        command = COMMANDS.get(self.here) if self.is_written else None
        if command and self.here == "/play" and not self.computes:
            return command._replace(always=True)  # the controls of a canon need the runtime
        return command

    @property
    def shows_catalogue(self) -> bool:
        return self.here == "/about/data" or section_of(self.here) in ("", "period", *TABLES_SHOWN)

    def path(self, path: str, **query: object) -> str:
        if path == "/":
            return super().path(path, **query)
        if path in self.files or path.startswith(f"/{DOWNLOADS}/"):
            return super().path(path, **query, edition=self.edition)
        if path in self.pages:
            return super().path(f"{path}/", **query)
        return super().path(f"{OPEN}/") + query_of({"path": path, **query})

    @property
    def static_folder(self) -> str:
        return f"-/static-{self.edition}/"

    def static(self, name: str) -> str:
        return super().path(self.static_folder + name)

    def table(self, name: str = "", **query: object) -> str:
        return self.path("/about/data") + "#tables"

    def download(self, name: str) -> str:
        return self.path(f"/{DOWNLOADS}/{name}")

    def canon(self, label_a: str, label_b: str, extension: str = "", **options: str) -> str:
        """There are too many pairs of labels for a file each."""
        return self.path(f"/play{dotted(extension)}", a=label_a, b=label_b, **options)
