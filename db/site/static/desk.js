// The controls of a canon's page. The address is the one state, and the host does the mathematics.
// A change is a few arguments to put in the address. If the host takes them, the history gains a
// step, and the controls, the sound and the files become those of the new address while it plays.
// If it does not, the address stays, so a bad change costs only itself.

import { Files, isPlainClick } from "./files.js";
import { servedValue, setValue, valueOf } from "./forms.js";
import { answerAt, host, parse } from "./host.js";
import { Player } from "./player.js";
import { Problems, steadily } from "./problems.js";
import { Sheet, Snippet } from "./panes.js";

const MOST_STEPS_KEPT = 50;
const TYPING = {};
const byId = (id) => document.getElementById(id);
const here = () => location.pathname + location.search;
const isText = (control) => ["text", "number"].includes(control.type);

export class Desk {
  pages = new Map(); // the HTML of the latest steps, so that Back needs no host
  unsent = new Map(); // by a control's name, the change that the address does not have yet
  failed = new Map(); // likewise, one that it could not be given
  problems = new Problems();

  constructor(stage, signal) {
    Object.assign(this, { stage, signal });
    this.keepStep(document.documentElement.outerHTML);
    this.player = new Player(stage, signal);
    this.sheet = new Sheet(byId("score"), signal);
    this.snippet = new Snippet(byId("snippet"), byId("files"), signal);
    this.files = new Files(byId("files"), signal, () => this.queue);
    this.restart();
    signal.addEventListener("abort", () => this.work.abort());
    stage.addEventListener("input", ({ target }) => {
      if (target.type === "range") target.value = Math.round(target.value);
      this.unsent.set(target.name, TYPING);
    });
    stage.addEventListener("focusout", ({ target }) => this.settle(target.name, TYPING));
    stage.addEventListener("change", ({ target }) => target.name && this.change(target));
    stage.addEventListener("click", (event) => this.click(event));
    for (const kind of ["keydown", "keyup"]) {
      stage.addEventListener(kind, ({ repeat, key }) => {
        this.isKeyHeld = repeat && key !== "Tab" && key !== "Enter"; // these end a change
      });
    }
    addEventListener("popstate", () => this.goBack(), { signal });
    addEventListener("pageshow", () => this.showControls(), { signal }); // a browser restores some
  }

  change(control) {
    const { name } = control;
    const args = this.argumentsOf(control);
    this.enqueue({ name, control, url: () => this.addressWith(args), amends: this.isKeyHeld });
  }

  argumentsOf(control) {
    const all = (selector) => [...this.stage.querySelectorAll(selector)].map(({ value }) => value);
    const text = valueOf(control).trim();
    if (control.name === "voice") return { mute: all("[name=voice]:not(:checked)").join() };
    if (control.name === "players") return { players: text, solo: "" }; // it named other players
    if (control.name !== "ensemble") return { [control.name]: text };
    return { instrument: text || all("[name=instrument] option").find(Boolean) };
  }

  click(event) {
    const control = event.target.closest("[data-step], #swap, #another");
    if (!control || (control.href && !isPlainClick(event))) return;
    event.preventDefault();
    if (control.href) return this.enqueue({ name: control.id, control, url: () => control.href });
    const { step } = control.dataset;
    const chosen = control.closest(".joined")?.lastElementChild.value ?? "";
    const number = step === "neighbour" ? 1 + Math.floor(1e6 * Math.random()) : chosen;
    const name = control.closest("[data-side]").dataset.side;
    this.enqueue({ name, control, url: () => this.addressWith({ [name]: `${step} ${number}` }) });
  }

  addressWith(args) {
    const url = new URL(this.stage.dataset.address, location.href);
    for (const [name, value] of Object.entries(args)) url.searchParams.set(name, value);
    return url;
  }

  /** One change at a time, so that each starts from the result of the last. */
  enqueue(change) {
    const { signal } = this.work;
    this.unsent.set(change.name, change);
    this.queue = this.queue.then(async () => {
      const isOvertaken = change.amends && this.unsent.get(change.name) !== change;
      if (isOvertaken || !(await this.apply(change, signal))) return;
      for (const other of [...this.failed.values()]) {
        const { name, control } = other; // its text may suit the new address
        if (!isText(control) || control.disabled) this.forget(name);
        else if (!this.unsent.has(name)) await this.apply({ ...other, amends: true }, signal);
      }
      this.showControls();
    });
  }

