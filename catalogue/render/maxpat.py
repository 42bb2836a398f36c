"""A Max patch: a metronome steps through a `coll` of notes, and sends them out as MIDI."""

import json
from dataclasses import replace

from .midi import channels_of, kind_of
from .score import ACCENTED, PLAIN, Score, check_size, source_line

MAX_NOTES = 30_000

_NO_BEND, _SEMITONE_BEND = 64, 32
_CORDS = (  # from a box's outlet to a box's inlet
    ("toggle", 0, "start", 0),
    ("start", 1, "rewind", 0),
    ("start", 0, "metro", 0),
    ("rewind", 0, "counter", 0),
    ("metro", 0, "counter", 0),
    ("counter", 0, "loop", 0),
    ("loop", 0, "coll", 0),
    ("coll", 0, "unpack", 0),
    ("unpack", 4, "pgmout", 1),
    ("unpack", 4, "bendout", 1),
    ("unpack", 4, "noteout", 2),
    ("unpack", 3, "pgmout", 0),
    ("unpack", 2, "bendout", 0),
    ("unpack", 1, "makenote", 1),
    ("unpack", 0, "makenote", 0),
    ("makenote", 1, "noteout", 1),
    ("makenote", 0, "noteout", 0),
)


def write_maxpat(score: Score) -> bytes:
    """The `coll` gives a pulse's key, velocity, bend, program and channel. Its last cycle loops."""
    n, milliseconds = score.A.n, 1000 * score.pulse_seconds
    lead_in = -(-max(map(score.first_pulse, score.voices)) // n) * n
    check_size("Max", lead_in + n, MAX_NOTES, "notes", "Choose MIDI.")
    boxes = {  # class, text, inlets, outlets, column, row
        "title": ("comment", f"{score.title}. Tick the box to play.", 1, 0, 0, 0),
        "toggle": ("toggle", "", 1, 1, 0, 1),
        "start": ("newobj", "t i b", 1, 2, 0, 2),
        "metro": ("newobj", f"metro {milliseconds:.3f}", 2, 1, 0, 3),
        "rewind": ("message", "set 0", 2, 1, 1, 3),
        "counter": ("newobj", "counter", 5, 4, 0, 4),
        "pgmout": ("newobj", "pgmout 1", 2, 0, 2, 8),
        "loop": ("newobj", rf"expr min($i1\, {lead_in} + $i1 % {n})", 1, 1, 0, 5),
        "coll": ("newobj", "coll", 1, 4, 0, 6),
        "unpack": ("newobj", "unpack 0 0 0 0 0", 1, 5, 0, 7),
        "makenote": ("newobj", f"makenote {PLAIN} {0.9 * milliseconds:.0f}", 3, 2, 0, 8),
        "bendout": ("newobj", "bendout 1", 2, 0, 1, 9),
        "noteout": ("newobj", "noteout 1", 3, 0, 0, 9),
    }
    built = {name: _box(name, *box) for name, box in boxes.items()}
    notes = _notes(score, lead_in // n + 1)
    built["coll"]["coll_data"] = {"count": len(notes), "data": notes}
    built["coll"]["saved_object_attributes"] = {"embed": 1}
    patcher = {
        "fileversion": 1,
        "appversion": {"major": 8, "minor": 0, "revision": 0, "architecture": "x64", "modernui": 1},
        "classnamespace": "box",
        "rect": [80, 80, 520, 480],
        "description": source_line(score.A, score.B),
        "boxes": [{"box": box} for box in built.values()],
        "lines": [{"patchline": {"source": c[:2], "destination": c[2:]}} for c in _CORDS],
    }
    return f"{json.dumps({'patcher': patcher})}\n".encode()


def _box(
    name: str, maxclass: str, text: str, inlets: int, outlets: int, column: int, row: int
) -> dict[str, object]:
    width = 20 + 7 * len(text) if text else 22
    return {
        "id": name,
        "maxclass": maxclass,
        "numinlets": inlets,
        "numoutlets": outlets,
        "outlettype": [""] * outlets,
        "patching_rect": [30 + 140 * column, 20 + 42 * row, width, 22],
    } | ({"text": text} if text else {})


def _notes(score: Score, cycles: int) -> list[dict[str, object]]:
    score = replace(score, arrangement=replace(score.arrangement, cycles=cycles))
    notes, channels = {}, channels_of(score.voices)
    for player in score.heard:
        for pulse, (sound, is_head, voice) in score.notes(player).items():
            key, part = divmod(sound.key, 1)
            bend = _NO_BEND + int(part * _SEMITONE_BEND)
            program = voice.instrument.program + 1 if voice.instrument else 1
            channel = channels[player, kind_of(voice)] + 1
            notes[pulse] = [int(key), ACCENTED if is_head else PLAIN, bend, program, channel]
    looped = (pulse for pulse in sorted(notes) if pulse < cycles * score.A.n)
    return [{"key": pulse, "value": notes[pulse]} for pulse in looped]
