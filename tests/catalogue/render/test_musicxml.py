"""What makes a score playable. test_programs.py has MuseScore lay one out."""

import json
import random
import re
from itertools import accumulate, pairwise
from xml.etree import ElementTree

import music21
import pytest

from vuza.catalogue.errors import InputError
from vuza.catalogue.render import render
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.constructions import construct

(CANON,) = construct(72)
A, B = CANON.B.rotated(3), CANON.A
QUARTERS = {"32nd": 1 / 8, "16th": 1 / 4, "eighth": 1 / 2, "quarter": 1, "half": 2}


def score(A=A, B=B, **options):
    return ElementTree.fromstring(render(A, B, "musicxml", **options))


def timed(root, element):
    """The notes and rests in an element, each with its start and its end in quarter notes."""
    notes, divisions = list(element.iter("note")), int(root.findtext(".//divisions"))
    times = accumulate((int(note.findtext("duration")) / divisions for note in notes), initial=0)
    return list(zip(notes, pairwise(times), strict=True))


@pytest.mark.parametrize("pulse", [8, 16, 32])
@pytest.mark.parametrize(
    ("metre", "beats"),
    [("9/8", [0, 1.5, 3, 4.5]), ("3/4", [0, 1, 2, 3]), ("2+3+2/8", [0, 1, 2.5, 3.5])],
)
def test_rests_and_beams_stay_inside_their_beats(metre, beats, pulse):
    root = score(metre=metre, pulse=pulse, staggered=True)
    assert root.find(".//beam") is not None
    for bar in root.iter("measure"):
        symbols = timed(root, bar)
        assert symbols[-1][1][1] == beats[-1]
        if bar.find("note/rest[@measure]") is not None:
            continue
        assert set(beats[:-1]) <= {start for _, (start, _) in symbols}
        for note, (start, end) in symbols:
            dots = len(note.findall("dot"))
            assert end - start == QUARTERS[note.findtext("type")] * 1.5**dots
        for first, last in pairwise(beats):
            beat = [note for note, (start, _) in symbols if first <= start < last]
            beams = "".join(note.findtext("beam", "-")[0] for note in beat)
            assert re.fullmatch("(-|bc*e)*", beams)
            assert all(
                note.find("rest") is None for note, b in zip(beat, beams, strict=True) if b in "be"
            )
            short = [n.find("rest") is None and QUARTERS[n.findtext("type")] < 1 for n in beat]
            assert all(
                "-" not in beams[k : k + 2] for k, two in enumerate(pairwise(short)) if all(two)
            )


def test_each_entry_of_the_motif_is_marked():
    root = score()
    for entry, part in zip(B.onsets, root.iter("part"), strict=True):
        marked = [4 * at for note, (at, _) in timed(root, part) if note.findall(".//accent")]
        assert marked == [entry + A.onsets[0], entry + A.onsets[0] + 72]


@pytest.mark.parametrize("voices", [30, 61, 108, 121])
def test_many_voices_have_their_own_pitches_and_fit_the_page(voices):
    root = score(Rhythm(voices, [0]), Rhythm(voices, range(voices)), cycles=1)
    keys = [
        12 * int(pitch.findtext("octave"))
        + "C.D.EF.G.A.B".index(pitch.findtext("step"))
        + float(pitch.findtext("alter", "0"))
        for pitch in root.iter("pitch")
    ]
    assert keys == sorted(set(keys)) and len(keys) == voices and keys[0] >= 0
    system = voices * (40 + int(root.findtext(".//staff-distance")))
    assert system < 0.85 * int(root.findtext(".//page-height"))


def test_a_solo_is_a_players_part():
    root = score(solo=3)
    assert len(root.findall("part")) == 1 and "Voice 3" in "".join(root.find("credit").itertext())
    with pytest.raises(InputError, match="Every voice is muted"):
        score(mute=range(1, 7))


