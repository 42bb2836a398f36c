// What has gone wrong with a control is said at the end of its group, until it is over.

import { Refusal, wordsOf } from "./host.js";

let touched = null;
for (const kind of ["pointerdown", "focusin"]) {
  document.addEventListener(kind, ({ target }) => (touched = target));
}

/** Change the page, and scroll it so that the control last touched stays under the finger. */
export function steadily(change) {
  const control = touched?.closest("a, button, label, input, select");
  const before = control?.getBoundingClientRect();
  change();
  if (!before || before.bottom <= 0 || before.top >= innerHeight || !control.offsetParent) return;
  scrollBy(0, control.getBoundingClientRect().top - before.top);
}

export class Problems {
  shown = new Map();

  /** `again` tries once more. It is offered unless the error is a refusal. */
  show(key, control, error, again) {
    const words = wordsOf(error);
    if (this.shown.get(key)?.firstChild.data === words && error instanceof Refusal) return;
    this.clear(key);
    const line = Object.assign(document.createElement("div"), { className: "problem" });
    line.setAttribute("role", "alert");
    line.append(words);
    if (!(error instanceof Refusal)) line.append(" ", retryButton(again));
    steadily(() => control.closest(".group").append(line));
    this.shown.set(key, line);
  }

  clear(key) {
    if (this.shown.has(key)) steadily(() => this.shown.get(key).remove());
    this.shown.delete(key);
  }
}

/** Troubles on one page mostly share a cause, so any such button tries them all again. */
export function retryButton(again) {
  const button = Object.assign(document.createElement("button"), { type: "button", again });
  button.className = "again";
  button.append("Try again");
  button.onclick = () => document.querySelectorAll(".again").forEach((each) => each.again());
  return button;
}
