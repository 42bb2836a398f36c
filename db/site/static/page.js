// Brings a page to life: its players, its controls and its buttons.

import { Desk } from "./desk.js";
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
  const players = {};
  for (const element of document.querySelectorAll("[data-score]")) {
    players[element.id] = new Player(element, signal);
  }
  if (players.stage) new Desk(players.stage, signal);
  if (players.pad) new Sketch(players.pad, players.metronome, signal);
  for (const entry of document.querySelectorAll("[data-home]")) {
    const code = entry.querySelector("code");
    const home = new URL(entry.dataset.home, location.href);
    code.textContent = code.textContent.replace("url = {./", () => `url = {${home}`);
  }
  document.documentElement.classList.add("ready"); // layout.html hides the controls until now
}
