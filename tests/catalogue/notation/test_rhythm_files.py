import csv
import io
import json

import pytest
from support import StopAfter

from vuza.catalogue.errors import InputError, Stopped
from vuza.catalogue.limits import MAX_FILE
from vuza.catalogue.notation import files
from vuza.catalogue.notation.files import read_rhythm_file
from vuza.catalogue.rhythm import Rhythm
from vuza.db.records.rhythms import StoredRhythm

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
BOTH = [A, Rhythm(9, [0, 3, 6])]
FILES = {
    "text": "72 0,8,16,18,26,34\n9 0,3,6\n",
    "notations": "# mine\n\nn = 72, A = 8I_3 ⊕ 18I_2  # Vuza's\n9: x..x..x..",
    "latex": "$72$ & $\\{0, 8, 16, 18, 26, 34\\}$\\\\\n\\hline\n$9$ & $\\{0,3,6\\}$ \\\\\n",
    "no header": '72,"0,8,16,18,26,34"\n9,0,3,6,,,\n',
    "text header": "n rhythm\n72 0 8 16 18 26 34\n9 3 3 3\n",
    "csv": 'n,onsets\n72,"0,8,16,18,26,34"\n9,"[0, 3, 6]"\n',
    "tsv": "id\tA\tPeriod\n1\t0 8 16 18 26 34\t72\n2\t100100100\t9\n",
    "spreadsheet": "sep=;\nMy rhythms, by period;;\n;;\n;PERIOD (n);Rhythm;Note\n"
    ';72,0;0,8,16,18,26,34;"two\nlines"\n;;;\n;9.0;"0; 3; 6";é\n',
    "unquoted": "n,A\n72,0,8,16,18,26,34\nn,A\n9,0,3,6\n",
    "unquoted brackets": "A,n\n[0,8,16,18,26,34],72\n{0,3,6},9\n",
    "padded": 'n , intervals \n 72 , "8,8,2,8,8,38" \n9 , "3,3,3" \n',
    "markdown": "| n | A |\n| --- | --- |\n| 72 | 8I3+18I2 |\n| 9 | 0, 3, 6 |\n",
    "json": json.dumps([{"N": r.n, "Onsets": r.onsets} for r in BOTH], indent=1),
    "jsonl": '{"n": 72, "rhythm": "8I3+18I2"}\n\n{"period": "9", "intervals": [3, 3, 3.0]}\n',
    "competition": "{'t': 1, 'n': 72, 'D': [24, 36], 'A': [0, 8, 16, 18, 26, 34]}\n"
    "{'t': 2, 'n': 9, 'D': (3,), 'A': {0, 3, 6}, 'ok': True, 'why': \"it's so\",}\n",
    "wrapped": json.dumps({"about": "#1", "all": [{"n": r.n, "A": r.onsets} for r in BOTH]}),
    "grouped": '[{"n": 72, "rhythms": [[0,8,16,18,26,34]]}, {n: 9, rhythms: [[0,3,6]]}, // end\n]',
    "numbered": "#,n,A\n#1,72,8I3+18I2\n# a remark, of sorts\n#2,9,3 3 3\n",
    "fenced": '```json\n{"meta": {"by": 1}, "n": 72, "rhythms": ["8I3+18I2"]}\n'
    '{"n": 9, "A": ["0", "3", "6"]}\n```',
    "yaml": "---\n- n: 72\n  A: {0, 8, 16, 18, 26, 34}\n- {period: 9, pattern: x..x..x..}\n",
    "bullets": "# mine\n- 72 0,8,16,18,26,34\n- 9 0,3,6\n",
    "titled": "Two rhythms, found in 1991\n\n72 0,8,16,18,26,34\n9 0,3,6\n",
    "pairs": json.dumps([[r.n, r.onsets] for r in BOTH]),
}


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return [each.rhythm for each in read_rhythm_file(io.BytesIO(content), "f", **options)]


def problems(content):
    with pytest.raises(InputError) as error:
        read(content)
    return dict(line.strip().split(": ", 1) for line in str(error.value).splitlines()[1:])


@pytest.mark.parametrize("name", FILES)
def test_each_layout_in_each_encoding(name):
    for line_end in ("\n", "\r\n", "\r"):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
            assert read(FILES[name].replace("\n", line_end).encode(encoding)) == BOTH


def test_a_windows_code_page():
    assert read(FILES["spreadsheet"].encode("cp1252")) == BOTH


@pytest.mark.parametrize("rhythms", [[], [*BOTH, Rhythm(2, [0, 1]), Rhythm(1, [0])]])
def test_listings_read_back(rhythms):
    rhythms = [rhythm.canonical for rhythm in rhythms]
    stored = [StoredRhythm(r.label, r.onsets, r.translation_classes, r.family) for r in rhythms]
    records = [each.as_dict() for each in stored]
    table = io.StringIO()
    rows = csv.writer(table)
    rows.writerow(StoredRhythm(A.label, A.onsets, 3, A.family).as_dict())
    for record in records:
        rows.writerow(v if isinstance(v, str) else json.dumps(v) for v in record.values())
    assert read(table.getvalue()) == rhythms
    assert read(json.dumps(records)) == rhythms
    assert read("".join(json.dumps(record) + "\n" for record in records)) == rhythms
    assert read("".join(f"{r.n} {','.join(map(str, r.onsets))}\n" for r in rhythms)) == rhythms


