// Plays a rhythm or a canon. Notes are put on the audio clock a little ahead, so they keep time
// however busy the page is, and a change is heard almost at once.

import { Cursor } from "./cursor.js";
import { strike } from "./synth.js";

const TICK_MS = 25;
const AHEAD = 0.15;
const AHEAD_HIDDEN = 1.5; // a hidden tab's timers may fire only once a second

let audio = null;
let playing = null; // one player at a time

export class Player {
  constructor(element, signal) {
    this.element = element;
    this.button = element.querySelector(".play");
    this.button.addEventListener("click", () => (this.isPlaying ? this.stop() : this.play()));
    element.addEventListener("input", () => this.readControls());
    addEventListener("pageshow", () => this.readControls(), { signal }); // Back restores them
    const leave = () => this.isPlaying && this.stop();
    addEventListener("pagehide", leave, { signal });
    signal.addEventListener("abort", leave);
    this.load(JSON.parse(element.dataset.score));
  }

  get isPlaying() {
    return playing === this;
  }

  /** Take another score, and go on from the same pulse. */
  load(score) {
    const { n, motif, voices } = (this.score = score);
    this.noteAt = new Map(
      voices.flatMap(({ entry }, voice) =>
        motif.map((onset, k) => [(entry + onset) % n, { voice, onset: k }]),
      ),
    );
    this.cursor?.remove();
    this.cursor = new Cursor(this.element, n);
    this.readControls();
  }

  /** These controls are heard without a word from the server. */
  readControls() {
    const all = (selector) => [...this.element.querySelectorAll(selector)];
    this.tempo = all("[name=tempo]")[0]?.valueAsNumber ?? this.score.tempo;
    const [staggered, together] = all("[name=staggered], [name=start_together]");
    this.staggered = staggered ? staggered.checked && !together.checked : this.score.staggered;
    const boxes = all("[name=voice]");
    const solo = all("[name=solo]")[0]?.value.match(/\d+/g)?.map(Number);
    const { voices } = this.score;
    const ticked = voices.map(({ heard }, k) => boxes[k]?.checked ?? heard);
    const unmuted = new Set(voices.filter((_, k) => ticked[k]).map(({ player }) => player));
    // As in the files, a solo brings back a player who is muted altogether, but no other voice.
    this.heard = voices.map(({ player }, k) =>
      solo ? solo.includes(player) && (ticked[k] || !unmuted.has(player)) : ticked[k],
    );
    for (const reading of all(".reading")) reading.textContent = +this.tempo.toFixed(2);
    for (const shown of all(".seconds")) {
      shown.textContent = (this.score.n * this.pulseSeconds()).toFixed(1);
    }
    for (const mark of all("[data-voice]")) {
      mark.classList.toggle("silent", !this.heard[mark.dataset.voice]);
    }
  }

  pulseSeconds() {
    return 240 / (this.tempo * this.score.pulse);
  }

  /** Stop, and sound one note now. Another player, such as a metronome, goes on. */
  tap() {
    if (this.isPlaying) this.stop();
    const [{ hertz, timbre }] = this.score.voices;
    strike(newOutput(), audio.currentTime, hertz[0], this.score.timbres[timbre], 1);
  }

  play() {
    playing?.stop();
    playing = this;
    this.output = newOutput();
    this.step = 0;
    this.time = audio.currentTime + 0.08;
    this.coming = [];
    this.timer = setInterval(() => this.tick(), TICK_MS);
    this.showPlaying(true);
    this.tick();
  }

  stop() {
    clearInterval(this.timer);
    playing = null;
    this.output.gain.setTargetAtTime(0, audio.currentTime, 0.01);
    this.cursor.show(null);
    this.showPlaying(false);
  }

  showPlaying(isPlaying) {
    this.button.textContent = isPlaying ? "Stop" : (this.button.dataset.name ?? "Play");
    this.button.classList.toggle("playing", isPlaying);
  }

  tick() {
    const now = audio.currentTime;
    this.time = Math.max(this.time, now); // after a stall, go on rather than catch up
    while (this.time < now + (document.hidden ? AHEAD_HIDDEN : AHEAD)) {
      const pulse = this.step % this.score.n;
      if (this.noteAt.has(pulse)) this.sound(this.noteAt.get(pulse));
      this.coming.push({ pulse, time: this.time });
      this.step += 1;
      this.time += this.pulseSeconds();
    }
    const due = this.coming.filter(({ time }) => time <= now);
    this.coming.splice(0, due.length);
    if (due.length) this.cursor.show(due.at(-1).pulse);
  }

  sound({ voice, onset }) {
    const { motif, voices, timbres, unaccented } = this.score;
    const { entry, hertz, timbre } = voices[voice];
    if (!this.heard[voice] || (this.staggered && this.step < entry + motif[0])) return;
    const level = onset === 0 ? 1 : unaccented;
    strike(this.output, this.time, hertz[onset % hertz.length], timbres[timbre], level);
  }
}

function newOutput() {
  // Or an iPhone in silent mode would play nothing.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  audio ??= new AudioContext();
  audio.resume();
  const output = new GainNode(audio, { gain: 0.25 });
  output.connect(audio.destination);
  return output;
}
