// Plays a rhythm or a canon. Notes are put on the audio clock a little ahead, so they keep time
// however busy the page is, and a change of tempo or a mute is heard almost at once.

import { Cursor } from "./cursor.js";

const TICK_MS = 25;
const AHEAD = 0.15;
const AHEAD_HIDDEN = 1.5; // a hidden tab's timers may fire only once a second
const TONE = 0.45;

export class Player {
  constructor(element) {
    this.element = element;
    this.score = JSON.parse(element.dataset.score);
    const { n, motif, voices } = this.score;
    this.voiceAt = new Map(
      voices.flatMap(({ entry }, voice) => motif.map((onset) => [(entry + onset) % n, voice])),
    );
    this.cursor = new Cursor(element, n);
    this.button = element.querySelector(".play");
    this.timer = null;
    this.button.addEventListener("click", () => (this.timer === null ? this.play() : this.stop()));
    element.addEventListener("input", () => this.readControls());
    addEventListener("pageshow", () => this.readControls()); // going back restores the controls
    addEventListener("pagehide", () => this.timer === null || this.stop());
    this.readControls();
  }

  readControls() {
    const all = (selector) => [...this.element.querySelectorAll(selector)];
    this.tempo = all("[name=tempo]")[0]?.valueAsNumber ?? this.score.tempo;
    this.staggered = all("[name=staggered]:checked").length > 0;
    this.muted = new Set(all("[name=voice]:not(:checked)").map((box) => Number(box.value)));
    for (const reading of all(".reading")) reading.textContent = this.tempo;
    for (const mark of all("[data-voice]")) {
      mark.classList.toggle("silent", this.muted.has(Number(mark.dataset.voice)));
    }
    const query = new URLSearchParams({ tempo: this.tempo });
    if (this.staggered) query.set("staggered", 1);
    for (const link of all("[data-follows]")) link.search = query;
  }

  play() {
    this.audio ??= new AudioContext();
    this.audio.resume();
    this.output = new GainNode(this.audio, { gain: 0.3 });
    this.output.connect(this.audio.destination);
    this.step = 0;
    this.time = this.audio.currentTime + 0.08;
    this.coming = [];
    this.timer = setInterval(() => this.tick(), TICK_MS);
    this.showPlaying(true);
    this.tick();
  }

  stop() {
    clearInterval(this.timer);
    this.timer = null;
    this.output.gain.setTargetAtTime(0, this.audio.currentTime, 0.01);
    this.cursor.show(null);
    this.showPlaying(false);
  }

  showPlaying(playing) {
    this.button.textContent = playing ? "Stop" : "Play";
    this.button.classList.toggle("playing", playing);
  }

  tick() {
    const now = this.audio.currentTime;
    this.time = Math.max(this.time, now); // after a stall, go on rather than catch up
    while (this.time < now + (document.hidden ? AHEAD_HIDDEN : AHEAD)) {
      const pulse = this.step % this.score.n;
      const voice = this.voiceAt.get(pulse);
      if (this.isHeard(voice)) this.strike(this.score.voices[voice].pitch, this.time);
      this.coming.push({ pulse, time: this.time });
      this.step += 1;
      this.time += 15 / this.tempo; // a sixteenth note
    }
    const due = this.coming.filter(({ time }) => time <= now);
    this.coming.splice(0, due.length);
    if (due.length) this.cursor.show(due.at(-1).pulse);
  }

  isHeard(voice) {
    if (voice === undefined || this.muted.has(voice)) return false;
    return !this.staggered || this.step >= this.score.voices[voice].entry + this.score.motif[0];
  }

  strike(pitch, time) {
    const frequency = 440 * 2 ** ((pitch - 69) / 12);
    const tone = new OscillatorNode(this.audio, { type: "triangle", frequency });
    const envelope = new GainNode(this.audio, { gain: 0 });
    envelope.gain.setValueAtTime(0, time);
    envelope.gain.linearRampToValueAtTime(1, time + 0.004);
    envelope.gain.exponentialRampToValueAtTime(0.001, time + TONE);
    tone.connect(envelope).connect(this.output);
    tone.start(time);
    tone.stop(time + TONE);
  }
}
