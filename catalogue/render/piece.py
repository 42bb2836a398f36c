"""A piece: canons that follow one another with no gap, and the players who play them.

One canon is a piece of one section. MIDI, sound and sheet music are all written from a piece.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_uppercase
from typing import NamedTuple

from ..errors import InputError, prefixed
from ..limits import MAX_PERIOD
from ..rhythm import Rhythm
from .arrangement import Arrangement
from .instruments import DRUM_KIT, Drum, Instrument
from .score import Score
from .voices import Voice

MAX_SECTIONS = 500


class Player(NamedTuple):
    """Who has one staff, one part and one track, with the `voices` of all the sections."""

    role: str
    number: int
    voices: list[Voice]

    @property
    def name(self) -> str:
        return f"{self.role} {self.number}"

    @property
    def played_on(self) -> list[Instrument | Drum]:
        """Each instrument and drum, in the order in which they are taken up."""
        return list(dict.fromkeys(voice.played_on for voice in self.voices))

    @property
    def instruments(self) -> dict[str, str]:
        """The names of those, with their titles on a score. Several drums count as one."""
        played_on = self.played_on
        has_kit = sum(isinstance(each, Drum) for each in played_on) > 1
        return dict(
            (DRUM_KIT, DRUM_KIT) if has_kit and isinstance(each, Drum) else (each.name, each.title)
            for each in played_on
        )


@dataclass(frozen=True)
class Piece:
    """A player who has no voice in a section rests through it."""

    sections: tuple[Score, ...]
    given_title: str = ""
    only: tuple[int, ...] = ()
    """The players whose parts these are, if not all."""

    def __post_init__(self) -> None:
        voices = max(score.B.size for score in self.sections)
        _check_among(self.role.lower(), self.only, self.seats)
        for options in (score.arrangement for score in self.sections):
            _check_among(self.role.lower(), options.solo, self.seats)
            _check_among("voice", options.mute, voices)

    @classmethod
    def of(
        cls, rows: Sequence[tuple[Rhythm, Rhythm, Arrangement]], whole: Arrangement | None = None
    ) -> "Piece":
        """The piece of some canons, each with its arrangement. An error names its section.

        The title and the solo of `whole` are those of the piece, and change no section.
        """
        check_sections([A.n for A, _, _ in rows])
        sections = []
        for k, row in enumerate(rows):
            with prefixed(f"Section {mark_of(k)}: " if rows[1:] else ""):
                sections.append(Score(*row))
        piece = cls(tuple(sections), whole.title if whole else "")
        return replace(piece.whole, only=whole.solo) if whole and whole.solo else piece

    @cached_property
    def title(self) -> str:
        """The one given, or else the one that its sections share, or else what it is."""
        if own := self.given_title or self._shared_title:
            return own
        if len(self.sections) == 1:
            return self.sections[0].title
        kind = "Vuza" if all(score.is_vuza for score in self.sections) else "tiling"
        return f"A piece of {len(self.sections)} {kind} canons"

    @cached_property
    def _shared_title(self) -> str:
        """That of every section. Unless a title is given, that of the first alone serves too."""
        first, *others = (score.arrangement.title for score in self.sections)
        is_shared = set(others) <= ({first} if self.given_title else {first, ""})
        return first if is_shared else ""

    def heading(self, k: int) -> tuple[str, str]:
        """The rehearsal mark of section k, and its title if that is its own. One alone has none."""
        title = "" if self._shared_title else self.sections[k].arrangement.title
        return (mark_of(k), title) if self.sections[1:] else ("", "")

    @cached_property
    def role(self) -> str:
        """What a player is called. Where no voices are dealt, each player is a voice."""
        return "Player" if any(score.arrangement.players for score in self.sections) else "Voice"

    @cached_property
    def seats(self) -> int:
        """The number of players, heard or not."""
        return max(score.arrangement.players_for(score.B.size) for score in self.sections)

    @cached_property
    def players(self) -> list[Player]:
        """Those who are heard."""
        dealt: dict[int, list[Voice]] = {}
        for score in self.sections:
            for number, voices in score.heard.items():
                if number in self.only or not self.only:
                    dealt.setdefault(number, []).extend(voices)
        return [Player(self.role, *each) for each in sorted(dealt.items())]

    @property
    def soloist(self) -> Player | None:
        """The player whose part this is, if one alone of several is heard."""
        return self.players[0] if len(self.players) == 1 < self.seats else None

    @property
    def shares_a_line(self) -> bool:
        """Whether a player who is heard has several voices at once."""
        heard = {player.number for player in self.players}
        lines = (each for score in self.sections for each in score.heard.items())
        return any(voices[1:] for player, voices in lines if player in heard)

    @cached_property
    def whole(self) -> "Piece":
        """With all who are not muted. A solo in only some sections is music, and stays."""
        first, *others = {frozenset(score.arrangement.solo) for score in self.sections}
        if others or not first:
            return replace(self, only=())
        return Piece(tuple(map(_without_solo, self.sections)), self.given_title)

    def part(self, player: Player) -> "Piece":
        return replace(self.whole, only=(player.number,))

    @property
    def length(self) -> int:
        """The number of pulses."""
        return sum(score.length for score in self.sections)

    @property
    def seconds(self) -> float:
        return sum(score.seconds for score in self.sections)

    @property
    def staff_bars(self) -> int:
        """The bars of all the staves together."""
        return sum(score.bars for score in self.sections) * len(self.players)


def mark_of(k: int) -> str:
    """The letters of the section k, counted from 0.

    >>> [mark_of(k) for k in (0, 25, 26, 27, 52)]
    ['A', 'Z', 'AA', 'AB', 'BA']
    """
    rounds, letter = divmod(k, len(ascii_uppercase))
    return (mark_of(rounds - 1) if rounds else "") + ascii_uppercase[letter]


def check_sections(periods: Sequence[int]) -> None:
    """Refuse a piece that no format could hold, before any of it is laid out."""
    if not 1 <= len(periods) <= MAX_SECTIONS:
        raise InputError(
            f"There are {len(periods):,} canons. Give a piece from 1 to {MAX_SECTIONS} sections."
        )
    if sum(periods) > MAX_PERIOD:
        raise InputError(
            f"The periods add up to {sum(periods):,}; the limit is {MAX_PERIOD:,}. "
            "Give fewer sections."
        )


def _check_among(what: str, chosen: Sequence[int], count: int) -> None:
    if (last := max(chosen, default=0)) > count:
        raise InputError(f"There is no {what} {last}. Choose from 1 to {count}.")


def _without_solo(score: Score) -> Score:
    options = score.arrangement
    muted = set(options.mute) - {voice.number for voice in score.voices if voice.heard}
    return replace(score, arrangement=replace(options, solo=(), mute=tuple(sorted(muted))))
