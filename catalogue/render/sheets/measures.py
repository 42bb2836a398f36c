"""The bars of one staff, as MusicXML. A cue is a layer of its own, above the player's rests."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from ...errors import InputError
from ..instruments import Drum, Instrument
from ..piece import Piece, Player
from ..pitches import Pitch
from ..score import Note, as_xml
from ..voices import Voice
from .bars import Symbol, beats_within, write_bar
from .cues import Cue, cues_for, long_rests
from .staff import OCTAVES, Accidentals, Staff, drum_places

_T = TypeVar("_T")
_DIVISIONS = 8  # of a quarter note
_TYPES = {1: "32nd", 2: "16th", 4: "eighth", 8: "quarter", 16: "half", 32: "whole", 64: "breve"}
_ACCIDENTALS = {-1: "flat", -0.5: "quarter-flat", 0: "natural", 0.5: "quarter-sharp", 1: "sharp"}
_ACCIDENTALS[1.5] = "three-quarters-sharp"
_SHORTEST_MARKED = 8
"""A shorter cycle is marked only where it starts with a bar."""
_CUE_HEIGHT = 7
"""Semitones above the middle line, round which a cue is written."""


def measures(piece: Piece, player: Player, signatures: list[int]) -> Iterator[str]:
    """The lines of a player's staff. `signatures` has the key signature of each section."""
    pen = _Pen(player)
    for k, signature in enumerate(signatures):
        yield from _Section(piece, k, signature, pen)


def instrument_ids(player: Player) -> dict[Instrument | Drum, str]:
    """Each drum has one, and so has the first instrument, which stands for any that follow it."""
    played_on = player.played_on
    later = [each for each in played_on if isinstance(each, Instrument)][1:]
    named = enumerate(each for each in played_on if each not in later)
    return {each: f"I{player.number}" + f"-{k + 1}" * bool(k) for k, each in named}


class _Pen:
    """What one section of a staff leaves to the next."""

    def __init__(self, player: Player) -> None:
        self.player, self.ids = player, instrument_ids(player)
        self.places = drum_places([each for each in self.ids if isinstance(each, Drum)])
        self.pitched_id = next((key for e, key in self.ids.items() if e not in self.places), "")
        self.unnamed = set(self.places) if len(self.places) > 1 else set()
        self.voices = player.voices[:1]
        """The latest, whose staff stays while the player rests."""
        self.written: dict[int, int] = {}
        """The signature that is written for each that sounds. A new instrument keeps it."""
        self.in_force = {"transpose": _transposition(0, 0)}
        self.bars, self.has_played = 0, False

    def changed(self, **attributes: str) -> str:
        """The elements of those attributes that differ from the ones in force."""
        new = {name: text for name, text in attributes.items() if self.in_force.get(name) != text}
        self.in_force |= new
        return "".join(f"<{name}>{text}</{name}>" for name, text in new.items())


