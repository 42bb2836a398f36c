"""Sections and players, in every format, against a player who counts pulse by pulse."""

import io
import json
import random
import wave
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple
from xml.etree import ElementTree

import mido
import music21
import numpy as np
import pytest

from vuza.catalogue import Canon, InputError, Rhythm, construct, read_rhythm_file
from vuza.catalogue.render import render, render_piece

(VUZA,) = construct(72)
SMALL = Canon(Rhythm(12, [0, 1, 5]), Rhythm(12, [0, 3, 6, 9]))
CANONS = [
    SMALL,
    Canon(Rhythm(12, [2, 3, 7]), Rhythm(12, [2, 5, 8, 11])),
    Canon(Rhythm(10, [0, 1]), Rhythm(10, [0, 2, 4, 6, 8])),
    Canon(VUZA.A, VUZA.B),
    Canon(VUZA.B.rotated(5), VUZA.A),
]
PROGRAMS = {"flute": 73, "horn": 60, "tenor-saxophone": 66, "harp": 46}


class Struck(NamedTuple):
    quarters: Fraction
    seconds: Fraction
    player: int
    voice: int
    key: int
    program: int


def any_piece(seed):
    pick, sections = random.Random(seed), []
    for canon in pick.choices(CANONS, k=pick.randint(1, 4)):
        options = {
            "tempo": pick.choice([60, 100, 240]),
            "pulse": pick.choice([8, 16, 32]),
            "metre": pick.choice([None, "4/4", "9/8", "2+3/8", "3/2"]),
            "cycles": pick.randint(1, 3),
            "players": pick.choice([None, 1, 2, 3, 4, 4]),
            "instrument": pick.choices(list(PROGRAMS), k=pick.randint(1, 3)),
            "melody": pick.choices(range(60, 72), k=3),
            "transpose": pick.choices(range(-5, 6), k=5),
            "mute": pick.choice([[], [], [2]]),
        }
        switches = "staggered", "start_together", "end_together"
        sections.append((canon, options | {name: pick.random() < 0.5 for name in switches}))
    return sections


def played(sections):
    """Every note, and the quarter notes and seconds at which each section starts and ends."""
    notes, starts = [], [(Fraction(0), Fraction(0))]
    for canon, options in sections:
        A, B, n, cycles = canon.A.onsets, canon.B.onsets, canon.n, options["cycles"]
        waits = options["staggered"] and not options["start_together"]
        lingers = options["staggered"] and not options["end_together"]
        length = (cycles - 1) * n + B[-1] + A[-1] + 1 if lingers else cycles * n
        (quarters, seconds), pulse = starts[-1], Fraction(4, options["pulse"])
        second = pulse * 60 / options["tempo"]
        for t in range(length):
            ((i, j),) = [(i, A.index((t - b) % n)) for i, b in enumerate(B) if (t - b) % n in A]
            cycle, player = (t - B[i] - A[j]) // n, i % (options["players"] or len(B))
            if cycle < cycles and (cycle >= 0 or not waits) and i + 1 not in options["mute"]:
                key = options["melody"][j % 3] + options["transpose"][i % 5]
                name = options["instrument"][player % len(options["instrument"])]
                times = quarters + t * pulse, seconds + t * second
                notes.append(Struck(*times, player + 1, i + 1, key, PROGRAMS[name]))
        starts.append((quarters + length * pulse, seconds + length * second))
    return notes, starts


def timed(track):
    ticks = accumulate(message.time for message in track)
    return [(Fraction(tick, 480), message) for tick, message in zip(ticks, track, strict=True)]


def read(content, name):
    return [Canon(r.rhythm, r.partner) for r in read_rhythm_file(io.BytesIO(content), name)]


@pytest.mark.parametrize("seed", range(40))
def test_midi_has_a_track_for_each_player_and_no_gap(seed):
    notes, starts = played(sections := any_piece(seed))
    content = render_piece(sections, "mid")
    file, heard, programs = mido.MidiFile(file=io.BytesIO(content)), [], {}
    for track in file.tracks[1:]:
        for now, message in timed(track):
            if message.type == "program_change":
                assert programs.setdefault(message.channel, message.program) == message.program
            elif message.type == "note_on":
                player = int(track.name.split()[1])
                heard.append((now, player, message.note, programs[message.channel]))
    assert sorted(heard) == [(x.quarters, x.player, x.key, x.program) for x in notes]
    assert len({track.name for track in file.tracks}) == len(file.tracks)
    assert file.length == pytest.approx(starts[-1][1], rel=1e-5)
    if sections[1:]:
        marks = [(now, m.text) for now, m in timed(file.tracks[0]) if m.type == "marker"]
        assert marks == [(at, mark) for (at, _), mark in zip(starts[:-1], "ABCD", strict=False)]
    metres = [(now, m) for now, m in timed(file.tracks[0]) if m.type == "time_signature"]
    for (start, metre), (end, _) in pairwise(metres):
        assert (end - start) % Fraction(4 * metre.numerator, metre.denominator) == 0
    assert read(content, "piece.mid") == [canon for canon, _ in sections]


