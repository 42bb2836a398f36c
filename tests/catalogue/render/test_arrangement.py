import io
import json
import random
import re
import wave
from itertools import accumulate, product

import mido
import numpy as np
import pytest
from support import ROOT

from vuza.catalogue.errors import InputError
from vuza.catalogue.render import render, render_list
from vuza.catalogue.render.arrangement import Arrangement
from vuza.catalogue.render.formats import find_format
from vuza.catalogue.render.instruments import INSTRUMENTS
from vuza.catalogue.render.piece import Piece
from vuza.catalogue.render.pitches import SCALES, Pitch
from vuza.catalogue.render.score import Score
from vuza.catalogue.rhythm import Rhythm

A, B = Rhythm(12, [0, 1, 5]), Rhythm(12, [0, 3, 6, 9])


def midi(A=A, B=B, **options):
    return mido.MidiFile(file=io.BytesIO(render(A, B, "mid", **options)))


def notes_on(extension, A=A, B=B, **options):
    return find_format(extension).notes(Piece.of([(A, B, Arrangement.read(options))]))


def messages(file, kind):
    return [message for track in file.tracks for message in track if message.type == kind]


def keys(file):
    return [next(m.note for m in track if m.type == "note_on") for track in file.tracks[1:]]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"scale": "Whole Tone", "root": "C#"}, [61, 63, 65, 67]),
        ({"scale": "minor", "root": "g"}, [67, 69, 70, 72]),
        ({"pitches": "[C4, B♭3; f#5 21]", "scale": "major"}, [60, 58, 78, 21]),
        ({"melody": "D4 F4", "pitches": "C2", "transpose": "+7 −12"}, [69, 50, 69, 50]),
        ({"pitches": "C4", "transpose": [0, 4, 7]}, [60, 64, 67, 60]),
        ({"instrument": "Double Bass,drums", "drums": "rim,kick", "pitches": 40}, [40, 37, 40, 36]),
        ({"instrument": "Alto Sax, tenor_saxophone", "pitches": 60, "title": " A\n B"}, [60] * 4),
        ({"pitches": [40, "A4"]}, [40, 69, 40, 69]),
        ({"drums": "kick,SD,hihat,81", "pitches": "C4"}, [36, 38, 42, 81]),
        ({"drums": "kick", "instrument": "harp", "pitches": "C4"}, [60] * 4),
        ({"pitches": "60 61 62 63", "mute": "1,3"}, [61, 63]),
        ({"pitches": "60 61 62 63", "mute": 3, "solo": 3}, [62]),
    ],
)
def test_what_each_voice_plays(options, expected):
    assert keys(midi(**options)) == expected
    arrangement = Arrangement.read(options)
    assert Arrangement.read(arrangement.as_text()) == arrangement


def test_instruments_and_drums_are_those_of_general_midi():
    assert {m.program for m in messages(midi(instrument="harp"), "program_change")} == {46}
    assert {m.channel for m in messages(midi(instrument="drums"), "note_on")} == {9}


def test_the_pulse_and_the_metre():
    file = midi(pulse="eighth", metre="2 2 3/8", tempo=60, cycles=3)
    (signature,) = messages(file, "time_signature")
    assert (signature.numerator, signature.denominator) == (7, 8)
    assert file.length == pytest.approx(18)


def test_quarter_tones_never_bend_another_voice():
    file = midi(Rhythm(120, [0]), Rhythm(120, range(120)), cycles=1, transpose=3)
    assert b"C#+3" in render(Rhythm(120, [0]), Rhythm(120, range(120)), "json", transpose=3)
    bends = {m.channel: m.pitch / 4096 for m in messages(file, "pitchwheel")}
    heard = [m.note + bends.get(m.channel, 0) for m in messages(file, "note_on")]
    assert set(np.diff(heard)) == {0.5}


def test_a_solo_on_a_drum_sounds_at_its_own_pulses_only():
    content = render(A, B, "wav", tempo=60, cycles=1, drums="kick,snare", solo=2)
    with wave.open(io.BytesIO(content)) as sound:
        pulses = np.frombuffer(sound.readframes(-1), np.int16).reshape(12, -1)
    assert list(np.flatnonzero(abs(pulses).max(axis=1))) == [3, 4, 8]


