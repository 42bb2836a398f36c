// The page's side of the web worker that runs Python. It is given one address at a time.

import { HOME } from "./edition.js";
import { Trouble } from "./host.js";
import { status } from "./status.js";

const GRACE_MS = 1500; // for Python to stop by itself, and give what it has found
const KEPT = "vuza found ";

class Python {
  worker = null;
  queue = Promise.resolve();

  get started() {
    return this.worker !== null;
  }

  start() {
    if (this.worker) return;
    this.isReady = false;
    this.worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.worker.onerror = ({ message }) => {
      const lost = "A script of the site did not come. Check the connection.";
      this.end(message ? `Python cannot run in this browser just now (${message}).` : lost);
    };
    this.worker.onmessage = ({ data }) => {
      if (data.ready) this.isReady = true;
      if (data.progress) this.phase = data.progress;
      if (data.progress && this.job) status.tell(...data.progress);
      if (data.answer) this.job.resolve(new Response(data.answer.body, data.answer));
      if (data.trouble) this.job.reject(new Trouble(data.trouble));
      if (data.failure) this.end(data.failure);
      if (data.kept) keep(data.kept);
    };
    this.phase = ["Starting Python in your browser"];
  }

  ask(url, signal) {
    const answer = this.queue.then(() => this.run(url, signal));
    this.queue = answer.catch(() => {});
    return answer;
  }

  async run(url, signal) {
    signal.throwIfAborted();
    this.start();
    const abandon = () => this.stop(true);
    signal.addEventListener("abort", abandon);
    status.begin(() => this.stop());
    status.tell(...(this.isReady ? ["Working"] : this.phase));
    try {
      return await new Promise((resolve, reject) => {
        this.job = { resolve, reject };
        const path = url.pathname.slice(HOME.pathname.length);
        this.worker.postMessage({ path, query: url.search.slice(1), kept: keptFor(url) });
      });
    } finally {
      clearTimeout(this.job.timer);
      this.job = null;
      signal.removeEventListener("abort", abandon);
      status.end();
    }
  }

  /** A start that the next page needs anyway is left to go on. */
  stop(isForAnother = false) {
    this.worker?.postMessage({ stop: true });
    if (!this.isReady && isForAnother) return;
    this.job.timer ??= setTimeout(() => this.end("Stopped."), this.isReady ? GRACE_MS : 0);
  }

  end(message) {
    this.worker?.terminate();
    this.worker = null;
    this.job?.reject(new Trouble(message));
  }
}

/** What a search has found outlasts a reload, which ends Python: see kept.py. */
function keep({ key, text }) {
  for (const makesRoom of [false, true]) {
    try {
      const older = Object.keys(sessionStorage).filter((name) => name.startsWith(KEPT));
      if (makesRoom) for (const name of older) sessionStorage.removeItem(name);
      return sessionStorage.setItem(KEPT + key, text);
    } catch {
      // The storage is full, or forbidden.
    }
  }
}

function keptFor(url) {
  try {
    return sessionStorage.getItem(KEPT + url.searchParams.get("found")) ?? "";
  } catch {
    return "";
  }
}

export const python = new Python();