def read_staff(part):
    """The notes of a staff as they sound, with their numbers, and its rehearsal marks."""
    now, bar, fifths, sounds, notes, marks = Fraction(0), 0, 0, 0, [], []
    for measure in part.iter("measure"):
        start, in_force = now, {}
        fifths = int(measure.findtext(".//fifths", fifths))
        signed = "FCGDAEB"[:fifths] if fifths > 0 else "BEADGCF"[:-fifths]
        if (time := measure.find(".//time")) is not None:
            beats = sum(map(int, time.findtext("beats").split("+")))
            bar = Fraction(4 * beats, int(time.findtext("beat-type")))
        if (moved := measure.find(".//transpose")) is not None:
            sounds = int(moved.findtext("chromatic")) + 12 * int(moved.findtext("octave-change", 0))
        for each in measure:
            marks += [(now, mark.text) for mark in each.iter("rehearsal")]
            if (pitch := each.find("pitch")) is not None and each.find("cue") is None:
                step, octave = pitch.findtext("step"), int(pitch.findtext("octave"))
                if sign := each.findtext("accidental"):  # a player does not see <alter>
                    in_force[step, octave] = ["flat", "natural", "sharp"].index(sign) - 1
                alter = in_force.get((step, octave), (step in signed) * (1 if fifths > 0 else -1))
                assert alter == int(pitch.findtext("alter", 0))
                key = 12 * octave + 12 + "C.D.EF.G.A.B".index(step) + alter
                notes.append((now, key + sounds, each.findtext("lyric/text")))
            now += Fraction(int(each.findtext("duration", 0)), -8 if each.tag == "backup" else 8)
        assert now - start == bar
    return notes, marks, now


@pytest.mark.parametrize("seed", range(40))
def test_the_score_and_each_part_have_full_bars_and_the_notes_of_their_player(seed):
    notes, starts = played(sections := any_piece(seed))
    score = ElementTree.fromstring(render_piece(sections, "musicxml"))
    assert {x.player for x in notes} <= {int(part.get("id")[1:]) for part in score.iter("part")}
    last = sections[-1][1]
    for staff in score.iter("part"):
        player = int(staff.get("id")[1:])
        own = [x for x in notes if x.player == player]
        written, _, end = read_staff(staff)
        assert [note[:2] for note in written] == [(x.quarters, x.key) for x in own]
        assert end == starts[-1][0] or (last["staggered"] and not last["end_together"])
        for (start, _), (stop, _) in pairwise(starts):
            pairs = [
                (x.voice, w[2]) for x, w in zip(own, written, strict=True) if start <= w[0] < stop
            ]
            assert len(set(pairs)) < 2 or all(number == str(voice) for voice, number in pairs)
            assert len({voice for voice, _ in pairs}) == len(set(pairs))
        solo = ElementTree.fromstring(render_piece(sections, "musicxml", solo=player))
        (part,) = solo.iter("part")
        alone, marks, _ = read_staff(part)
        if sections[1:]:
            lettered = [(at, text) for at, text in marks if text.isalpha()]
            assert lettered == list(zip([at for at, _ in starts[:-1]], "ABCD", strict=False))
        assert alone == written


@pytest.mark.parametrize("seed", range(4))
def test_music21_finds_each_note_of_a_piece_in_its_place(seed):
    notes, _ = played(sections := any_piece(seed))
    score = music21.converter.parseData(render_piece(sections, "musicxml"), format="musicxml")
    found = [Fraction(note.offset) for part in score.parts for note in part.flatten().notes]
    assert sorted(found) == [x.quarters for x in notes]


@pytest.mark.parametrize("seed", range(6))
def test_the_sound_has_each_pitch_at_its_time(seed):
    notes, starts = played(sections := any_piece(seed))
    with wave.open(io.BytesIO(render_piece(sections, "wav", instrument="flute"))) as sound:
        samples = np.frombuffer(sound.readframes(-1), np.int16)
    assert abs(len(samples) - 44_100 * starts[-1][1]) <= 1
    for note in notes:
        tone = samples[(start := int(44_100 * note.seconds)) : start + 1300]
        hertz = abs(np.fft.rfft(tone, 44_100)).argmax()
        assert round(69 + 12 * np.log2(hertz / 440)) == note.key


def test_a_saved_piece_gives_the_same_files_again():
    sections = any_piece(5)
    for extension in "json", "jsonl":
        saved = read_rhythm_file(io.BytesIO(render_piece(sections, extension)), f"p.{extension}")
        again = [(Canon(each.rhythm, each.partner), each.options) for each in saved]
        assert len(again) > 1 and not any(each.notes for each in saved)
        assert render_piece(again, "musicxml") == render_piece(sections, "musicxml")