class _Section:
    """One section of one staff. Iterating gives the lines of the file."""

    def __init__(self, piece: Piece, index: int, signature: int, pen: _Pen) -> None:
        self._piece, self._index, self._pen = piece, index, pen
        score = self._score = piece.sections[index]
        number, following = pen.player.number, piece.sections[index + 1 : index + 2]
        held, pen.voices = pen.voices[0].instrument, score.heard.get(number, pen.voices)
        self._is_taken_up = pen.voices[0].instrument != held
        staff = Staff.of(pen.voices, signature)
        self._staff = replace(staff, signature=pen.written.setdefault(signature, staff.signature))
        self._pulse = score.arrangement.pulse
        bar = self._bar = score.bar
        self._duration = 4 * _DIVISIONS // self._pulse
        # Only a piece that dies away may fill its last bar with rests.
        is_padded = score.arrangement.ends_staggered and not following
        self._length = score.bars * bar if is_padded else score.length
        self._own = _by_bar(score.notes(number), bar)
        self._is_top = number == piece.players[0].number
        starts = range(score.A.n, score.length, score.A.n)
        marked = (at for at in starts if score.A.n >= _SHORTEST_MARKED or at % bar == 0)
        self._cycles = _by_bar({at: at // score.A.n + 1 for at in marked}, bar)
        self._cues: dict[int, Cue] = {}
        self._rests: dict[int, int] = {}
        if piece.soloist:
            plays_on = any(number in each.heard for each in following)
            cues = cues_for(piece.whole.sections[index], number, pen.has_played, plays_on)
            self._cues = {k: cue for cue in cues for k in range(*_bars_of(cue.span, bar))}
            # Verovio drops the tempo and the marks from a long rest, so their bars stand alone.
            busy = {0, *self._own, *self._cues, *self._cycles, self._length // bar}
            self._rests = long_rests(score.bars, busy)

    def __iter__(self) -> Iterator[str]:
        for k in range(self._score.bars):
            self._pen.bars += 1
            yield f'<measure number="{self._pen.bars}">'
            yield from self._heading(k)
            accidentals = Accidentals(self._staff.signature)
            yield from self._cue(k, accidentals)
            accidentals.end_cue()
            yield from self._notes(k, accidentals)
            is_last = k == self._score.bars - 1
            if is_last or 0 in self._cycles.get(k + 1, ()):
                is_end = is_last and self._index == len(self._piece.sections) - 1
                style = "light-heavy" if is_end else "light-light"
                yield f'<barline location="right"><bar-style>{style}</bar-style></barline>'
            yield "</measure>"

    def _pulses_in(self, k: int) -> int:
        return min(self._bar, self._length - k * self._bar)

    def _heading(self, k: int) -> Iterator[str]:
        attributes = self._attributes(k) if k in (0, self._score.bars - 1) else ""
        if k in self._rests:
            rest = f"<multiple-rest>{self._rests[k]}</multiple-rest>"
            attributes += f"<measure-style>{rest}</measure-style>"
        if self._pen.bars == 1 and self._is_top:
            yield "<print><measure-numbering>system</measure-numbering></print>"
        if attributes:
            yield f"<attributes>{attributes}</attributes>"
        if k == 0 and self._is_taken_up:
            yield self._taking_up(self._pen.voices[0].instrument)
        if self._is_top:
            yield from self._marks(k)

    def _taking_up(self, instrument: Instrument | None) -> str:
        if instrument is None:
            return _words("Take the drums", "bold")
        program = f"<midi-program>{instrument.program + 1}</midi-program>"
        sound = f'<midi-instrument id="{self._pen.pitched_id}">{program}</midi-instrument>'
        return _words(f"Take the {instrument.title}", "bold", f"<sound>{sound}</sound>")

    def _marks(self, k: int) -> Iterator[str]:
        mark, title = self._piece.heading(self._index)
        if k == 0:
            yield from [_rehearsal(mark)] if mark else []
            yield from [_words(as_xml(title), "bold")] if title else []
            tempo = f"{self._score.arrangement.tempo:g}"
            beat = f"<beat-unit>quarter</beat-unit><per-minute>{tempo}</per-minute>"
            yield _direction(f"<metronome>{beat}</metronome>", f'<sound tempo="{tempo}"/>')
        for at, cycle in self._cycles.get(k, {}).items():
            yield _rehearsal(f"{mark}{cycle}" if mark else f"Cycle {cycle}")
            if at:  # MuseScore 3.2 takes no notice of <offset>
                yield self._move("forward", at)
                yield _words("↓", "bold")
                yield self._move("backup", at)

    def _move(self, way: str, pulses: int) -> str:
        return f"<{way}><duration>{pulses * self._duration}</duration></{way}>"

    def _attributes(self, k: int) -> str:
        staff, metre = self._staff, self._score.metre.cut_to(self._pulses_in(k), self._pulse)
        (sign, line, octaves), (beats, _, unit) = staff.clef, str(metre).partition("/")
        clef = f"<line>{line}</line>" if self._pen.voices[0].instrument else ""
        clef += f"<clef-octave-change>{octaves}</clef-octave-change>" if octaves else ""
        return self._pen.changed(
            divisions=str(_DIVISIONS),
            key=f"<fifths>{staff.signature}</fifths>",
            time=f"<beats>{beats}</beats><beat-type>{unit}</beat-type>",
            clef=f"<sign>{sign}</sign>{clef}",
            transpose=_transposition(staff.written, staff.shift),
        )

    def _notes(self, k: int, accidentals: Accidentals) -> Iterator[str]:
        layer, pen = 2 if k in self._cues else 1, self._pen
        if not (notes := self._own.get(k)):
            duration = self._pulses_in(k) * self._duration
            rest = f'<rest measure="yes"/><duration>{duration}</duration>'
            yield f"<note>{rest}<voice>{layer}</voice></note>"
            return
        for symbol in self._symbols(k, notes):
            note = notes.get(symbol.start)
            if note and not pen.has_played:
                pen.has_played = True
                yield _direction("<dynamics><mf/></dynamics>", placement="below")
            if note and isinstance(note.sound, Drum) and note.sound in pen.unnamed:
                pen.unnamed.remove(note.sound)
                yield _words(note.sound.name, "normal")
            yield self._symbol(symbol, note, accidentals, layer, is_cue=False)

    def _cue(self, k: int, accidentals: Accidentals) -> Iterator[str]:
        if not (cue := self._cues.get(k)):
            return
        start, written = k * self._bar, 0
        notes, end = _by_bar(self._on_this_staff(cue), self._bar).get(k, {}), cue.span.stop - start
        if start == cue.span.start:
            name = f"{self._piece.role} {cue.player}"
            yield _direction(f'<words font-style="italic">{name}</words>')
        for symbol in self._symbols(k, notes, end) if notes else ():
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
            at: Note(sound.moved(12 * octaves) if isinstance(sound, Pitch) else sound, False, voice)
            for at, (sound, _, voice) in cue.notes.items()
        }

    def _symbols(self, k: int, notes: dict[int, Note], end: int | None = None) -> list[Symbol]:
        """A held note would sound over the next voice's. Two pulses, staccato, sound as one."""
        beats = beats_within(self._score.metre.beats(self._pulse), self._pulses_in(k))
        longest = 2 if next(iter(notes.values())).voice.sustains else self._bar
        return write_bar(notes, beats, self._pulse, longest, end)

    def _pitch(
        self, pitch: Pitch, voice: Voice, signs: Accidentals, is_cue: bool
    ) -> tuple[str, str]:
        """Its element, and that of its accidental if it needs one."""
        written = self._staff.write(pitch)
        if is_cue:
            written = written._replace(octave=min(max(written.octave, OCTAVES[0]), OCTAVES[-1]))
        elif written.octave not in OCTAVES:
            raise InputError(
                f"{pitch} in voice {voice.number} is too high to write for the "
                f"{voice.played_on.title}: MusicXML ends at B9. Give a lower pitch."
            )
        letter, alter, octave = written
        raised = f"<alter>{alter:g}</alter>" if alter else ""
        sign = f"<accidental>{_ACCIDENTALS[alter]}</accidental>" if signs.needs_one(written) else ""
        return f"<pitch><step>{letter}</step>{raised}<octave>{octave}</octave></pitch>", sign

    def _symbol(
        self, symbol: Symbol, note: Note | None, signs: Accidentals, layer: int, is_cue: bool
    ) -> str:
        duration, pen = symbol.length * self._duration, self._pen
        what, accidental, head = "<rest/>", "", ""
        if note and isinstance(note.sound, Pitch) and pen.voices[0].instrument:
            what, accidental = self._pitch(note.sound, note.voice, signs, is_cue)
        elif note and is_cue:
            letter, _, octave = self._staff.write(Pitch(self._staff.middle + _CUE_HEIGHT))
            what, head = _unpitched(letter, octave), "<notehead>x</notehead>"
        elif note and isinstance(note.sound, Drum):
            what = _unpitched(*pen.places[note.sound])
        instrument, marks, number = "", "", ""
        if note and not is_cue:
            if pen.places:
                key = pen.ids.get(note.voice.played_on, pen.pitched_id)
                instrument = f'<instrument id="{key}"/>'
            marks = "<accent/>" * note.is_head + "<staccato/>" * note.voice.sustains
            if len(pen.voices) > 1:  # as a lyric, it stands in a row below the staff
                number = f'<lyric number="1"><text>{note.voice.number}</text></lyric>'
        dot = "" if duration in _TYPES else "<dot/>"
        parts = [
            "<cue/>" if is_cue else "",
            f"{what}<duration>{duration}</duration>{instrument}<voice>{layer}</voice>",
            '<type size="cue">' if is_cue else "<type>",
            f"{_TYPES[duration * 2 // 3 if dot else duration]}</type>{dot}{accidental}{head}",
            *(f'<beam number="{k}">{beam}</beam>' for k, beam in enumerate(symbol.beams, 1)),
            f"<notations><articulations>{marks}</articulations></notations>" if marks else "",
            number,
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


def _transposition(written: int, shift: int) -> str:
    """From what is written to what sounds. Seven semitones make a fifth, and twelve seven steps."""
    octaves, semitones = divmod(written, 12)
    steps = (semitones * 7 - shift) // 12
    change = f"<octave-change>{-octaves}</octave-change>" if octaves else ""
    return f"<diatonic>{-steps}</diatonic><chromatic>{-semitones}</chromatic>{change}"


def _unpitched(letter: str, octave: int) -> str:
    place = f"<display-step>{letter}</display-step><display-octave>{octave}</display-octave>"
    return f"<unpitched>{place}</unpitched>"


def _rehearsal(text: str) -> str:
    return _direction(f'<rehearsal enclosure="rectangle">{text}</rehearsal>')


def _words(text: str, weight: str, after: str = "") -> str:
    return _direction(f'<words font-style="normal" font-weight="{weight}">{text}</words>', after)


def _direction(mark: str, after: str = "", placement: str = "above") -> str:
    kind = f"<direction-type>{mark}</direction-type>"
    return f'<direction placement="{placement}">{kind}{after}</direction>'
