// Moves between the pages of a folder that computes. Python takes seconds to start, and would end
// with the page. So once it has started, a link or a form changes this page in place.

import { standsIn } from "./command.js";
import { HOME, reloadIfOutdated } from "./edition.js";
import { isPage, isPlainClick, save } from "./files.js";
import { fill } from "./forms.js";
import { host, parse, Refusal, remember, troubleIn, wordsOf } from "./host.js";
import { enliven } from "./page.js";
import { retryButton } from "./problems.js";
import { python } from "./python.js";
import { status } from "./status.js";

const MOST_REDIRECTS = 5;

let shown = new AbortController(); // the life of the page on show
let coming = new AbortController(); // that of the request for the next
let visit = newVisit(); // it marks the entries of the history that belong to the page on show
let isAlone = false; // whether a few words stand in the place of a page
let leaving = null; // what the page on show wants done, if the next one comes
let opened = null; // the address that was last asked for

export function start() {
  const go = (url, response) => open(new URL(url), "pushState", response);
  Object.assign(host, { ask, go, reload: reopen, onLeaving: (action) => (leaving = action) });
  remember({ visit });
  fixLinks();
  addEventListener("popstate", goBack);
  document.addEventListener("click", followLink);
  document.addEventListener("submit", submitForm);
  // Python starts while the reader fills in a form.
  for (const kind of ["input", "pointerdown"]) {
    document.addEventListener(kind, ({ target }) => target.closest?.("form") && python.start());
  }
  if (!standsIn(document, location)) return enliven(shown.signal);
  const form = [...document.forms].find(
    ({ action }) => new URL(action).pathname === location.pathname,
  );
  showAlone("One moment", "This page is computed in your browser. The first takes the longest.");
  if (form) showQuestion(form);
  open(new URL(location.href), "replaceState");
}

function newVisit() {
  return Math.random();
}

/** Like `fetch`, with Python in the place of a server. The response's `address` is the last one. */
async function ask(address, signal) {
  let url = new URL(address);
  for (let k = 0; k < MOST_REDIRECTS; k += 1) {
    const file = !url.search && (await written(url, signal));
    const response = file || (await computed(url, signal));
    signal.throwIfAborted();
    if (response.status !== 302) return Object.assign(response, { address: url });
    url = Object.assign(new URL(response.headers.get("location"), url), { hash: url.hash });
  }
  throw new Error("The page leads only to other pages.");
}

/** Python cannot start if the site has been published anew, since its old files are gone. */
async function computed(url, signal) {
  try {
    return await python.ask(url, signal);
  } catch (error) {
    if (!signal.aborted) await reloadIfOutdated();
    throw error;
  }
}

/** The file at an address, unless it only stands in for the answer. */
async function written(url, signal) {
  const response = await fetch(url, { signal, cache: "no-cache" });
  return response.ok && !standsIn(parse(await response.clone().text()), url) && response;
}

/** Show the page at an address, or save its file. `record` is null if the history has it. */
async function open(url, record, answer) {
  coming.abort();
  const { signal } = (coming = new AbortController());
  const leave = leaving;
  [opened, leaving] = [url, null];
  // This Python has the catalogue and the code of its own edition.
  const renewing = reloadIfOutdated(() => {
    if (signal.aborted) return;
    coming.abort();
    if (record) history[record](record === "pushState" ? null : history.state, "", url);
  });
  status.dismiss();
  document.getElementById("main").ariaBusy = !isAlone;
  try {
    const response = answer ?? (await ask(url, signal));
    const page = isPage(response) && parse(await response.text());
    await renewing;
    signal.throwIfAborted();
    if (page) return show(page, response.address, record, leave?.());
    if (!response.ok) throw await troubleIn(response);
    const link = await save(response);
    if (isAlone) showAlone("Your file is ready", link);
  } catch (error) {
    if (signal.aborted) return;
    const again = error instanceof Refusal ? null : () => open(url, record);
    if (!isAlone) return status.report(wordsOf(error), again);
    const retry = () => (showAlone("One moment"), again());
    showAlone("No answer", `${wordsOf(error)} `, again ? retryButton(retry) : "");
  } finally {
    if (!signal.aborted) document.getElementById("main").ariaBusy = false;
  }
}

