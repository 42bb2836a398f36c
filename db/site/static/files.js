// Downloads that leave the page standing: a file that cannot be had says why, beside its button.

import { answerAt, host } from "./host.js";
import { Problems } from "./problems.js";

const SAVING_MS = 60_000;

export function isPlainClick({ button, ctrlKey, metaKey, shiftKey, altKey }) {
  return !(button || ctrlKey || metaKey || shiftKey || altKey);
}

export function isPage(response) {
  return response.headers.get("content-type")?.startsWith("text/html");
}

export class Files {
  problems = new Problems();

  /** `settled` waits until the links have every change that the reader has made. */
  constructor(element, signal, settled = () => {}) {
    Object.assign(this, { signal, settled });
    element.addEventListener("click", (event) => {
      const link = event.target.closest("a");
      if (!link || !isPlainClick(event)) return;
      event.preventDefault();
      if (link.ariaBusy !== "true") this.take(link);
    });
  }

  async take(link) {
    this.forget();
    await this.settled();
    link.ariaBusy = true;
    try {
      const response = await answerAt(link.href, this.signal);
      if (isPage(response)) return host.go(link.href, response);
      const { href } = await save(response);
      setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
    } catch (error) {
      if (!this.signal.aborted) this.problems.show("file", link, error, () => this.take(link));
    } finally {
      link.ariaBusy = null;
    }
  }

  forget() {
    this.problems.clear("file");
  }
}

/** Returns a link that saves the file again. */
export async function save(response) {
  const url = new URL(response.address ?? response.url);
  const path = url.searchParams.get("path") ?? url.pathname.replace(/\/$/, "");
  const named = response.headers.get("content-disposition")?.match(/filename="(.*)"/)?.[1];
  const name = named ?? path.split("/").at(-1).replace(".sheet", ".svg");
  const href = URL.createObjectURL(await response.blob());
  const link = Object.assign(document.createElement("a"), { href, download: name, text: name });
  link.click();
  return link;
}
