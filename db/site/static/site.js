import { Desk } from "./desk.js";
import { watchRuns } from "./live.js";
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
});

const players = {};
for (const element of document.querySelectorAll("[data-score]")) {
  players[element.id] = new Player(element);
}
if (players.stage) new Desk(players.stage);
if (players.pad) new Sketch(players.pad, players.metronome);

const watched = document.querySelector("[data-watch]");
if (watched) watchRuns(watched.dataset.watch);

document.documentElement.classList.add("ready"); // layout.html hides the controls until now