def test_a_player_takes_up_another_instrument_and_names_each_drum_once():
    sections = [(SMALL, {"instrument": name}) for name in ("clarinet", "drums", "drums", "flute")]
    root = ElementTree.fromstring(render_piece(sections, "musicxml", players=2, solo=1))
    assert "Player 1, clarinet in B-flat, drums and flute." in "".join(
        root.find("credit").itertext()
    )
    words = [each.text for each in root.iter("words") if each.get("font-style") == "normal"]
    assert words == ["Take the drums", "kick", "hi-hat", "Take the flute"]
    assert [each.text for each in root.iter("chromatic")] == ["-2", "0"]
    drums = root.findall(".//note[unpitched][instrument]")
    assert (
        len({(n.find("instrument").get("id"), n.findtext(".//display-step")) for n in drums}) == 2
    )


def test_a_solo_in_one_section_is_part_of_the_music():
    sections = [(SMALL, {"solo": 1}), SMALL]
    score = ElementTree.fromstring(render_piece(sections, "musicxml", cycles=1))
    assert [len(part.findall(".//pitch")) for part in score.iter("part")] == [6, 3, 3, 3]
    _, track = mido.MidiFile(file=io.BytesIO(render_piece(sections, "mid", solo=2))).tracks
    assert min(now for now, message in timed(track) if message.type == "note_on") > 6


@pytest.mark.parametrize(
    ("titles", "given", "expected"),
    [
        (["Dawn", ""], None, ["Dawn", "A", "B"]),
        (["Dawn", "Dawn"], "Day", ["Day", "A", "B"]),
        (["Dawn", ""], "Day", ["Day", "A Dawn", "B"]),
        (["", "Coda"], None, ["A piece of 2 tiling canons", "A", "B Coda"]),
    ],
)
def test_the_titles_of_a_piece_and_of_its_sections(titles, given, expected):
    content = render_piece([(SMALL, {"title": title}) for title in titles], "mid", title=given)
    conductor = mido.MidiFile(file=io.BytesIO(content)).tracks[0]
    assert [conductor.name, *(m.text for m in conductor if m.type == "marker")] == expected


def test_a_list_does_not_lose_its_sections_titles_to_that_of_the_whole():
    with pytest.raises(InputError, match="none for the whole"):
        render_piece([(SMALL, {"title": "Dawn"}), SMALL], "json", title="Day")


@pytest.mark.parametrize(
    "title", ["Study in period 5", "vuza canon: n = 2; A = {0}; B = {0, 1}", '<a href="#">雨 & --']
)
def test_a_title_stays_text_and_never_changes_what_is_read_back(title):
    for extension in "mid", "musicxml", "svg", "json", "strudel", "sage":
        content = render(SMALL, extension, title=title, players=3, melody="C4 D4")
        assert read(content, f"piece.{extension}") == [SMALL]
        if extension == "mid":
            assert mido.MidiFile(file=io.BytesIO(content), charset="utf-8").tracks[0].name == title
        elif extension in ("musicxml", "svg"):
            assert title in ElementTree.fromstring(content).itertext()


def test_edited_midi_is_not_taken_for_the_canons_that_it_names():
    def edited(sections):
        file = mido.MidiFile(file=io.BytesIO(render_piece(sections, "mid", players=2, melody=60)))
        file.tracks[1][4].time += 120
        file.save(file=(content := io.BytesIO()))
        return content.getvalue()

    with pytest.raises(InputError, match="a piece in sections"):
        read(edited([SMALL, SMALL]), "piece.mid")
    with pytest.raises(InputError, match="do not repeat every 12 pulses"):
        read(edited([SMALL]), "piece.mid")


def test_voices_that_start_together_do_so_in_a_program_too():
    for extension in "strudel", "scd", "maxpat":
        looped, staggered = render(SMALL, extension), render(SMALL, extension, staggered=True)
        assert render(SMALL, extension, staggered=True, start_together=True) == looped != staggered
        assert render(SMALL, extension, staggered=True, end_together=True) == staggered
    voices = json.loads(render(SMALL, "json", players=3, instrument="harp,flute"))["voices"]
    assert [(v["player"], v["instrument"][0]) for v in voices] == [
        *zip((1, 2, 3, 1), "hfhh", strict=True)
    ]


@pytest.mark.parametrize(
    ("sections", "extension", "message"),
    [
        ([], "mid", "0 canons"),
        ([SMALL] * 501, "mid", "from 1 to 500 sections"),
        ([Canon(Rhythm(60_000, [0]), Rhythm(60_000, range(60_000)))] * 2, "wav", "120,000"),
        ([SMALL, SMALL], "svg", "SVG takes one canon, not sections"),
        ([SMALL, (SMALL, {"tempo": 1})], "mid", "Section B: In the saved options: The tempo"),
        ([(SMALL, {"melody": "G9", "transpose": 1}), SMALL], "mid", "Section A: G9 moved"),
        ([(SMALL.A, SMALL.B)], "mid", "is no Canon"),
        (SMALL, "mid", "not a list"),
    ],
)
def test_refusals(sections, extension, message):
    with pytest.raises(InputError, match=message):
        render_piece(sections, extension)