/** The page of the address that the browser has gone back to. Until it comes, no other is shown. */
function reopen() {
  isAlone = false;
  showAlone("One moment");
  open(new URL(location.href), null);
}

function show(page, url, record, carried) {
  shown.abort();
  shown = new AbortController();
  isAlone = false;
  const { scrolled } = history.state ?? {};
  if (record === "pushState") remember({ scrolled: scrollY });
  if (record) visit = newVisit();
  // The address comes first, since the page's links are relative.
  if (record === "pushState") history.pushState({ visit, ...carried }, "", url);
  else remember({ visit, ...carried }, url);
  document.title = page.title;
  for (const part of ["header", "main", "footer"]) {
    document.querySelector(`body > ${part}`).replaceWith(page.querySelector(`body > ${part}`));
  }
  fixLinks();
  enliven(shown.signal);
  const target = url.hash && document.getElementById(url.hash.slice(1));
  const start = target || document.getElementById("main");
  start.tabIndex = -1;
  start.classList.add("start");
  start.focus({ preventScroll: true });
  if (target && (record || !scrolled)) target.scrollIntoView();
  else scrollTo(0, record ? 0 : (scrolled ?? 0));
}

/** The menus stay on show when Back changes the address, so their links must not be relative. */
function fixLinks() {
  for (const link of document.querySelectorAll("body > :is(header, footer) a")) {
    link.setAttribute("href", link.href);
  }
}

/** A few words in the place of the page. A form that `showQuestion` has added stays. */
function showAlone(title, ...content) {
  const [heading, line] = ["h1", "p"].map((name) => document.createElement(name));
  heading.append(title);
  line.append(...content);
  const main = document.getElementById("main");
  if (isAlone) {
    main.children[1].replaceWith(line);
    main.children[0].replaceWith(heading);
  } else {
    shown.abort();
    main.replaceChildren(heading, line);
  }
  isAlone = true;
  document.title = `${title} · Vuza canons`;
  document.documentElement.classList.add("ready");
}

/** While its answer is computed, and if that fails, the question can be read and changed. */
function showQuestion(form) {
  document.getElementById("main").append(form);
  form.toggleAttribute("data-answered", true);
  fill(form, Object.fromEntries(new URLSearchParams(location.search)));
  shown = new AbortController();
  enliven(shown.signal);
}

function goBack(event) {
  if (!event.state) remember({ visit }); // a link within the page
  if (history.state.visit === visit && !isAlone) return giveUp();
  if (history.state.visit === visit && isHere(opened)) return;
  event.stopImmediatePropagation(); // desk.js takes those of its own page
  ({ visit } = history.state);
  reopen();
}

/** A page that is on its way is no longer wanted. */
function giveUp() {
  coming.abort();
  document.getElementById("main").ariaBusy = false;
}

function followLink(event) {
  const link = event.target.closest("a[href]");
  if (link && isPlainClick(event)) take(event, new URL(link.getAttribute("href"), location.href));
}

function submitForm(event) {
  const url = new URL(event.target.action);
  url.search = new URLSearchParams(new FormData(event.target));
  take(event, url, true);
}

/** The browser keeps files, other sites, places in this page, and all until Python is needed. */
function take(event, url, isForm = false) {
  const isOurs = url.href.startsWith(HOME.href) && url.pathname.endsWith("/");
  if (event.defaultPrevented || !isOurs || (isHere(url) && url.hash && !isForm)) return;
  if (!python.started && !url.search) return;
  event.preventDefault();
  open(url, isHere(url) ? "replaceState" : "pushState");
}

function isHere(url) {
  return url.pathname === location.pathname && url.search === location.search;
}