def test_the_max_patch_holds_the_notes_and_joins_real_outlets():
    options = {"staggered": True, "mute": 2, "pitches": "60 61 62 63"}
    patcher = json.loads(render(A, B, "maxpat", **options))["patcher"]
    boxes = {each["box"]["id"]: each["box"] for each in patcher["boxes"]}
    for line in patcher["lines"]:
        (source, outlet), (target, inlet) = line["patchline"].values()
        assert outlet < boxes[source]["numoutlets"] and inlet < boxes[target]["numinlets"]
    notes = {note["key"]: note["value"][0] for note in boxes["coll"]["coll_data"]["data"]}
    strikes = {a + b + 12 * k: 60 + b // 3 for a in A.onsets for b in (0, 6, 9) for k in (0, 1)}
    assert notes == {pulse: key for pulse, key in strikes.items() if pulse < 24}


def test_json_gives_the_options_that_make_it_again():
    content = render(A, B, "json", drums="clap", pulse=8, solo=[1, 4])
    record = json.loads(content)
    assert [voice["heard"] for voice in record["voices"]] == [True, False, False, True]
    assert render(A, B, "json", **record["options"]) == content
    assert json.loads(render_list([(A,)], "json")) == [{"n": 12, "A": [0, 1, 5]}]


def test_notes_say_what_a_file_cannot_keep():
    assert notes_on("lisp") == notes_on("mid") == []
    (note,) = notes_on("lisp", A.rotated(2), B.rotated(1))
    assert "starts at pulse 2 and the entries at pulse 1" in note
    assert notes_on("wav", pitches="C4 G4") == ["The 4 voices share 2 pitches."]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            {"instrument": "flute", "melody": "B3 C4 G2", "transpose": "0,0,0,38"},
            "C4 to C7: G2 in voice 1, D7 in voice 4, B3 in voice 1 and C#7 in voice 4.",
        ),
        ({"players": 2, "melody": "C4 D4"}, "Player 1 has the same pitches in voices 1 and 3."),
        ({"drums": "kick,rim,clap,ride", "melody": "C4"}, "no pitch is heard"),
        ({"players": 5}, "only 4 of the 5 players"),
        ({"players": 1, "instrument": "harp,piano"}, "2 instruments for 1 player."),
        ({"end_together": True}, "Without `staggered`"),
    ],
)
def test_notes_on_an_arrangement(options, expected):
    (note,) = notes_on("mid", **options)
    assert expected in note


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pitches": "H4"}, "not a pitch"),
        ({"pitches": "128"}, "not a pitch"),
        ({"drums": "gong"}, "not a drum"),
        ({"scale": "blue"}, "one of pentatonic"),
        ({"instrument": "kazoo"}, "one of marimba"),
        ({"pulse": "1/12"}, "in threes"),
        ({"metre": "4/3"}, "not a metre"),
        ({"metre": "0/4"}, "not a metre"),
        ({"metre": "7/16", "pulse": 8}, "shorter than the pulse"),
        ({"instrument": "harp,kazoo"}, "not 'kazoo'"),
        ({"instrument": ","}, "names no instrument"),
        ({"melody": "C4 H4"}, "not a pitch"),
        ({"transpose": "0,fifth"}, "not a transposition"),
        ({"melody": "G9", "transpose": "0,1"}, "outside C0 to G9"),
        ({"solo": 0}, "counting from 1"),
        ({"mute": 5}, "from 1 to 4"),
        ({"players": 0}, "not a number of players"),
        ({"players": 2, "solo": 3}, "no player 3. Choose from 1 to 2"),
        ({"staggered": "often"}, "neither on nor off"),
        ({"title": "x" * 81}, "Give 80 at most"),
        ({"title": "a\0b"}, "cannot be printed"),
        ({"title": "a\udce9"}, "cannot be printed"),
        ({"volume": 11}, "no option 'volume'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        render(A, B, "mid", **options)


TUNE = {"melody": "C4 Eb4", "transpose": "0,7,12", "instrument": "harp,flute", "staggered": True}
TUNE_KEYS = {
    b + a: (60, 63)[j % 2] + (0, 7, 12)[k % 3]
    for k, b in enumerate(B.onsets)
    for j, a in enumerate(A.onsets)
}


def test_a_melody_and_the_instruments_in_midi():
    heard, programs = {}, {}
    for track in midi(**TUNE, cycles=1).tracks[1:]:
        for now, message in zip(accumulate(m.time for m in track), track, strict=True):
            if message.type == "program_change":
                assert programs.setdefault(message.channel, message.program) == message.program
            elif message.type == "note_on":
                heard[now // 120] = message.note, programs[message.channel]
    assert {pulse: key for pulse, (key, _) in heard.items()} == TUNE_KEYS
    assert [heard[b][1] for b in B.onsets] == [46, 73, 46, 73]


def test_a_melody_in_sound_and_in_max():
    with wave.open(io.BytesIO(render(A, B, "wav", tempo=60, cycles=1, **TUNE))) as sound:
        pulses = np.frombuffer(sound.readframes(-1), np.int16).reshape(15, -1)
    hertz = 4 * abs(np.fft.rfft(pulses)).argmax(axis=1)
    assert {at: round(69 + 12 * np.log2(f / 440)) for at, f in enumerate(hertz) if f} == TUNE_KEYS
    boxes = json.loads(render(A, B, "maxpat", **TUNE))["patcher"]["boxes"]
    (notes,) = (each["box"]["coll_data"]["data"] for each in boxes if each["box"]["id"] == "coll")
    notes = {note["key"]: note["value"] for note in notes}
    assert {pulse: notes[pulse][0] for pulse in TUNE_KEYS} == TUNE_KEYS
    assert [notes[b][3] for b in B.onsets] == [47, 74, 47, 74]


def test_midi_refuses_more_instruments_than_channels():
    with pytest.raises(InputError, match="channels for 15 instruments"):
        midi(Rhythm(16, [0]), Rhythm(16, range(16)), instrument=list(INSTRUMENTS))


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_chosen_pitches_lie_in_the_range_that_the_manual_gives(name):
    manual = (ROOT / "docs" / "export.md").read_text("utf-8")
    ends = re.search(rf"`{name}`[^|]*\| (\S+)–(\S+) \|", manual).groups()
    low, high = (Pitch.read(end).key for end in ends)
    for voices, scale in product((1, 6, 22, 150), (None, "major", "whole-tone")):
        options = Arrangement.read({"instrument": name, "scale": scale, "root": "B"})
        score = Score(Rhythm(voices, [0]), Rhythm(voices, range(voices)), options)
        assert all(low <= voice.sound.key <= high for voice in score.voices)
        assert not any("range" in note for note in find_format("mid").notes(Piece((score,))))
    for key, is_outside in ((low - 1, True), (low, False), (high, False), (high + 1, True)):
        for extension in ("mid", "musicxml", "pdf", "zip", "wav", "strudel", "scd", "maxpat"):
            notes = notes_on(extension, instrument=name, melody=[low, key])
            assert [f"Outside the {name.replace('-', ' ')}'s range" in note for note in notes] == [
                True
            ] * is_outside


def pitches_of(instruments, **options):
    voices = len(instruments)
    arrangement = Arrangement.read({"instrument": instruments, **options})
    score = Score(Rhythm(voices, [0]), Rhythm(voices, range(voices)), arrangement)
    return [voice.sound for voice in score.voices]


def test_a_sextet_climbs_one_scale():
    sextet = ["flute", "clarinet", "violin", "viola", "cello", "marimba"]
    pitches = pitches_of(sextet, scale="dorian", root="D")
    assert " ".join(map(str, pitches)) == "D4 E4 F4 G4 A4 B4"


def test_any_ensemble_keeps_to_the_scale_and_the_ranges_and_rises_if_it_can():
    chance = random.Random(1)
    for _ in range(300):
        names = chance.choices(list(INSTRUMENTS), k=chance.randint(2, 12))
        scale, root = chance.choice(list(SCALES)), chance.randrange(60, 72)
        keys = [pitch.key for pitch in pitches_of(names, scale=scale, root=root)]
        ranges = [INSTRUMENTS[name].keys for name in names]
        ladder = [key for key in range(128) if (key - root) % 12 in SCALES[scale]]
        assert all(key in ladder and key in each for key, each in zip(keys, ranges, strict=True))
        assert len(set(keys)) == len(keys)
        runs = [ladder[k : k + len(keys)] for k in range(len(ladder) - len(keys) + 1)]
        fitting = [run for run in runs if all(map(range.__contains__, ranges, run))]
        assert keys in fitting or not fitting


def test_a_melody_that_is_too_long_gets_a_note():
    (note,) = notes_on("mid", melody="60 62 64 65")
    assert "4 pitches, and the motif only 3" in note
