// Tiling canon of period 8 for 4 voices
(
var canon = (n: 8, A: [1, 2], B: [0, 2, 4, 6]);
var sounds = #[[293.66, 0.5, 0], [329.63, 0.5, 0], [392.00, 0.5, 0], [440.00, 0.5, 0]]; // hertz, seconds, share of noise; nil is a silent voice
var harmonics = #[1, 0.3, 0, 0.15];
var staggered = false;
var n = canon[\n], motif = canon[\A], entries = canon[\B], voiceAt = Array.newClear(n);

entries.do { |entry, k| motif.do { |onset| voiceAt[(entry + onset) % n] = k } };

SynthDef(\vuza, { |out, freq, amp, ring, noise|
    var multiples = freq * (1..harmonics.size);
    var tone = SinOsc.ar(multiples, 0, harmonics.normalizeSum * (multiples < 20000)).sum;
    var sound = blend(tone, BPF.ar(WhiteNoise.ar(2), freq), noise);
    Out.ar(out, sound * Env.perc(0.004, ring, amp).ar(Done.freeSelf) ! 2);
}).add;

Pdef(\vuza, Pseries().collect { |pulse|
    var k = voiceAt[pulse % n], sound = sounds[k], sinceEntry = pulse - entries[k] - motif[0];
    var dur = 240 / (90 * 16);
    if(sound.isNil or: { staggered and: (sinceEntry < 0) }) { Event.silent(dur) } {
        (instrument: \vuza, dur: dur, freq: sound[0], ring: sound[1], noise: sound[2],
            amp: 0.3 * if(sinceEntry % n == 0, 1, 0.77))
    }
});

s.waitForBoot { Pdef(\vuza).play(TempoClock(1)) };
)
