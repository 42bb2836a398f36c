// The pad of the search page: a sketch is clicked into a grid, or tapped in.
// The form's text field holds it, as boxes.

const FIRST_PULSES = 16;
const MOST_PULSES = 360;
const PAUSE_SECONDS = 2.5; // after so long a wait, a tap starts a new sketch

export class Sketch {
  constructor(player, metronome, signal) {
    this.player = player;
    this.metronome = metronome;
    this.fields = player.element.closest("form").elements;
    this.grid = player.element.querySelector(".cells");
    this.status = document.getElementById("pad-status");
    this.boxes = Array(FIRST_PULSES).fill(false);
    this.usual = { ...player.score };
    this.taps = [];
    player.element.closest("form").addEventListener("input", () => this.read());
    addEventListener("pageshow", () => this.read(), { signal });
    player.element.addEventListener("click", ({ target }) => this.click(target));
    const tap = document.getElementById("tap");
    tap.addEventListener("pointerdown", (event) => this.tap(event));
    tap.addEventListener("keydown", (event) => {
      if (![" ", "Enter"].includes(event.key)) return;
      event.preventDefault();
      if (!event.repeat) this.tap(event);
    });
    this.read();
  }

  /** The grid shows plain boxes. The server reads every other notation. */
  read() {
    const text = this.fields.near.value.replace(/[\s|]/g, "");
    const isPlain = /^[xX.]*$/.test(text) && text.length <= MOST_PULSES;
    this.boxes = isPlain && text ? [...text].map((box) => box !== ".") : this.boxes.fill(false);
    this.show(isPlain ? "" : "The grid shows a sketch of x and dots, of up to 360 pulses.");
  }

  write(remark = "") {
    const text = this.boxes.map((isNote) => (isNote ? "x" : ".")).join("");
    this.fields.near.value = text.includes("x") ? text : "";
    this.show(remark);
  }

  click({ id, dataset }) {
    if (dataset.pulse) this.boxes[dataset.pulse] = !this.boxes[dataset.pulse];
    else if (dataset.grow) this.resize(this.boxes.length + Number(dataset.grow));
    else if (id === "clear") this.boxes.fill(false);
    else return;
    this.taps = [];
    this.write();
  }

  resize(length) {
    const kept = Math.max(2, Math.min(length, MOST_PULSES));
    this.boxes = Array.from({ length: kept }, (_, pulse) => this.boxes[pulse] ?? false);
  }

  /** The first tap is pulse 0. The grid grows by whole beats if the taps go past its end. */
  tap({ timeStamp }) {
    const now = timeStamp / 1000;
    const pause = Math.max(PAUSE_SECONDS, 8 * this.player.pulseSeconds());
    if (now - this.taps.at(-1) > pause) this.taps = [];
    this.taps.push(now);
    this.player.tap();
    const { pulses, speed } = onPulses(this.taps, this.player.pulseSeconds());
    this.resize(Math.max(this.boxes.length, 4 * Math.ceil((pulses.at(-1) + 1) / 4)));
    this.boxes = this.boxes.map((_, pulse) => pulses.includes(pulse));
    const tempo = Math.round(this.player.tempo * speed);
    this.write(pulses.length > 1 ? `Taken at tempo ${tempo}. Pause, to start again.` : "Go on.");
  }

  show(remark) {
    const { boxes, grid, usual } = this;
    while (grid.children.length > boxes.length) grid.lastChild.remove();
    while (grid.children.length < boxes.length) grid.append(newCell(grid.children.length));
    boxes.forEach((isNote, pulse) => grid.children[pulse].setAttribute("aria-pressed", isNote));
    if (!grid.querySelector("[tabindex='0']")) grid.firstChild.tabIndex = 0;
    const tempo = Number(this.fields.tempo.value);
    const pace = {
      tempo: tempo >= 10 && tempo <= 1000 ? tempo : usual.tempo,
      pulse: Number(this.fields.pulse.value.split("/")[1] ?? usual.pulse),
    };
    const motif = boxes.flatMap((isNote, pulse) => (isNote ? [pulse] : []));
    this.player.load({ ...usual, ...pace, n: boxes.length, motif });
    this.metronome.load({ ...this.metronome.score, ...pace });
    const seconds = (boxes.length * this.player.pulseSeconds()).toFixed(1);
    this.status.textContent = `${boxes.length} pulses, ${seconds} s. ${remark}`;
  }
}

function newCell(pulse) {
  const cell = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1 });
  cell.dataset.pulse = cell.textContent = pulse;
  cell.setAttribute("aria-label", `Pulse ${pulse}`);
  return cell;
}

/** The pulses of some taps, at the speed near the set tempo that fits their gaps best. */
function onPulses(taps, pulseSeconds) {
  const gaps = taps.slice(1).map((time, k) => (time - taps[k]) / pulseSeconds);
  const rounded = (gap) => Math.max(1, Math.round(gap));
  const misfit = (speed) =>
    gaps.reduce((sum, gap) => sum + (gap - rounded(gap * speed) / speed) ** 2, 0) +
    0.3 * gaps.length * Math.log(speed) ** 2;
  const speeds = Array.from({ length: 51 }, (_, k) => 1.01 ** (k - 25));
  const speed = speeds.reduce((best, each) => (misfit(each) < misfit(best) ? each : best));
  const pulses = [0];
  for (const gap of gaps) pulses.push(pulses.at(-1) + rounded(gap * speed));
  return { pulses, speed };
}
