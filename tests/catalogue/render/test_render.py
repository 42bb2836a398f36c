import io
import wave
from xml.etree import ElementTree

import music21
import numpy as np
import pytest

from vuza.catalogue.errors import InputError
from vuza.catalogue.notation.reader import read_rhythm
from vuza.catalogue.render import render
from vuza.catalogue.render.formats import FORMATS, find_format
from vuza.catalogue.render.instruments import INSTRUMENTS
from vuza.catalogue.render.pitches import voice_pitches
from vuza.catalogue.render.svg import clock_svg, grid_svg
from vuza.catalogue.render.voices import voice_colour
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.constructions import construct

(VUZA,) = construct(72)
A, B = VUZA.A, VUZA.B


def pairs_of_pulses(voices):
    return Rhythm(2 * voices, [0, 1]), Rhythm(2 * voices, range(0, 2 * voices, 2))


MARIMBA = INSTRUMENTS["marimba"].keys
CANONS = {
    "vuza": (A, B),
    "swapped": (B, A),
    "one pulse": (Rhythm(1, [0]), Rhythm(1, [0])),
    "odd, off zero": (Rhythm(9, [2, 3, 7]), Rhythm(9, [1, 4, 7])),
    "no bar divides": (Rhythm(17, range(17)), Rhythm(17, [5])),
    "20 voices": pairs_of_pulses(20),
}


def expected_strikes(A, B, cycles=1):
    n = A.n
    return [sorted((a + b) % n + k * n for a in A.onsets for k in range(cycles)) for b in B.onsets]


def midi_voices(content):
    """(pulse, pitch, channel) of the notes of each voice, as music21 reads them."""
    file = music21.midi.MidiFile()
    file.readstr(content)
    voices = []
    for track in file.tracks[1:]:
        events = music21.midi.translate.getTimeForEvents(track)
        ticks = file.ticksPerQuarterNote / 4
        voices.append([(t / ticks, e.pitch, e.channel) for t, e in events if e.isNoteOn()])
    return voices


@pytest.mark.parametrize("name", CANONS)
@pytest.mark.parametrize(("extension", "reader"), [("mid", "midi"), ("musicxml", "musicxml")])
def test_music21_finds_each_pulse_struck_once(name, extension, reader):
    A, B = CANONS[name]
    content = render(A, B, extension, tempo=132, cycles=2)
    score = music21.converter.parseData(content, format=reader)
    notes = [list(part.flatten().notes) for part in score.parts]
    strikes = [[4 * note.offset for note in voice] for voice in notes]
    assert strikes == expected_strikes(A, B, 2)
    assert sorted(pulse for voice in strikes for pulse in voice) == list(range(2 * A.n))
    pitches = [{note.pitch.midi for note in voice} for voice in notes]
    assert pitches == [{voice_pitches([MARIMBA] * B.size)[i].key} for i in range(B.size)]
    assert score.metronomeMarkBoundaries()[0][2].number == pytest.approx(132, abs=0.01)


@pytest.mark.parametrize("name", CANONS)
def test_musicxml_bars_are_full(name):
    root = ElementTree.fromstring(render(*CANONS[name], "musicxml"))
    whole = 4 * int(root.findtext(".//divisions"))
    for measure in root.iter("measure"):
        if beats := measure.findtext(".//beats"):
            bar = whole * int(beats) // int(measure.findtext(".//beat-type"))
        assert sum(int(each.text) for each in measure.iterfind("note/duration")) == bar


@pytest.mark.parametrize("voices", [16, 121, 300])
def test_many_voices_stay_apart_and_off_the_drums(voices):
    A, B = pairs_of_pulses(voices)
    found = midi_voices(render(A, B, "mid", cycles=1))
    assert [[note[0] for note in voice] for voice in found] == expected_strikes(A, B)
    sounds = {voice[0][1:] for voice in found}
    assert len(sounds) == voices
    assert 10 not in {channel for _, channel in sounds}


def test_staggered_voices_enter_in_turn_fill_the_cycle_and_finish_their_motif():
    found = midi_voices(render(A, B, "mid", staggered=True))
    for entry, voice in zip(B.onsets, found, strict=True):
        assert [note[0] for note in voice] == [entry + a + t for t in (0, 72) for a in A.onsets]
    second = sorted(note[0] for voice in found for note in voice if 72 <= note[0] < 144)
    assert second == list(range(72, 144))


def test_pitches_and_colours():
    for voices in range(1, 300):
        keys = [pitch.key for pitch in voice_pitches([MARIMBA] * voices)]
        assert len(keys) == voices and 36 <= min(keys) <= max(keys) <= 96
        assert keys[:121] == sorted(set(keys))
    assert len({voice_colour(i, 30) for i in range(30)}) == 30


def test_each_pulse_sounds_at_its_voices_pitch():
    with wave.open(io.BytesIO(render(A, B, "wav", tempo=60, cycles=1))) as sound:
        rate = sound.getframerate()
        pulses = np.frombuffer(sound.readframes(-1), np.int16).reshape(72, rate // 4)
    assert 10_000 < abs(pulses).max() < 32_000
    heard = 69 + 12 * np.log2(4 * abs(np.fft.rfft(pulses)).argmax(axis=1) / 440)
    for voice, strikes in enumerate(expected_strikes(A, B)):
        assert set(heard[strikes].round()) == {voice_pitches([MARIMBA] * B.size)[voice].key}


def marks(svg):
    found = ElementTree.fromstring(svg).iterfind(".//*[@data-pulse]")
    return sorted((int(mark.get("data-voice")), int(mark.get("data-pulse"))) for mark in found)


@pytest.mark.parametrize("name", CANONS)
def test_pictures_mark_each_strike(name):
    A, B = CANONS[name]
    strikes = [(i, pulse) for i, voice in enumerate(expected_strikes(A, B)) for pulse in voice]
    assert marks(clock_svg(A, B)) == marks(grid_svg(A, B)) == strikes
    assert marks(render(A, B, "svg")) == sorted(2 * strikes)
    assert marks(clock_svg(A)) == [(0, pulse) for pulse in A.onsets]


def test_openmusic_lists_read_back():
    lines = [line for line in render(A, B, "lisp").decode().splitlines() if line[0] != ";"]
    assert [read_rhythm(72, line.strip(" ()")).rhythm for line in lines] == [A, B]


def test_extensions():
    assert find_format(".MIDI") is FORMATS["mid"]
    assert find_format("xml").name == "MusicXML"
    with pytest.raises(InputError, match=r"no format 'mp3'. Use one of \.mid"):
        render(A, B, "mp3")


@pytest.mark.parametrize(
    ("canon", "extension", "options", "message"),
    [
        ((A, A), "svg", {}, "do not tile"),
        ((A, Rhythm(12, range(12))), "mid", {}, "periods 72 and 12"),
        ((A, B), "mid", {"tempo": float("nan")}, "tempo"),
        ((A, B), "mid", {"tempo": 0}, "tempo"),
        ((A, B), "mid", {"cycles": 0}, "cycles"),
        ((A, B), "mid", {"cycles": 10**400}, "cycles"),
        ((A, B), "wav", {"cycles": 1000}, "12,000 seconds"),
        (pairs_of_pulses(900), "musicxml", {}, "bars"),
        (pairs_of_pulses(900), "mid", {"cycles": 1000}, "notes"),
        (pairs_of_pulses(20_000), "mid", {}, "voices"),
        (pairs_of_pulses(20_000), "svg", {}, "pulses"),
    ],
)
def test_refusals(canon, extension, options, message):
    with pytest.raises(InputError, match=message):
        render(*canon, extension, **options)
