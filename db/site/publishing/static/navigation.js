// Moves between the pages of a folder that computes. Python takes seconds to start, and would end
// with the page. So once it has started, a link or a form changes this page in place.

import { HOME, standsIn } from "./command.js";
import { host } from "./host.js";
import { enliven } from "./page.js";
import { python, Trouble } from "./python.js";
import { status } from "./status.js";

const MOST_REDIRECTS = 5;

let shown = new AbortController(); // the life of the page on show
let coming = new AbortController(); // that of the request for the next
let visit = newVisit(); // it marks the entries of the history that belong to the page on show

export function start() {
  Object.assign(host, { ask, go: (url) => open(new URL(url), "pushState") });
  history.replaceState({ visit }, "");
  addEventListener("popstate", goBack);
  document.addEventListener("click", followLink);
  document.addEventListener("submit", submitForm);
  // Python starts while the reader fills in a form.
  for (const kind of ["input", "pointerdown"]) {
    document.addEventListener(kind, ({ target }) => target.closest?.("form") && python.start());
  }
  if (!standsIn(document, location)) return enliven(shown.signal);
  showAlone("One moment", "This page is computed in your browser. The first takes the longest.");
  open(new URL(location.href), "replaceState", true);
}

function newVisit() {
  return Math.random();
}

/** Like `fetch`, with Python in the place of a server. The response's `address` is the last one. */
async function ask(address, signal) {
  let url = new URL(address);
  for (let k = 0; k < MOST_REDIRECTS; k += 1) {
    const file = !url.search && (await written(url, signal));
    const response = file || (await python.ask(url, signal));
    signal.throwIfAborted();
    if (response.status !== 302) return Object.assign(response, { address: url });
    url = Object.assign(new URL(response.headers.get("location"), url), { hash: url.hash });
  }
  throw new Error("The page leads only to other pages.");
}

/** The file at an address, unless it only stands in for the answer. */
async function written(url, signal) {
  const response = await fetch(url, { signal });
  return response.ok && !standsIn(parse(await response.clone().text()), url) && response;
}

function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/** Show the page at an address, or save its file. If `isBlank`, there is no page to stay on. */
async function open(url, record, isBlank = false) {
  coming.abort();
  const { signal } = (coming = new AbortController());
  document.getElementById("main").ariaBusy = !isBlank;
  try {
    const response = await ask(url, signal);
    if (response.headers.get("content-type")?.startsWith("text/html")) {
      const page = parse(await response.text());
      signal.throwIfAborted();
      show(page, response.address, record);
    } else {
      const link = await save(response);
      if (isBlank) showAlone("Your file is ready", link);
    }
  } catch (error) {
    if (signal.aborted) return;
    const message = error.forReader ?? "The page did not come. Check the connection.";
    if (!isBlank) return status.report(message);
    const again = Object.assign(document.createElement("a"), { href: url, text: "Try again" });
    showAlone("No answer", `${message} `, again);
  } finally {
    if (!signal.aborted) document.getElementById("main").ariaBusy = false;
  }
}

function show(page, url, record) {
  shown.abort();
  shown = new AbortController();
  const { scrolled } = history.state ?? {};
  if (record === "pushState") history.replaceState({ visit, scrolled: scrollY }, "");
  if (record) visit = newVisit();
  history[record ?? "replaceState"]({ visit }, "", url); // first: the page's links are relative
  document.title = page.title;
  for (const part of ["header", "main", "footer"]) {
    document.querySelector(`body > ${part}`).replaceWith(page.querySelector(`body > ${part}`));
  }
  enliven(shown.signal);
  const target = url.hash && document.getElementById(url.hash.slice(1));
  const start = target || document.getElementById("main");
  start.tabIndex = -1;
  start.classList.add("start");
  start.focus({ preventScroll: true });
  if (target && (record || !scrolled)) target.scrollIntoView();
  else scrollTo(0, record ? 0 : (scrolled ?? 0));
}

function showAlone(title, ...content) {
  shown.abort();
  const [heading, line] = ["h1", "p"].map((name) => document.createElement(name));
  heading.append(title);
  line.append(...content);
  document.getElementById("main").replaceChildren(heading, line);
  document.title = `${title} · Vuza canons`;
  document.documentElement.classList.add("ready");
}

/** Returns a link that saves the file again. */
async function save(response) {
  if (!response.ok) throw new Trouble((await response.json()).error);
  const named = response.headers.get("content-disposition")?.match(/filename="(.*)"/)?.[1];
  const path = response.address.searchParams.get("path") ?? response.address.pathname.slice(0, -1);
  const name = named ?? path.split("/").at(-1).replace(".sheet", ".svg");
  const href = URL.createObjectURL(await response.blob());
  const link = Object.assign(document.createElement("a"), { href, download: name, text: name });
  link.click();
  return link;
}

function goBack(event) {
  if (!event.state) history.replaceState({ visit }, ""); // a link within the page
  if (history.state.visit === visit) return;
  event.stopImmediatePropagation(); // desk.js takes those of its own page
  ({ visit } = history.state);
  shown.abort();
  open(new URL(location.href), null, true);
}

function followLink(event) {
  const link = event.target.closest("a[href]");
  const isPlain = !(event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (link && isPlain) take(event, new URL(link.getAttribute("href"), location.href));
}

function submitForm(event) {
  const url = new URL(event.target.action);
  url.search = new URLSearchParams(new FormData(event.target));
  take(event, url, true);
}

/** The browser keeps files, other sites, places in this page, and all until Python is needed. */
function take(event, url, isForm = false) {
  const isPage = url.href.startsWith(HOME.href) && url.pathname.endsWith("/");
  const isHere = url.pathname === location.pathname && url.search === location.search;
  if (event.defaultPrevented || !isPage || (isHere && url.hash && !isForm)) return;
  if (!python.started && !url.search) return;
  event.preventDefault();
  open(url, isHere ? "replaceState" : "pushState");
}
