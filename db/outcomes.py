"""How the jobs of one call have ended: the problems that they met, and those that failed.

A job that fails does not hold up the rest, and is named at the end.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

from ..catalogue.errors import Fault, InputError, VuzaError
from ..catalogue.wording import listed

T = TypeVar("T")


@dataclass
class JobReport:
    """The problems that a job met, and whether it reached its end."""

    problems: list[str] = field(default_factory=list)
    finished: bool = False

    @property
    def ok(self) -> bool:
        """Whether the job reached its end, and no problem is left."""
        return self.finished and not self.problems

    def as_dict(self) -> dict[str, Any]:
        """The record that the command prints with `--json`."""
        return {"ok": self.ok, **asdict(self)}


class SomeFailed(Fault):
    """Some of the jobs failed. `states` has what each job, failed or not, now stands at."""

    def __init__(self, message: str, states: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.states = states


class Failures:
    def __init__(self) -> None:
        self._errors: dict[str, VuzaError] = {}

    @contextmanager
    def noting(self, job: str) -> Iterator[None]:
        """Go on after an error of one job. That of the file itself is SQLite's, and ends all."""
        try:
            yield
        except (Fault, InputError) as error:
            self._errors[job] = error

    def checked(self, states: list[T]) -> list[T]:
        """The states of all the jobs, if none has failed."""
        if not self._errors:
            return states
        if len(states) <= len(self._errors) == 1:
            raise next(iter(self._errors.values()))
        jobs: dict[str, list[str]] = {}
        for job, error in self._errors.items():
            jobs.setdefault(str(error), []).append(job)
        lines = [f"{listed(alike)}: {cause}" for cause, alike in jobs.items()]
        raise SomeFailed("\n  ".join(["These failed, and the other work went on:", *lines]), states)
