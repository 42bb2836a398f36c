"""The bars of one staff, as MusicXML. A cue is a layer of its own, above the player's rests."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeVar

from ..pitches import Pitch
from ..score import Note, Score
from ..voices import Voice
from .bars import Symbol, write_bar
from .cues import Cue, cues_for, long_rests
from .staff import Accidentals, Staff

_T = TypeVar("_T")
_DIVISIONS = 8  # of a quarter note
_TYPES = {1: "32nd", 2: "16th", 4: "eighth", 8: "quarter", 16: "half", 32: "whole", 64: "breve"}
_ACCIDENTALS = {-1: "flat", -0.5: "quarter-flat", 0: "natural", 0.5: "quarter-sharp", 1: "sharp"}
_ACCIDENTALS[1.5] = "three-quarters-sharp"
_SHORTEST_MARKED = 8
"""A shorter cycle is marked only where it starts with a bar."""
_CUE_HEIGHT = 7
"""Semitones above the middle line, round which a cue is written."""


class Measures:
    """Iterating gives the lines of the file."""

    def __init__(self, score: Score, voice: Voice, signature: int) -> None:
        self._score, self._voice, self._staff = score, voice, Staff.of(voice, signature)
        self._pulse = score.arrangement.pulse
        self._beats = score.metre.beats(self._pulse)
        bar = self._bar = sum(self._beats)
        self._duration = 4 * _DIVISIONS // self._pulse
        self._own = _by_bar(score.notes(voice), bar)
        self._first_bar = min(self._own)
        self._is_top = voice == score.heard[0]
        starts = range(score.A.n, score.length, score.A.n)
        marked = (at for at in starts if score.A.n >= _SHORTEST_MARKED or at % bar == 0)
        self._cycles = _by_bar({at: at // score.A.n + 1 for at in marked}, bar)
        cues = cues_for(score, voice, bar) if score.soloist else ()
        self._cues = {k: cue for cue in cues for k in range(*_bars_of(cue.span, bar))}
        # Verovio drops the tempo and the marks from a long rest, so their bars stand alone.
        busy = {0, *self._own, *self._cues, *self._cycles}
        self._rests = long_rests(score.bars, busy) if score.soloist else {}

    def __iter__(self) -> Iterator[str]:
        for k in range(self._score.bars):
            yield f'<measure number="{k + 1}">'
            yield from self._heading(k)
            accidentals = Accidentals(self._staff.signature)
            yield from self._cue(k, accidentals)
            accidentals.end_cue()
            yield from self._notes(k, accidentals)
            is_last = k == self._score.bars - 1
            if is_last or 0 in self._cycles.get(k + 1, ()):
                style = "light-heavy" if is_last else "light-light"
                yield f'<barline location="right"><bar-style>{style}</bar-style></barline>'
            yield "</measure>"

    def _heading(self, k: int) -> Iterator[str]:
        attributes = self._attributes() if k == 0 else ""
        if k in self._rests:
            rest = f"<multiple-rest>{self._rests[k]}</multiple-rest>"
            attributes += f"<measure-style>{rest}</measure-style>"
        if k == 0 and self._is_top:
            yield "<print><measure-numbering>system</measure-numbering></print>"
        if attributes:
            yield f"<attributes>{attributes}</attributes>"
        if not self._is_top:
            return
        if k == 0:
            tempo = f"{self._score.arrangement.tempo:g}"
            mark = f"<beat-unit>quarter</beat-unit><per-minute>{tempo}</per-minute>"
            yield _direction(f"<metronome>{mark}</metronome>", f'<sound tempo="{tempo}"/>')
        for at, cycle in self._cycles.get(k, {}).items():
            yield _direction(f'<rehearsal enclosure="rectangle">Cycle {cycle}</rehearsal>')
            if at:  # MuseScore 3.2 takes no notice of <offset>
                yield self._move("forward", at)
                yield _direction('<words font-style="normal" font-weight="bold">↓</words>')
                yield self._move("backup", at)

    def _move(self, way: str, pulses: int) -> str:
        return f"<{way}><duration>{pulses * self._duration}</duration></{way}>"

    def _attributes(self) -> str:
        staff, (beats, _, unit) = self._staff, str(self._score.metre).partition("/")
        sign, line, octaves = staff.clef
        clef = f"<line>{line}</line>" if self._voice.instrument else ""
        clef += f"<clef-octave-change>{octaves}</clef-octave-change>" if octaves else ""
        steps = (staff.written * 7 - staff.shift) // 12
        sounds = f"<diatonic>{-steps}</diatonic><chromatic>{-staff.written}</chromatic>"
        return (
            f"<divisions>{_DIVISIONS}</divisions><key><fifths>{staff.signature}</fifths></key>"
            f"<time><beats>{beats}</beats><beat-type>{unit}</beat-type></time>"
            f"<clef><sign>{sign}</sign>{clef}</clef>"
        ) + (f"<transpose>{sounds}</transpose>" if staff.written else "")

    def _notes(self, k: int, accidentals: Accidentals) -> Iterator[str]:
        layer = 2 if k in self._cues else 1
        if not (notes := self._own.get(k)):
            rest = f'<rest measure="yes"/><duration>{self._bar * self._duration}</duration>'
            yield f"<note>{rest}<voice>{layer}</voice></note>"
            return
        for symbol in self._symbols(notes, self._voice):
            if k == self._first_bar and symbol.start == min(notes):
                yield _direction("<dynamics><mf/></dynamics>", placement="below")
            yield self._symbol(symbol, notes.get(symbol.start), accidentals, layer, is_cue=False)

    def _cue(self, k: int, accidentals: Accidentals) -> Iterator[str]:
        if not (cue := self._cues.get(k)):
            return
        start, written = k * self._bar, 0
        notes, end = _by_bar(self._on_this_staff(cue), self._bar).get(k, {}), cue.span.stop - start
        if start == cue.span.start:
            yield _direction(f'<words font-style="italic">Voice {cue.voice.number}</words>')
        for symbol in self._symbols(notes, cue.voice, end) if notes else ():
            if symbol.start + symbol.length <= end:
                yield self._symbol(symbol, notes.get(symbol.start), accidentals, 1, is_cue=True)
                written = symbol.start + symbol.length
        if written:
            yield self._move("backup", written)

    def _on_this_staff(self, cue: Cue) -> dict[int, Note]:
        """A cue's notes with no accents, moved by octaves to lie at the top of the staff."""
        keys = [note.sound.key for note in cue.notes.values()]
        height = sum(keys) / len(keys) - self._staff.middle
        octaves = round((_CUE_HEIGHT - height) / 12)
        return {
            at: Note(sound.moved(12 * octaves) if isinstance(sound, Pitch) else sound, False)
            for at, (sound, _) in cue.notes.items()
        }

    def _symbols(
        self, notes: dict[int, Note], voice: Voice, end: int | None = None
    ) -> list[Symbol]:
        """A held note would sound over the next voice's. Two pulses, staccato, sound as one."""
        return write_bar(notes, self._beats, self._pulse, 2 if voice.sustains else self._bar, end)

    def _unpitched(self, height: int) -> str:
        letter, _, octave = self._staff.write(Pitch(self._staff.middle + height))
        place = f"<display-step>{letter}</display-step><display-octave>{octave}</display-octave>"
        return f"<unpitched>{place}</unpitched>"

    def _symbol(
        self, symbol: Symbol, note: Note | None, signs: Accidentals, layer: int, is_cue: bool
    ) -> str:
        duration = symbol.length * self._duration
        what, instrument, accidental, head = "<rest/>", "", "", ""
        if note and isinstance(note.sound, Pitch) and self._voice.instrument:
            letter, alter, octave = written = self._staff.write(note.sound)
            raised = f"<alter>{alter:g}</alter>" if alter else ""
            what = f"<pitch><step>{letter}</step>{raised}<octave>{octave}</octave></pitch>"
            if signs.needs_one(written):
                accidental = f"<accidental>{_ACCIDENTALS[alter]}</accidental>"
        elif note and is_cue:
            what, head = self._unpitched(_CUE_HEIGHT), "<notehead>x</notehead>"
        elif note:
            what = self._unpitched(1)
            instrument = f'<instrument id="I{self._voice.number}"/>'
        marks = "<accent/>" if note and note.is_head else ""
        marks += "<staccato/>" if note and self._voice.sustains and not is_cue else ""
        dot = "" if duration in _TYPES else "<dot/>"
        parts = [
            "<cue/>" if is_cue else "",
            f"{what}<duration>{duration}</duration>{instrument}<voice>{layer}</voice>",
            '<type size="cue">' if is_cue else "<type>",
            f"{_TYPES[duration * 2 // 3 if dot else duration]}</type>{dot}{accidental}{head}",
            *(f'<beam number="{k}">{beam}</beam>' for k, beam in enumerate(symbol.beams, 1)),
            f"<notations><articulations>{marks}</articulations></notations>" if marks else "",
        ]
        return f"<note>{''.join(parts)}</note>"


def _by_bar(events: dict[int, _T], bar: int) -> dict[int, dict[int, _T]]:
    """Events by their bar, and then by their pulse in it."""
    found: dict[int, dict[int, _T]] = defaultdict(dict)
    for at, event in events.items():
        found[at // bar][at % bar] = event
    return dict(found)


def _bars_of(span: range, bar: int) -> tuple[int, int]:
    return span.start // bar, span[-1] // bar + 1


def _direction(mark: str, after: str = "", placement: str = "above") -> str:
    kind = f"<direction-type>{mark}</direction-type>"
    return f'<direction placement="{placement}">{kind}{after}</direction>'
