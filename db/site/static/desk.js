// The controls of a canon's page. The address is the whole state, and the host does all the
// mathematics: a change fetches the page of the new address, and takes its parts while it plays.

import { host } from "./host.js";
import { Sheet } from "./sheet.js";

const PITCHED = ["scale", "root", "pitches", "melody", "transpose"];
const LINKS = "#swap, #another, [data-follows]";
const byId = (id) => document.getElementById(id);

export class Desk {
  constructor(player, signal) {
    this.player = player;
    this.signal = signal;
    this.stage = player.element;
    this.address = new URL(this.stage.dataset.address, location.href);
    this.queue = Promise.resolve();
    this.edits = 0;
    this.sheet = new Sheet(byId("score"), signal);
    this.stage.addEventListener("input", () => {
      this.edits += 1;
      this.pointLinks(this.wanted());
    });
    this.stage.addEventListener("change", ({ target }) => target.name && this.change(target));
    this.stage.addEventListener("click", (event) => this.click(event));
    addEventListener("popstate", () => this.goBack(new URL(location.href)), { signal });
    for (const kind of ["toggle", "change"]) {
      byId("snippet").addEventListener(kind, () => this.showSnippet());
    }
    this.showFields();
    this.showSnippet();
  }

  /** The address that the controls ask for, with some further arguments. */
  wanted(further = {}) {
    const all = (selector) => [...this.stage.querySelectorAll(selector)];
    // A hidden field keeps what the server last took, since a mistake in it could not be seen.
    const shown = all("[data-option]").filter((field) => !field.closest("[hidden]"));
    const options = {
      ...Object.fromEntries(shown.map(({ name, value }) => [name, value])),
      instrument: this.instruments(),
      tempo: this.player.tempo,
      staggered: this.player.staggered ? 1 : "",
      ...further,
    };
    if (byId("voices")) {
      options.mute = all("[name=voice]:not(:checked)").map((box) => Number(box.value) + 1);
    }
    const url = new URL(this.address);
    for (const [name, value] of Object.entries(options)) {
      if (`${value}`) url.searchParams.set(name, value);
      else url.searchParams.delete(name);
    }
    return url;
  }

  instruments() {
    const valueOf = (name) => this.stage.querySelector(`[name=${name}]`).value.trim();
    return valueOf("ensemble") || valueOf("instrument");
  }

  change({ name, value }) {
    const rival = { instrument: "ensemble", ensemble: "instrument" }[name];
    if (rival && value) this.stage.querySelector(`[name=${rival}]`).value = "";
    this.showFields();
    this.enqueue(() => this.open(this.wanted(), "replaceState"));
  }

  click(event) {
    const button = event.target.closest("[data-step]");
    if (button) {
      const { step } = button.dataset;
      const chosen = button.closest(".joined")?.lastElementChild.value ?? "";
      const number = step === "neighbour" ? 1 + Math.floor(1e6 * Math.random()) : chosen;
      const variation = { [button.closest("[data-side]").dataset.side]: `${step} ${number}` };
      this.enqueue(() => this.open(this.wanted(variation), "pushState"));
    } else if (event.ctrlKey || event.metaKey || event.shiftKey) {
      return; // the link opens in another tab
    } else if (event.target.id === "swap") {
      event.preventDefault();
      this.enqueue(() => this.openWithControls(this.wanted({ swap: 1 }), "pushState"));
    } else if (event.target.id === "another") {
      event.preventDefault();
      this.enqueue(() => this.openWithControls(this.another(), "pushState"));
    }
  }

  /** The address of a random canon, with the options that the controls have now. */
  another() {
    const { n, voices } = this.player.score;
    const { search } = this.wanted({ n, voices: voices.length, a: "", b: "" });
    return Object.assign(new URL(byId("another").href), { search });
  }

  goBack(url) {
    this.enqueue(() => this.openWithControls(url, null));
  }

  /** One change at a time, so that each starts from the result of the last. */
  enqueue(job) {
    this.queue = this.queue.then(job).catch((error) => {
      if (!this.signal.aborted) this.complain(error.forReader ?? "The server does not answer.");
    });
  }

  /** The answer replaces the controls, so they take no change until then: it would be lost. */
  async openWithControls(url, record) {
    const controls = this.stage.querySelectorAll("[data-controls]");
    for (const group of controls) group.inert = true;
    try {
      await this.open(url, record, "[data-part], [data-controls]");
    } finally {
      for (const group of controls) group.inert = false;
    }
  }

  async open(url, record, parts = "[data-part]") {
    const edits = this.edits;
    const response = await host.ask(url, this.signal);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const problem = !response.ok && page.querySelector(".problem");
    if (problem) return this.complain(problem.textContent);
    if (!page.getElementById("stage")) return host.go(url); // a draw with no canon to play
    const { address, score } = page.getElementById("stage").dataset;
    const before = this.address.href;
    this.address = new URL(address, location.href);
    if (record && this.address.href !== before) history[record](history.state, "", this.address);
    renew(page, parts);
    document.title = page.title;
    const links = page.querySelectorAll(LINKS); // kept, since one may be in the midst of a click
    document.querySelectorAll(LINKS).forEach((a, k) => (a.href = links[k].getAttribute("href")));
    byId("problem").hidden = true;
    this.player.load(JSON.parse(score));
    if (this.edits !== edits) this.pointLinks(this.wanted()); // the answer lacks the latest change
    this.stage.querySelectorAll(".voices small").forEach((name, k) => {
      name.textContent = this.player.score.names[k];
    });
    this.showFields();
    this.showSnippet();
    this.sheet.renew();
  }

  complain(message) {
    this.pointLinks(this.address);
    Object.assign(byId("problem"), { textContent: message, hidden: false });
    byId("problem").scrollIntoView({ block: "nearest" });
  }

  /** A download that is clicked before the server has answered has the change too. */
  pointLinks(url) {
    for (const link of document.querySelectorAll("[data-follows]")) link.search = url.search;
  }

  /** Drums have no pitches. */
  showFields() {
    const names = this.instruments().toLowerCase().match(/[\w-]+/g) ?? [];
    const isPitched = names.some((name) => name !== "drums");
    const shown = Object.fromEntries(PITCHED.map((name) => [name, isPitched]));
    shown.drums = names.includes("drums");
    for (const field of this.stage.querySelectorAll("[data-field]")) {
      field.hidden = shown[field.dataset.field] === false;
    }
  }

  showSnippet() {
    const snippet = byId("snippet");
    const copy = snippet.querySelector("[data-copy]");
    copy.disabled = true; // until the right code has come
    if (!snippet.open) return;
    this.enqueue(async () => {
      copy.disabled = true; // an earlier answer may have come meanwhile
      const name = snippet.querySelector("select").value;
      const { href } = [...byId("files").children].find((a) => a.text === name);
      const response = await host.ask(href, this.signal);
      const text = await response.text();
      snippet.querySelector("code").textContent = response.ok
        ? text
        : new DOMParser().parseFromString(text, "text/html").querySelector(".problem").textContent;
      copy.disabled = !response.ok;
    });
  }
}

function renew(page, selector) {
  for (const fresh of page.querySelectorAll(selector)) {
    byId(fresh.id).replaceChildren(...fresh.childNodes);
  }
}
