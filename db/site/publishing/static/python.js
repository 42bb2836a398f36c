// The page's side of the web worker that runs Python. It is given one address at a time.

import { HOME } from "./command.js";
import { status } from "./status.js";

const GRACE_MS = 1500; // for Python to stop by itself, and give what it has found

/** An error whose words are meant for the reader. */
export class Trouble extends Error {
  forReader = this.message;
}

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
    this.worker.onerror = ({ message }) => this.fail(message ?? "its script did not come");
    this.worker.onmessage = ({ data }) => {
      if (data.ready) this.isReady = true;
      if (data.progress) this.phase = data.progress;
      if (data.progress && this.job) status.tell(...data.progress);
      if (data.answer) this.job.resolve(new Response(data.answer.body, data.answer));
      if (data.failure) this.fail(data.failure);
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
        this.worker.postMessage({ path, query: url.search.slice(1) });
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

  fail(cause) {
    this.end(`Python cannot run in this browser just now (${cause}). Try again, or install vuza.`);
  }

  end(message) {
    this.worker?.terminate();
    this.worker = null;
    this.job?.reject(new Trouble(message));
  }
}

export const python = new Python();