def sounding(note):
    """A note's MIDI key as it is written."""
    step = "C.D.EF.G.A.B".index(note.findtext("pitch/step"))
    return (
        12 * int(note.findtext("pitch/octave")) + 12 + step + int(note.findtext("pitch/alter", 0))
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_player_who_reads_the_signature_and_the_accidentals_plays_the_melody(seed):
    """The reader takes no notice of <alter>, which is not printed."""
    rng = random.Random(seed)
    melody = [rng.choice("CDEFGAB") + rng.choice(["", "", "#", "b"]) + "4" for _ in range(5)]
    moves = [rng.randint(-7, 7) for _ in range(1 + seed % 3)]
    root = score(melody=melody, transpose=moves, instrument="harp,clarinet,horn", staggered=True)
    for k, part in enumerate(root.iter("part")):
        fifths, played = int(part.findtext(".//fifths")), []
        signed = "FCGDAEB"[:fifths] if fifths > 0 else "BEADGCF"[:-fifths]
        for bar in part.iter("measure"):
            in_force = {}
            for note in bar.iterfind("note[pitch]"):
                step, octave = note.findtext("pitch/step"), int(note.findtext("pitch/octave"))
                if sign := note.findtext("accidental"):
                    in_force[step, octave] = ["flat", "natural", "sharp"].index(sign) - 1
                alter = in_force.get((step, octave), (step in signed) * (1 if fifths > 0 else -1))
                key = 12 * octave + 12 + "C.D.EF.G.A.B".index(step) + alter
                assert key == sounding(note)
                played.append(key + int(part.findtext(".//transpose/chromatic", 0)))
        keys = [music21.pitch.Pitch(name.replace("b", "-")).midi for name in melody]
        assert played == [keys[j % 5] + moves[k % len(moves)] for j in range(A.size)] * 2


@pytest.mark.parametrize(
    ("options", "fifths", "signs"),
    [
        ({}, 0, set()),
        ({"scale": "major", "root": "F#"}, 6, set()),
        ({"scale": "major", "root": "C#"}, -5, set()),
        ({"scale": "dorian", "root": "G"}, -1, set()),
        ({"scale": "harmonic-minor", "root": "G", "instrument": "xylophone"}, -2, set()),
        ({"scale": "whole-tone"}, 0, {"sharp"}),
        ({"melody": "60 63 67 70"}, -2, set()),
        ({"melody": "D4 F4 A4 C#5 Bb4 G4 E4"}, -1, {"sharp"}),
        ({"instrument": "clarinet", "scale": "major"}, 2, set()),
    ],
)
def test_the_key_signature(options, fifths, signs):
    root = score(**options)
    assert {int(each.text) for each in root.iter("fifths")} == {fifths}
    assert {each.text for each in root.iter("accidental")} == signs


def test_music21_hears_transposing_instruments_at_their_pitch():
    for key in "C", "F#", "Gb", "B":
        names = "clarinet,horn,guitar,alto-sax,tenor-sax,baritone-sax"
        options = {"instrument": names, "scale": "major", "root": key}
        read = music21.converter.parseData(render(A, B, "musicxml", **options), format="musicxml")
        keys = [
            {note.pitch.midi for note in part.flatten().notes}
            for part in read.toSoundingPitch().parts
        ]
        assert keys == [
            {voice["key"]} for voice in json.loads(render(A, B, "json", **options))["voices"]
        ]


@pytest.mark.parametrize(
    ("instrument", "values"),
    [
        ("marimba", ["quarter", "rest", "eighth."]),
        ("drums", ["quarter", "rest", "eighth."]),
        ("flute", ["eighth", "rest", "rest", "eighth", "rest"]),
    ],
)
def test_a_note_fills_its_beat_unless_it_would_sound_on(instrument, values):
    root = score(Rhythm(8, [0, 5]), Rhythm(8, [0, 2, 4, 6]), instrument=instrument, cycles=1)
    notes = root.find("part").findall("measure/note")
    assert values == [
        "rest" if note.findall("rest") else note.findtext("type") + "." * len(note.findall("dot"))
        for note in notes
    ]
    assert (root.find(".//staccato") is not None) == (instrument == "flute")


def events(part):
    """Each note and direction of a part, with the sixteenth at which it stands."""
    now, divisions = 0, int(part.findtext(".//divisions"))
    for each in part.iterfind("measure/*"):
        yield 4 * now / divisions, each
        now += int(each.findtext("duration", 0)) * (-1 if each.tag == "backup" else 1)


@pytest.mark.parametrize("metre", ["7/8", "3/4", "4/4", "5/16"])
def test_each_cycle_is_marked_at_its_pulse(metre):
    marks = [(at, e) for at, e in events(score(metre=metre, cycles=4).find("part"))]
    bar = 16 * int(metre.split("/")[0]) // int(metre.split("/")[1])
    named = [
        (at, each.findtext(".//rehearsal")) for at, each in marks if each.findall(".//rehearsal")
    ]
    assert named == [(72 * k // bar * bar, f"Cycle {k + 1}") for k in (1, 2, 3)]
    arrows = [at for at, each in marks if each.findtext(".//words") == "↓"]
    assert arrows == [at for at in (72, 144, 216) if at % bar]


@pytest.mark.parametrize("metre", ["7/8", "3/4"])
@pytest.mark.parametrize("instrument", ["marimba", "viola,drums"])
def test_a_part_has_its_own_notes_true_cues_and_long_rests(metre, instrument):
    canon = next(each for each in construct(264) if 22 in (each.A.size, each.B.size))
    A, B = sorted((canon.A, canon.B), key=lambda side: side.size)
    played = [{b + a + t for a in A.onsets for t in (0, 264)} for b in B.onsets]
    long_rests = 0
    for k, own in enumerate(played):
        root = score(A, B, solo=k + 1, staggered=True, metre=metre, instrument=instrument)
        notes, cues, source, bars = set(), set(), None, root.findall("part/measure")
        for at, each in events(root.find("part")):
            if named := re.fullmatch(r"Voice (\d+)", each.findtext(".//words", "")):
                source = int(named[1]) - 1
            elif each.tag == "note" and each.findall("cue") and not each.findall("rest"):
                assert source != k and at in played[source]
                cues.add(at)
            elif each.tag == "note" and not each.findall("rest"):
                notes.add(at)
        assert notes == own and len(root.findall(".//mf")) == 1
        assert min(own) == 0 or any(0 < min(own) - at <= 21 for at in cues)
        for j, bar in enumerate(bars):
            if rested := bars[j : j + int(bar.findtext(".//multiple-rest", 0))]:
                long_rests += 1
                assert all(each.findall("note/rest[@measure]") for each in rested)
                assert not any(
                    each.findall("direction") or each.findall(".//cue") for each in rested
                )
    assert long_rests > 22
    assert not score(A, B).findall(".//cue") and not score(A, B).findall(".//multiple-rest")


def test_a_sharp_in_a_cue_is_given_again_to_the_player():
    options = {"solo": 2, "pitches": "F#5 F#5 C4 F4", "cycles": 1}
    root = score(Rhythm(16, [0]), Rhythm(16, range(16)), **options)
    assert root.findtext(".//fifths") == "0"
    assert [each.text for each in root.iter("accidental")] == ["sharp", "sharp"]


@pytest.mark.parametrize(
    ("metre", "cycles", "last"), [("4/4", 1, "2/4"), ("7/8", 2, "2/8"), ("5/16", 3, "1/16")]
)
def test_a_loop_ends_with_a_short_bar(metre, cycles, last):
    for part in score(metre=metre, cycles=cycles).iter("part"):
        times = [f"{t.findtext('beats')}/{t.findtext('beat-type')}" for t in part.iter("time")]
        assert times == [metre, last] and part.find("measure[last()]//time") is not None
        assert sum(int(each.text) for each in part.iterfind(".//note/duration")) == 2 * 72 * cycles


def test_a_pitch_that_is_written_above_octave_9_is_refused_and_a_cue_stays_below():
    with pytest.raises(InputError, match="G9 in voice 1 is too high to write for the horn in F"):
        score(pitches="G9", instrument="horn")
    for melody in "C0 C0 C0 G9", "G9 G9 G9 C0":
        root = score(melody=melody, solo=6, staggered=True)
        assert root.findall(".//cue")
        assert {int(each.text) for each in root.iter("octave")} <= set(range(10))
