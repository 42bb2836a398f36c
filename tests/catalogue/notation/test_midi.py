"""MIDI files as a sequencer saves them."""

import io
import random

import mido
import pytest

from vuza.catalogue import InputError, Rhythm
from vuza.catalogue.notation.data import new_ledger
from vuza.catalogue.notation.files import read_rhythm_file
from vuza.catalogue.notation.files.midi import read_song
from vuza.catalogue.render import render

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
B = Rhythm(72, [0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53])


def read(content, **options):
    return [
        (each.rhythm, each.partner) for each in read_rhythm_file(io.BytesIO(content), **options)
    ]


def saved(file):
    file.save(file=(content := io.BytesIO()))
    return content.getvalue()


def midi(voices, ticks=120, length=120, end=0, one_track=False, shake=0, metre=None):
    """Voices of pulses, at 480 ticks a quarter note. A note ends with a velocity of 0."""
    rng, file = random.Random(1), mido.MidiFile(ticks_per_beat=480)
    tracks = [
        [(round(x * ticks) + rng.randint(0, shake), 36 + key) for x in voice]
        for key, voice in enumerate(voices)
    ]
    for notes in [[note for track in tracks for note in track]] if one_track else tracks:
        events = [(t, 90, key) for t, key in notes] + [(t + length, 0, key) for t, key in notes]
        track, now = file.add_track(), 0
        if metre:
            track.append(
                mido.MetaMessage("time_signature", numerator=metre[0], denominator=metre[1])
            )
        for time, velocity, key in sorted(events):
            track.append(mido.Message("note_on", note=key, velocity=velocity, time=time - now))
            now = time
        track.append(mido.MetaMessage("end_of_track", time=max(0, end * ticks - now)))
    return saved(file)


def played(motif, entries, cycles=2):
    n = motif.n
    return [[(a + b) % n + k * n for a in motif.onsets for k in range(cycles)] for b in entries]


def test_edited_notes_outrank_the_source_line():
    file = mido.MidiFile(file=io.BytesIO(render(A, B, "mid")))
    file.tracks[1][4].velocity = 0
    with pytest.raises(InputError, match="do not repeat every 72"):
        read(saved(file))


@pytest.mark.parametrize("one_track", [False, True])
@pytest.mark.parametrize(("ticks", "length"), [(120, 120), (240, 100), (160, 30), (480, 480)])
def test_the_voices_of_a_canon_show_its_pulse_and_period(ticks, length, one_track):
    staggered = [[a + b + 72 * k for a in A.onsets for k in (0, 1)] for b in B.onsets]
    for voices in (played(A, B.onsets), played(A, B.onsets, cycles=1), staggered):
        assert read(midi(voices, ticks, length, one_track=one_track)) == [(A, B)]


@pytest.mark.parametrize(
    ("rhythm", "cycles", "written", "given"),
    [
        (A, 1, {"end": 72}, {}),
        (B, 1, {"end": 72, "length": 50}, {}),
        (A, 1, {"end": 72, "ticks": 240, "length": 240}, {}),
        (A, 1, {}, {"n": 72}),
        (A, 3, {"end": 216}, {"n": 72}),
        (A, 1, {"end": 72, "length": 50}, {"n": 72}),
        (A, 1, {"end": 72, "length": 240}, {"n": 72}),
        (A, 1, {"length": 50}, {"n": 72, "pulse": "1/16"}),
        (B, 2, {"ticks": 160, "shake": 20}, {"n": 72, "pulse": "1/12"}),
    ],
)
def test_one_voice(rhythm, cycles, written, given):
    assert read(midi(played(rhythm, [0], cycles), **written), **given) == [(rhythm, None)]


def test_voices_that_make_no_canon_are_a_rhythm_each():
    assert read(midi([A.onsets, B.onsets], end=72)) == [(A, None), (B, None)]
    assert read(midi([[0, 3], [0, 5]], end=8, one_track=True)) == [(Rhythm(8, [0, 3, 5]), None)]


