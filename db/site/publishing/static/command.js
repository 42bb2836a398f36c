// Where a page cannot be computed, it shows the command that gives the same. See commands.py.

import { HOME } from "./edition.js";

const SERVED = "http://127.0.0.1:8001/";

/** Whether a written page only stands in for the answer at its address. */
export function standsIn(page, url) {
  const notice = page.getElementById("elsewhere");
  return Boolean(notice && (url.search || notice.hasAttribute("data-always")));
}

export function showCommand() {
  const notice = document.getElementById("elsewhere");
  if (!standsIn(document, location)) return;
  notice.classList.add("alone");
  if (!location.search) return;
  const given = new URLSearchParams(location.search);
  for (const name of ["found", "untapped"]) given.delete(name); // only a page has a use for these
  const recipe = JSON.parse(notice.dataset.command);
  let path = location.pathname.slice(HOME.pathname.length).replace(/\/(index\.html)?$/, "");
  if (!recipe.first) {
    path = encodeURI(given.get("path") ?? "").replace(/^\/+/, "");
    given.delete("path");
  }
  const command = recipe.first && commandOf(recipe, given);
  const served = document.getElementById("served");
  notice.querySelector("#direct code").textContent = command || "vuza serve";
  document.getElementById("which").textContent = "this command";
  served.firstElementChild.textContent = command ? "Or run “vuza serve”, and open" : "Then open";
  served.lastElementChild.textContent = SERVED + path + (`${given}` && `?${given}`);
  served.hidden = false;
}

/** Nothing, unless the recipe has a place for every argument. */
function commandOf({ first, words, flags, last }, given) {
  const left = new Map([...given.keys()].map((name) => [name, given.get(name).trim()]));
  const parts = [first];
  for (const word of words) {
    const name = word.replace("?", "");
    const text = left.get(name);
    if (text ? text.startsWith("-") : name === word) return null;
    if (text) parts.push(quoted(text));
    left.delete(name);
  }
  for (const [name, text] of left) {
    if (!text) continue;
    const flag = (key) => Object.hasOwn(flags, key) && flags[key];
    if (flag(`${name}=${text}`)) parts.push(flag(`${name}=${text}`));
    else if (flag(name)) parts.push(flag(name), quoted(text));
    else return null;
  }
  return [...parts, last].join(" ").trim();
}

/** A reader's text is one word to the shell, whatever it holds. */
function quoted(text) {
  return /^[\w.,/:+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'"'"'`)}'`;
}