def test_a_name_settles_the_kind():
    assert read("n,onsets\n6,1 2 3", kind="intervals") == [Rhythm(6, [1, 2, 3])]
    assert read('{"n": 6, "intervals": [1, 2, 3]}') == [Rhythm(6, [0, 1, 3])]
    assert read("6 1,2,3", kind="intervals") == [Rhythm(6, [0, 1, 3])]
    assert '`kind="intervals"`' in problems("n,A\n6,1 2 3")["line 2"]


def test_labels_need_no_period():
    for text in (A.label, f"label,remark\n{A.label},nice", f'["{A.label}"]', f"72 {A.label}"):
        assert read(text, lookup={A.label: A}.__getitem__) == [A]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "oops 1,2,3\n72 0,8\n\n72 0,l6\n0,8,16\n72",
            {1: "no rhythm", 4: "l6", 5: "period", 6: "no onsets"},
        ),
        ('n,A,note\n72,0 8,"a\nb"\n,0 8\n72,\n7.5,0', {4: "no period", 5: "no rhythm", 6: "7.5"}),
        ("n,A\n#N/A,0 8\n#DIV/0!,0 8\n###,0 8", {2: "#N/A", 3: "#DIV/0!", 4: "###"}),
        ("pulses,steps\n3,8", {2: "pulses or steps"}),
        ("n,onsets,pattern\n8,3,x..x..x.", {2: "different rhythms"}),
        ("id,values\n9,0,3,6", {1: "names no rhythm"}),
        ("x,,,x,\n,x,,x", {2: "differ in length"}),
        ("A,n\n0,8,16,72", {2: "more cells"}),
        ('n,A,note\n72,0 8,"open\n9,0 3,x', {2: "quotation"}),
        ("72,0 8\nn,A\n9,0 3", {1: "above the header"}),
        ("n,A,rhythm\n72,0 8,0 9", {2: "different rhythms"}),
        ('{"n":72,"A":[0,8}\n{"n":9,"A":[0]}\n{"n":9,"A":[0,0.5]}', {1: "no partner", 3: "0.5"}),
        ('[\n{"n":9,"A":[0,true]},\n{"n":9,"A":[0,null]}\n]', {2: "true", 3: "null"}),
        ('[\n{"n":9,"A":[0]},\n', {2: "never closed"}),
        ('{"n":9,"n":12,"A":[0]}', {1: "Two fields"}),
        ("{'n': 9, 'A': print('x', 1)}", {1: "not data"}),
        ('{"n":1000000000000,"A":[0]}', {1: "out of range"}),
        ("[" * 100_000, {1: "too deeply"}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_bad_line_is_named(content, expected):
    found = problems(content)
    assert list(found) == [f"line {number}" for number in expected]
    for number, words in expected.items():
        assert words in found[f"line {number}"]


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"PK\x03\x04rest", "CSV"), (b"SQLite format 3\0", "merge"), (b"72 0,8\0,16", "not a text")],
)
def test_other_kinds_of_file_are_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_an_endless_stream_is_refused():
    class Endless:
        given = 0

        def read(self, size):
            self.given += size
            return b"0" * size

    with pytest.raises(InputError, match="larger than 64 MiB"):
        read_rhythm_file(stream := Endless(), "f")
    assert stream.given <= MAX_FILE + 2**20


def test_output_is_bounded(monkeypatch):
    with pytest.raises(InputError, match="stopped after 200 problems"):
        read("72 oops\n" * 1000)
    monkeypatch.setattr(files, "MAX_ONSETS", 1000)
    with pytest.raises(InputError, match="over 1,000 onsets"):
        read("900 I_900\n" * 2)


@pytest.mark.parametrize(
    "content",
    [
        "Kick  x..x..\nTom 1 .x...x\nRim   ......",
        "      1 2 3 4 5 6\nKick  x . . x . .\nSnare . x . . . x",
        "BD|x--|x--|\nSD|-x-|--x|",
        "Kick: x..x..\nSnare: .x...x",
        "x,,,x,,\n,x,,,,x",
        "Kick,1,0,0,1,0,0\nSnare,0,1,0,0,0,1",
        "x.. x..\n.x. ..x",
        "t . . t . .\nK . x . . . x",
        "K|K--|K--|\nHH|-H---H|",
        "kick = x..x..\ntom: .t...t (low)",
        "1,2,3,4,5,6\nx,,,x,,\n,x,,,,x",
        "Pattern;0;1;2;3;4;5\nKick;TRUE;;;TRUE\nSnare;;1;;;;1\nRim",
        "Pulses\t1\t2\t3\t4\t5\t6\nKick\t●\t\t\t●\nSnare\t\t●\t\t\t\t●",
    ],
)
def test_grids_with_names_and_without(content):
    assert read(content) == [Rhythm(6, [0, 3]), Rhythm(6, [1, 5])]


