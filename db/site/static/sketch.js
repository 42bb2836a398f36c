// The pad of the search page: a sketch is clicked into a grid, or tapped in. The form holds the
// sketch and its tempo, and the grid only shows them. It reads plain boxes, and asks the host for
// any other notation.

import { answerAt, wordsOf } from "./host.js";
import { retryButton } from "./problems.js";
import { onsetsOf, tempoOf } from "./taps.js";

const FIRST_PULSES = 16;
const MOST_PULSES = 360;
const PAUSE_SECONDS = 2.5; // after so long a wait, a tap starts a new sketch
const NONE = "none";
const rests = (length) => ".".repeat(length);

export class Sketch {
  blank = FIRST_PULSES; // the length of the grid while it has no note, and the field is empty
  taps = [];

  constructor(player, metronome, signal) {
    Object.assign(this, { player, metronome, signal, usual: player.score });
    this.form = player.element.closest("form");
    this.fields = this.form.elements;
    this.grid = player.element.querySelector(".cells");
    this.status = document.getElementById("pad-status");
    this.form.addEventListener("input", ({ target }) => target.name && this.edited(target));
    addEventListener("pageshow", ({ persisted }) => persisted && this.edited(this.fields.near), {
      signal,
    });
    player.element.addEventListener("click", ({ target }) => this.click(target));
    const tap = document.getElementById("tap");
    tap.addEventListener("pointerdown", (event) => this.tap(event));
    tap.addEventListener("keydown", (event) => {
      if (![" ", "Enter"].includes(event.key)) return;
      event.preventDefault();
      if (!event.repeat) this.tap(event);
    });
    this.edited(this.fields.near);
  }

  edited({ name }) {
    this.taps = [];
    if (name === "tempo") this.fields.untapped.value = "";
    if (name !== "near") return this.show();
    this.blank = FIRST_PULSES;
    this.read();
  }

  /** `boxes` is null while the text cannot be shown, and the grid then takes no change. */
  async read() {
    this.asking?.abort();
    const { signal } = (this.asking = new AbortController());
    const text = this.fields.near.value.trim();
    let { boxes, notes, problem, isPassing } = { boxes: text.toLowerCase() || rests(this.blank) };
    if (!/^[x.]+$/.test(boxes)) {
      this.boxes = null;
      this.show("Reading the sketch.");
      ({ boxes, notes, problem, isPassing } = await this.ask(text, signal));
      if (signal.aborted) return;
    }
    if (boxes?.length > MOST_PULSES) problem = `The grid shows up to ${MOST_PULSES} pulses.`;
    this.boxes = problem ? null : boxes;
    this.show(problem ?? notes ?? "");
    if (isPassing)
      this.status.append(
        " ",
        retryButton(() => this.read()),
      );
  }

  async ask(text, signal) {
    const url = new URL(this.player.element.dataset.reader, location.href);
    url.searchParams.set("near", text);
    try {
      return await (await answerAt(url, signal)).json();
    } catch (error) {
      // A copy of the site that computes nothing answers with a page.
      if (error instanceof SyntaxError) return { problem: "The grid shows only x and dots." };
      return { problem: wordsOf(error), isPassing: true };
    }
  }

  write(boxes, remark = "") {
    this.asking.abort();
    this.boxes = boxes;
    this.blank = boxes.includes("x") ? FIRST_PULSES : boxes.length;
    this.fields.near.value = boxes.includes("x") ? boxes : "";
    this.form.dispatchEvent(new Event("input")); // for its draft
    this.show(remark);
  }

  async click({ id, dataset: { pulse, grow } }) {
    if (id === "clear") {
      this.startAgain();
      return this.write(rests(FIRST_PULSES));
    }
    if (!pulse && !grow) return;
    if (!this.boxes) await this.read();
    if (!this.boxes) return;
    this.taps = [];
    const boxes = [...this.boxes];
    if (pulse) boxes[pulse] = boxes[pulse] === "x" ? "." : "x";
    const length = grow ? Math.max(2, boxes.length + Number(grow)) : boxes.length;
    this.write(resized(boxes.join(""), length));
  }

  /** A tempo that was taken from taps goes with its sketch. */
  startAgain() {
    this.taps = [];
    const { tempo, untapped } = this.fields;
    if (untapped.value) tempo.value = untapped.value.replace(NONE, "");
    untapped.value = "";
  }

  /** The sketch ends with the beat of its last tap. Its tempo is found, unless the beat is on. */
  tap({ timeStamp }) {
    const now = timeStamp / 1000;
    const pause = Math.max(PAUSE_SECONDS, 8 * this.player.pulseSeconds());
    if (!(now - this.taps.at(-1) <= pause)) {
      if (this.metronome.isPlaying) this.taps = [];
      else this.startAgain();
      this.least = this.blank;
    }
    this.taps.push(now);
    this.player.tap();
    const isFree = this.taps.length > 1 && !this.metronome.isPlaying;
    if (isFree) this.takeTempo();
    const { tempo, pulse } = this.pace();
    const onsets = onsetsOf(this.taps, pulse, tempo);
    const length = Math.max(this.least, 4 * Math.ceil((onsets.at(-1) + 1) / 4));
    const boxes = Array.from({ length }, (_, at) => (onsets.includes(at) ? "x" : "."));
    const taken = `Taken at tempo ${tempo}. For another, set “Tempo” and tap to “Beat”.`;
    this.write(resized(boxes.join(""), length), isFree ? taken : "Go on. Pause, to start again.");
  }

  /** The hidden field `untapped` keeps the tempo that the reader had set, through a search too. */
  takeTempo() {
    const own = (this.fields.untapped.value ||= this.fields.tempo.value || NONE);
    const { tempo, pulse } = this.pace(own);
    this.fields.tempo.value = tempoOf(this.taps, pulse, tempo, tempo === Number(own));
  }

  pace(text = this.fields.tempo.value) {
    return {
      tempo: text >= 10 && text <= 1000 ? Number(text) : this.usual.tempo,
      pulse: Number(this.fields.pulse.value.split("/")[1] ?? this.usual.pulse),
    };
  }

  show(remark = this.remark) {
    const { grid, usual } = this;
    const boxes = [...(this.boxes ?? rests(grid.children.length || FIRST_PULSES))];
    while (grid.children.length > boxes.length) grid.lastChild.remove();
    while (grid.children.length < boxes.length) grid.append(newCell(grid.children.length));
    boxes.forEach((box, pulse) => grid.children[pulse].setAttribute("aria-pressed", box === "x"));
    if (!grid.querySelector("[tabindex='0']")) grid.firstChild.tabIndex = 0;
    grid.disabled = !this.boxes;
    const motif = boxes.flatMap((box, pulse) => (box === "x" ? [pulse] : []));
    this.player.load({ ...usual, ...this.pace(), n: boxes.length, motif });
    this.metronome.load({ ...this.metronome.score, ...this.pace() });
    const seconds = (boxes.length * this.player.pulseSeconds()).toFixed(1);
    const length = `${boxes.length} ${boxes.length > 1 ? "pulses" : "pulse"}`;
    this.remark = this.boxes ? "" : remark;
    this.status.textContent = this.boxes ? `${length}, ${seconds} s. ${remark}` : remark;
  }
}

function resized(boxes, length) {
  return boxes.padEnd(length, ".").slice(0, Math.min(length, MOST_PULSES));
}

function newCell(pulse) {
  const cell = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1 });
  cell.dataset.pulse = cell.textContent = pulse;
  cell.setAttribute("aria-label", `Pulse ${pulse}`);
  return cell;
}
