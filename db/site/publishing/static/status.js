// The bar at the foot of the window: what Python is doing, and a button to stop it.

import { retryButton } from "./problems.js";

const DELAY_MS = 250; // most answers come sooner, and need no bar

class Status {
  constructor() {
    this.bar = Object.assign(document.createElement("aside"), { id: "working", hidden: true });
    this.bar.setAttribute("aria-label", "Work in progress");
    this.bar.innerHTML = `<progress aria-label="Progress"></progress><span role="status"></span>
      <span class="muted"></span><button type="button"></button>`;
    [this.meter, this.words, this.clock, this.button] = this.bar.children;
    document.body.append(this.bar);
  }

  begin(stop) {
    this.end();
    const began = performance.now();
    this.meter.hidden = false;
    Object.assign(this.button, { textContent: "Stop", onclick: stop });
    this.timer = setInterval(() => {
      this.bar.hidden = false;
      this.clock.textContent = `${Math.floor((performance.now() - began) / 1000)} s`;
    }, DELAY_MS);
  }

  tell(phase, done, total) {
    if (this.words.textContent !== phase) this.words.textContent = phase;
    if (total && done) Object.assign(this.meter, { max: total, value: done });
    else this.meter.removeAttribute("value");
  }

  end() {
    clearInterval(this.timer);
    this.bar.hidden = true;
    this.retry?.remove();
  }

  /** A reported problem is over. Work in progress is left on show. */
  dismiss() {
    if (this.meter.hidden) this.end();
  }

  report(message, again) {
    this.end();
    this.tell(message);
    this.clock.textContent = "";
    Object.assign(this.button, { textContent: "Close", onclick: () => this.end() });
    if (again) this.button.before((this.retry = retryButton(again)));
    this.meter.hidden = true;
    this.bar.hidden = false;
  }
}

export const status = new Status();