@pytest.mark.parametrize(
    "content",
    [
        "part,1,2,3,4,5,6\nv,x,,,x\npart,1,2,3,4\nv,,x,x",
        "Verse,,,,,,\n,0,1,2,3,4,5\nv,1,0,0,1,0,0\n,,,,,,\nBridge,,,,,,\n,1,2,3,4,,\nv,0,1,1,0,,",
        "| n | A |\n|-|-|\n| 6 | 0 3 |\n\nMore of them.\n\n| onsets | period |\n|-|-|\n| 1 2 | 4 |",
        "Period 6\nname;onsets\nv;0 3\n\nPeriod 4\nname;onsets\nv;1 2",
    ],
)
def test_each_header_starts_a_table(content):
    assert read(content) == [Rhythm(6, [0, 3]), Rhythm(4, [1, 2])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x... x.x. x.", "space among the boxes"),
        ("x.. x...", "space among the boxes"),
        ("low |x  x  x |", "space among the boxes"),
        ("clap  c   c", "have 'c'"),
        ("g.. x.. x..", "have 'g' and 'x'"),
        ("mix k.s.kks.", "have 'k' and 's'"),
        ("hands RLRRLRLL", "have 'L' and 'R'"),
        ("accents 9..5..9.", "have '5' and '9'"),
        ("🥁 kick|x.|.x|x.|", "Cannot read"),
        ("#--#--#-", "have '#'"),
        ("pattern = [1, 0, 0.5, 0]", "velocities"),
        ("8 100 0 0 70 0 90 0 0", "velocities"),
    ],
)
def test_boxes_that_are_not_clear_are_refused_and_never_a_title(content, message):
    assert message in problems(f"x..x..x.\n\n{content}")["line 3"]


@pytest.mark.parametrize(
    "content",
    [
        "72 0,8\n" * 500,
        "n,A\n" + "72,0 8\n" * 500,
        json.dumps([{"n": 72, "A": [0, 8]}] * 500),
        json.dumps([[72, [0, 8]]] * 500),
        "- n: 72\n  A: [0, 8]\n" * 500,
        "import os\n" + "n = 72; A = [0, 8]\n" * 500,
    ],
    ids=lambda content: content[:10],
)
def test_a_stop_ends_the_reading(content):
    assert len(read(content)) == 500
    with pytest.raises(Stopped):
        read(content, stop=StopAfter(100))


@pytest.mark.parametrize(
    "content", [b"[(" * 10**6, b'{"n": 72, "A": [' + b"1," * 10**6 + b"1]}"], ids=["deep", "long"]
)
def test_an_outsize_list_is_refused_before_it_is_parsed(content):
    with pytest.raises(InputError, match=r"at most 100,000 numbers|nested too deeply"):
        read_rhythm_file(io.BytesIO(content), "mine")


HEADED = "Canons of period 72\nA = {{0,8,16,18,26,34}}\n\n{}\nA = {{0,12,24,27,39,51}}\n"


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.py", 'pattern = ("x..x..x."\n "..x.x...")', "one rhythm or several"),
        ("a.R", "n <- 16\nA <- c(c(0,1), c(4,5))", "one rhythm or several"),
        ("a.m", "n = 16;\nA = [[0 1] [4 5]];", "one rhythm or several"),
        ("a.m", "n = 16;\nA = [0 1 ...\n 4 5];", [(16, 0, 1, 4, 5)]),
        ("a.lisp", '(setq rhythms (list "x..x" "x.x."))', [(4, 0, 3), (4, 0, 2)]),
        ("a.txt", "n = 9\nA = 0,3,6\ndrums = {1: kick, 2: snare}", [(9, 0, 3, 6)]),
        ("a.txt", "x...x...\n##..##..", "line 2"),
        ("a.txt", "x..x..x. (twice)", "line 1"),
        ("a.txt", HEADED.format("Canons with N = 108"), "may give another"),
        ("a.txt", HEADED.format("Canons of 108 pulses"), "may give another"),
        *(
            (
                "a.txt",
                HEADED.format(words),
                [(72, 0, 8, 16, 18, 26, 34), (n, 0, 12, 24, 27, 39, 51)],
            )
            for words, n in (("Canons of Z/108Z", 108), ("Example 96", 72))
        ),
        ("a.txt", "", []),
    ],
)
def test_what_may_belong_together_is_joined_or_refused(name, text, expected, caplog):
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_rhythm_file(io.BytesIO(text.encode()), name)
    else:
        readings = read_rhythm_file(io.BytesIO(text.encode()), name)
        assert [(each.rhythm.n, *each.rhythm) for each in readings] == expected
    assert not caplog.records
