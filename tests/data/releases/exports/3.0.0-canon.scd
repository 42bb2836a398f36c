// Tiling canon of period 8 for 4 voices
(
var canon = (n: 8, A: [1, 2], B: [0, 2, 4, 6]);
// For each voice: its hertz, which go round the motif, seconds, share of noise, and harmonics.
// nil is a silent voice.
var sounds = #[
  [[293.66], 0.5, 0, [1, 0.3, 0, 0.15]],
  [[329.63], 0.5, 0, [1, 0.3, 0, 0.15]],
  [[392.00], 0.5, 0, [1, 0.3, 0, 0.15]],
  [[440.00], 0.5, 0, [1, 0.3, 0, 0.15]]
];
var staggered = false;
var n = canon[\n], motif = canon[\A], entries = canon[\B], noteAt = Array.newClear(n);

entries.do { |entry, k| motif.do { |onset, j| noteAt[(entry + onset) % n] = [k, j] } };

SynthDef(\vuza, { |out, freq, amp, ring, noise|
    var harmonics = \harmonics.kr(0 ! 4);
    var multiples = freq * (1..harmonics.size);
    var tone = SinOsc.ar(multiples, 0, harmonics / harmonics.sum * (multiples < 20000)).sum;
    var sound = blend(tone, BPF.ar(WhiteNoise.ar(2), freq), noise);
    Out.ar(out, sound * Env.perc(0.004, ring, amp).ar(Done.freeSelf) ! 2);
}).add;

Pdef(\vuza, Pseries().collect { |pulse|
    var k = noteAt[pulse % n][0], j = noteAt[pulse % n][1];
    var sound = sounds[k], sinceEntry = pulse - entries[k] - motif[0];
    var dur = 240 / (90 * 16);
    if(sound.isNil or: { staggered and: (sinceEntry < 0) }) { Event.silent(dur) } {
        (instrument: \vuza, dur: dur, freq: sound[0].wrapAt(j), ring: sound[1], noise: sound[2],
            harmonics: [sound[3].copy.extend(4, 0)], amp: 0.3 * if(j == 0, 1, 0.77))
    }
});

s.waitForBoot { Pdef(\vuza).play(TempoClock(1)) };
)
