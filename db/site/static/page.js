// Brings a page to life: its players, its controls and its buttons.

import { Desk } from "./desk.js";
import { Files } from "./files.js";
import { keepDraft } from "./forms.js";
import { remember } from "./host.js";
import { Player } from "./player.js";
import "./roving.js";
import { Sketch } from "./sketch.js";

/** Copy the text beside a button. Without a clipboard, as on plain HTTP, leave it selected. */
async function copy(button) {
  const code = button.parentElement.querySelector("code");
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(code);
    button.textContent = "Selected";
  }
}

/** A button tells what it did until the reader's next action, however long that is in coming. */
for (const kind of ["click", "input"]) {
  document.addEventListener(kind, () => {
    for (const button of document.querySelectorAll("[data-copy]")) button.textContent = "Copy";
  });
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-copy]");
  if (button) copy(button);
  if (event.target.matches("[data-print]")) print();
});

/** Start what the page has now. The `signal` ends it, for a host that then shows another page. */
export function enliven(signal = new AbortController().signal) {
  const all = (selector) => document.querySelectorAll(selector);
  for (const entry of all("[data-home]")) {
    const code = entry.querySelector("code");
    const home = new URL(entry.dataset.home, location.href);
    code.textContent = code.textContent.replaceAll("{./", () => `{${home}`);
  }
  for (const results of all("[data-answers]"))
    remember({}, results.dataset.answers + location.hash);
  for (const form of document.forms) keepDraft(form, signal);
  for (const files of all("[data-saved]")) new Files(files, signal);
  for (const stage of all("#stage")) new Desk(stage, signal);
  const players = {};
  for (const element of all("[data-score]:not(#stage)")) {
    players[element.id] = new Player(element, signal);
  }
  if (players.pad) new Sketch(players.pad, players.metronome, signal);
  document.documentElement.classList.add("ready"); // layout.html hides the controls until now
}