  /** Returns whether the address has taken the change. One that `amends` makes no new step. */
  async apply(change, signal) {
    const { name, control } = change;
    try {
      signal.throwIfAborted();
      const url = change.url();
      control.ariaBusy = true;
      const html = await (await answerAt(url, signal)).text();
      signal.throwIfAborted();
      const page = parse(html);
      const stage = page.getElementById("stage");
      if (!stage) return host.go(url); // a canon that is too long for an address
      if (new URL(stage.dataset.address, location.href).href !== this.addressWith({}).href) {
        history[change.amends ? "replaceState" : "pushState"](
          history.state,
          "",
          stage.dataset.address,
        );
      }
      this.keepStep(html);
      this.forget(name);
      this.settle(name, change);
      this.show(page);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      this.settle(name, change);
      this.failed.set(name, change);
      this.problems.show(name, control, error, () => this.enqueue({ ...change, amends: false }));
      this.showControls();
      return false;
    } finally {
      control.ariaBusy = null;
    }
  }

  settle(name, change) {
    if (this.unsent.get(name) === change) this.unsent.delete(name);
  }

  forget(name) {
    this.failed.delete(name);
    this.problems.clear(name);
  }

  keepStep(html) {
    this.pages.delete((this.step = here()));
    this.pages.set(this.step, html);
    if (this.pages.size > MOST_STEPS_KEPT) this.pages.delete(this.pages.keys().next().value);
  }

  /** Give up every change that is on its way. */
  restart() {
    this.work?.abort();
    this.work = new AbortController();
    this.queue = Promise.resolve();
    this.unsent.clear();
    for (const name of [...this.failed.keys()]) this.forget(name);
  }

  goBack() {
    if (here() === this.step) return; // a link within the page
    this.restart();
    if (!this.pages.has(here())) return host.reload();
    this.step = here();
    this.show(parse(this.pages.get(this.step)));
  }

  show(page) {
    const [own, focused] = [this.ownValues(), document.activeElement];
    const [slider, wider] = [document, page].map((each) => each.querySelector("[type=range]"));
    wider.min = Math.min(wider.min, slider.min); // or its scale would change under the finger
    wider.max = Math.max(wider.max, slider.max);
    steadily(() => {
      for (const fresh of page.querySelectorAll("[data-part]")) follow(byId(fresh.id), fresh);
    });
    if (focused.name && focused.disabled) this.focusAfter(focused);
    Object.assign(this.stage.dataset, page.getElementById("stage").dataset);
    document.title = page.title;
    this.player.load(JSON.parse(this.stage.dataset.score));
    this.showControls(own);
    this.files.forget();
    this.snippet.renew();
    this.sheet.renew();
  }

  focusAfter(field) {
    const fields = [...this.stage.querySelectorAll("[name]")];
    const later = fields.slice(fields.indexOf(field));
    later.find(({ disabled }) => !disabled).focus({ preventScroll: true });
  }

  /** The controls that are ahead of the address, with their values. A text that failed is kept. */
  ownValues() {
    const isOwn = (field) =>
      this.unsent.has(field.name) || (isText(field) && this.failed.has(field.name));
    const own = [...this.stage.querySelectorAll("[name]")].filter(isOwn);
    return new Map(own.map((field) => [field, valueOf(field)]));
  }

  showControls(own = this.ownValues()) {
    for (const field of this.stage.querySelectorAll("[name]")) {
      setValue(field, own.get(field) ?? servedValue(field));
      field.ariaInvalid = (isText(field) && this.failed.has(field.name)) || null;
    }
    this.player.readControls();
  }
}

/** Make a node like another. What can stay does, so the focus and a click in progress stay too. */
function follow(live, fresh) {
  if (live.isEqualNode(fresh)) return;
  if (live.nodeName !== fresh.nodeName || !live.attributes) return live.replaceWith(fresh);
  for (const name of live.getAttributeNames())
    if (!fresh.hasAttribute(name)) live.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (live.getAttribute(name) !== value) live.setAttribute(name, value);
  }
  const [old, wanted] = [[...live.childNodes], [...fresh.childNodes]];
  if (old.length !== wanted.length) live.replaceChildren(...wanted);
  else old.forEach((child, k) => follow(child, wanted[k]));
}