@pytest.mark.parametrize(
    ("content", "given", "message"),
    [
        (midi([A.onsets]), {}, "where the cycle ends.*Give `n`, the period"),
        (midi(played(A, [0]), end=144), {}, "repeats every 72 of the file's 144"),
        (midi([A.onsets], length=50, end=72), {}, "may be 1/8, 1/16 .* `pulse="),
        (midi([B.onsets], shake=20), {"n": 72}, "on no grid"),
        (midi([B.onsets]), {"n": 72, "pulse": "1/8"}, "between two"),
        (midi([B.onsets]), {"n": 72, "pulse": "quaver"}, "no note value"),
        (midi([B.onsets]), {"n": 20}, "do not repeat every 20"),
        (midi([B.onsets])[:40], {}, "damaged"),
        (midi([[]]), {}, "no notes"),
        (midi([[0, 1, 4, 5]], length=113, end=6), {}, "where the cycle ends"),
        (midi([[0, 1, 5]], ticks=240, length=227, end=6), {"n": 12}, "may be 1/8, 1/16"),
        (midi([[x + 0.25 for x in (0, 1, 4, 5)]]), {"n": 64}, "on no grid"),
        (midi([[0, 1, 5, 6, 7, 11]], 240, end=12, metre=(12, 8)), {"n": 12}, "or 1/8 by its bars"),
        (midi([[0, 1, 4, 5]], 240), {"n": 8}, "or 1/8 by its bars"),
        (midi([[0, 1, 3, 4]], 480, metre=(3, 4)), {"n": 6}, "or 1/8 by its bars"),
        (midi([[0, 1, 5]], metre=(4, 4)), {"n": 32}, "or 1/32 by its bars"),
        (midi([[0, 1, 5]], end=32), {}, "silent bar"),
        (midi([[0, 1, 5, 20]], end=1001), {}, "silent bar"),
        (midi([[0, 1, 5, 30]], end=64, metre=(4, 4)), {}, "silent bar"),
        (midi([[0, 1, 5]], end=10, metre=(4, 4)), {}, "ends inside a bar"),
        (render(A, B, "mid"), {"n": 36}, "period 72, not 36"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_ambiguous_is_refused(content, given, message):
    with pytest.raises(InputError, match=message):
        read(content, **given)


@pytest.mark.parametrize(
    ("metre", "ticks", "n"),
    [((4, 4), 120, 16), ((4, 4), 120, 32), ((3, 4), 120, 12), ((7, 8), 240, 7)],
)
def test_where_length_metre_and_grid_agree(metre, ticks, n):
    onsets = [0, 1, 3, n - 2]
    for given in ({}, {"n": n}):
        found = read(midi([onsets], ticks, ticks, end=n, metre=metre), **given)
        assert found == [(Rhythm(n, onsets), None)]


def test_a_few_ticks_early_or_late_or_short_change_nothing():
    rhythm = [(Rhythm(16, [0, 1, 4, 5]), None)]
    assert read(midi([[0, 1, 4, 5]], shake=4), n=16) == rhythm
    assert read(midi([[0, 1, 4, 5]], length=113, end=16)) == rhythm
    assert read(midi([[0, 1, 4, 5]], ticks=240, length=227, end=16), n=16) == rhythm


def test_the_keys_of_a_drum_track_are_merged_or_taken_apart():
    drums = midi([[0, 3, 6], [0, 2, 4, 6]], length=60, end=16, one_track=True)
    (merged,) = read_rhythm_file(io.BytesIO(drums))
    assert merged.rhythm == Rhythm(16, [0, 2, 3, 4, 6])
    assert "2 keys are merged into one rhythm. `each_key`" in " ".join(merged.notes)
    apart = [(Rhythm(16, [0, 3, 6]), None), (Rhythm(16, [0, 2, 4, 6]), None)]
    assert read(drums, each_key=True) == apart


def chunk(kind, content):
    return kind + len(content).to_bytes(4) + content


@pytest.mark.parametrize(
    "event",
    ["ff 60 02 0102", "ff 59 02 0e00", "f0 03 7e7ff7", "f7 01 f8", "ff 7f 00", "ff 58 00"],
    ids=["unknown meta", "odd key", "sysex", "escape", "sequencer's own", "empty metre"],
)
def test_any_event_keeps_its_delay_and_the_running_status(event):
    track = bytes.fromhex(f"00 903c40  3c {event}  3c 3c40  8268 3c40  00 ff2f00")
    header = chunk(b"MThd", bytes.fromhex("0000 0001 01e0"))
    file = header + chunk(b"XFIH", b"other") + chunk(b"MTrk", track)
    assert read(file, n=8) == [(Rhythm(8, [0, 1, 4]), None)]


def test_the_notes_are_those_that_mido_finds():
    rng = random.Random(4)
    for _ in range(40):
        file, expected = mido.MidiFile(ticks_per_beat=96), []
        for number in (1, 2):
            track, now = file.add_track(), 0
            for _ in range(30):
                wait, channel, key = rng.choice([0, 1, 200, 70_000]), *rng.choices(range(16), k=2)
                note = mido.Message("note_on", channel=channel, note=key, velocity=rng.randrange(2))
                others = [mido.Message(kind) for kind in ("program_change", "pitchwheel", "sysex")]
                message = rng.choice([note, note, mido.MetaMessage("set_tempo"), *others])
                track.append(message.copy(time=wait))
                now += wait
                if message is note and note.velocity:
                    expected.append(((number, channel + 1, key), now))
        with new_ledger():
            notes = read_song(saved(file), "f").notes
        assert [(note.where, note.start) for note in notes] == expected
