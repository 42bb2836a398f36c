"""Programs that loop a canon in Strudel and in SuperCollider. They compute it from A and B."""

from string import Template

from .instruments import Drum
from .score import ACCENTED, PLAIN, Score
from .voices import Sound, Voice

_STRUDEL = Template("""// $title
const n = $n;
const A = $A;
const B = $B;
// Each voice's sounds go round its motif. null is a silent voice.
const sounds = [$sounds];
const staggered = $staggered;

setcps($tempo * $pulse / 240 / n); // a cycle of Strudel is a cycle of the canon
const strike = (own, k) =>
  k < 0 ? silence : pure({ ...own[k % own.length], velocity: k ? $plain : 1 });
const motif = (own) => seq(...Array.from({ length: n }, (_, x) => strike(own, A.indexOf(x))));
const voice = (entry, own) =>
  motif(own).late(entry / n).filterWhen((t) => !staggered || t * n > entry + A[0] - 0.5);

stack(...B.map((entry, k) => (sounds[k] ? voice(entry, sounds[k]) : silence)))
""")

_SUPERCOLLIDER = Template(r"""// $title
(
var canon = (n: $n, A: $A, B: $B);
// For each voice: its hertz, which go round the motif, seconds, share of noise, and harmonics.
// nil is a silent voice.
var sounds = #[$sounds];
var staggered = $staggered;
var n = canon[\n], motif = canon[\A], entries = canon[\B], noteAt = Array.newClear(n);

entries.do { |entry, k| motif.do { |onset, j| noteAt[(entry + onset) % n] = [k, j] } };

SynthDef(\vuza, { |out, freq, amp, ring, noise|
    var harmonics = \harmonics.kr(0 ! $harmonics);
    var multiples = freq * (1..harmonics.size);
    var tone = SinOsc.ar(multiples, 0, harmonics / harmonics.sum * (multiples < 20000)).sum;
    var sound = blend(tone, BPF.ar(WhiteNoise.ar(2), freq), noise);
    Out.ar(out, sound * Env.perc(0.004, ring, amp).ar(Done.freeSelf) ! 2);
}).add;

Pdef(\vuza, Pseries().collect { |pulse|
    var k = noteAt[pulse % n][0], j = noteAt[pulse % n][1];
    var sound = sounds[k], sinceEntry = pulse - entries[k] - motif[0];
    var dur = 240 / ($tempo * $pulse);
    if(sound.isNil or: { staggered and: (sinceEntry < 0) }) { Event.silent(dur) } {
        (instrument: \vuza, dur: dur, freq: sound[0].wrapAt(j), ring: sound[1], noise: sound[2],
            harmonics: [sound[3].copy.extend($harmonics, 0)], amp: 0.3 * if(j == 0, 1, $plain))
    }
});

s.waitForBoot { Pdef(\vuza).play(TempoClock(1)) };
)
""")


def write_strudel(score: Score) -> bytes:
    """To paste into Strudel. The sounds are its General MIDI instruments and its drum kit."""

    def sound(voice: Voice, each: Sound) -> str:
        if isinstance(each, Drum):
            return f"{{ s: '{each.strudel}' }}"
        assert voice.instrument
        return f"{{ s: '{voice.instrument.strudel}', note: {each.key:g} }}"

    sounds = [
        f"[{', '.join(sound(voice, each) for each in voice.sounds)}]" if voice.heard else "null"
        for voice in score.voices
    ]
    return _STRUDEL.substitute(_values(score), sounds=_lines(sounds)).encode()


def write_supercollider(score: Score) -> bytes:
    """One block to evaluate: a synthesiser with the instruments' harmonics, and a pattern."""

    def sound(voice: Voice) -> str:
        hertz, (harmonics, seconds, noise) = (f"{s.hertz:.2f}" for s in voice.sounds), voice.timbre
        return f"[[{', '.join(hertz)}], {seconds}, {noise}, {list(harmonics)}]"

    sounds = _lines([sound(voice) if voice.heard else "nil" for voice in score.voices])
    harmonics = max(len(voice.timbre.harmonics) for voice in score.voices)
    return _SUPERCOLLIDER.substitute(_values(score), sounds=sounds, harmonics=harmonics).encode()


def _lines(items: list[str]) -> str:
    return "\n  " + ",\n  ".join(items) + "\n"


def _values(score: Score) -> dict[str, object]:
    return {
        "title": score.title,
        "n": score.A.n,
        "A": list(score.A.onsets),
        "B": list(score.B.onsets),
        "tempo": f"{score.arrangement.tempo:g}",
        "pulse": score.arrangement.pulse,
        "staggered": str(score.arrangement.starts_staggered).lower(),
        "plain": f"{PLAIN / ACCENTED:.2f}",
    }
