// The page's side of the web worker that runs Python. It is given one address at a time.

import { fetchRuntime, SILENCE_MS, STALLED } from "./downloading.js";
import { HOME } from "./edition.js";
import { Trouble } from "./host.js";
import { status } from "./status.js";

const GRACE_MS = 1500; // for Python to stop by itself, and give what it has found
const ENGRAVED = /\.(sheet|pdf|zip)\b/;
const [KEPT, MOST_KEPT] = ["vuza found", 2_000_000]; // a key of the storage, and its characters

class Python {
  worker = null;
  queue = Promise.resolve();
  stops = 0; // how often the reader has pressed Stop, which also ends the jobs that wait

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
    this.silence = setTimeout(() => this.end(STALLED), SILENCE_MS);
    this.worker.onmessage = ({ data }) => {
      clearTimeout(this.silence); // its scripts have come, and it watches its own downloads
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

  async ask(url, signal) {
    const { stops } = this;
    const engraverFiles = ENGRAVED.test(url.pathname + url.search) && (await this.fetchEngraver());
    const answer = this.queue.then(() => {
      if (stops !== this.stops) throw new Trouble("Stopped.");
      return this.run(url, engraverFiles, signal);
    });
    this.queue = answer.catch(() => {});
    return answer;
  }

  /** Outside the queue, so that other questions are answered meanwhile. */
  fetchEngraver() {
    this.start();
    return (this.engraverFiles ??= fetchRuntime(true).catch((error) => {
      this.engraverFiles = null;
      throw error;
    }));
  }

  async run(url, engraverFiles, signal) {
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
        const kept = new Map(keptAnswers()).get(url.searchParams.get("found")) ?? "";
        this.worker.postMessage({ path, query: url.search.slice(1), kept, engraverFiles });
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
    if (!isForAnother) this.stops += 1;
    this.worker?.postMessage({ stop: true });
    if (!this.isReady && isForAnother) return;
    this.job.timer ??= setTimeout(() => this.end("Stopped."), this.isReady ? GRACE_MS : 0);
  }

  end(message) {
    clearTimeout(this.silence);
    this.worker?.terminate();
    this.worker = null;
    this.job?.reject(new Trouble(message));
  }
}

/** What a search has found outlasts a reload, which ends Python: see kept.py. */
function keep({ key, text }) {
  const answers = [[key, text], ...keptAnswers().filter(([other]) => other !== key)];
  let size = 0;
  try {
    const latest = answers.filter(([, each]) => (size += each.length) <= MOST_KEPT);
    if (latest.length) localStorage.setItem(KEPT, JSON.stringify(latest));
  } catch {
    // The storage is full, or forbidden.
  }
}

function keptAnswers() {
  try {
    return [...JSON.parse(localStorage.getItem(KEPT))];
  } catch {
    return [];
  }
}

export const python = new Python();
