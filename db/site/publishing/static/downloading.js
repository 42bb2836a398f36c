// The runtime's downloads. A file comes whole or not at all, and a failure names its cause.

import { HOME } from "./edition.js";
import { Trouble } from "./host.js";

export const SILENCE_MS = 20_000;
export const STALLED = "The download has stalled. Check the connection.";
const fetchFile = fetch; // worker.js later gives Pyodide another

/** The text of a file that lies beside the scripts. */
export async function fetchSetting(name) {
  return (await download({ [name]: { url: new URL(name, import.meta.url) } }))[name].text();
}

/** The engraver's files as blobs, by name, or else all the others. `tell` counts the bytes. */
export async function fetchRuntime(isEngraver, tell = () => {}) {
  const index = Object.entries(JSON.parse(await fetchSetting("runtime.json")));
  const wanted = index.filter(([name]) => name.startsWith("verovio") === isEngraver);
  const total = wanted.reduce((sum, [, { size }]) => sum + size, 0);
  const files = wanted.map(([name, { path, size }]) => [name, { url: new URL(path, HOME), size }]);
  return download(Object.fromEntries(files), (done) => tell(done, total));
}

async function download(files, tell = () => {}) {
  const halt = new AbortController();
  const received = new Map();
  let timer;
  const note = (name, bytes) => {
    clearTimeout(timer);
    timer = setTimeout(() => halt.abort(new Trouble(STALLED)), SILENCE_MS);
    tell([...received.set(name, bytes).values()].reduce((sum, each) => sum + each));
  };
  const one = async ([name, file]) => [name, await whole(name, file, halt.signal, note)];
  try {
    return Object.fromEntries(await Promise.all(Object.entries(files).map(one)));
  } finally {
    halt.abort();
    clearTimeout(timer);
  }
}

/** An address holds a checksum, so the browser's copy will do, if it has the right size. */
async function whole(name, { url, size }, signal, note) {
  let cause;
  for (const cache of size ? ["force-cache", "reload"] : ["reload"]) {
    try {
      note(name, 0);
      const response = await fetchFile(url, { cache, signal });
      const blob = await read(response, (bytes) => note(name, bytes));
      if (response.ok && blob.size === (size ?? blob.size)) return blob;
      cause = causeOf(name, response);
    } catch {
      throw (
        signal.reason ?? new Trouble(`The download of ${name} broke off. Check the connection.`)
      );
    }
  }
  throw new Trouble(cause);
}

async function read(response, note) {
  const [reader, chunks] = [response.body.getReader(), []];
  for (let bytes = 0; ;) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks);
    chunks.push(value);
    note((bytes += value.length));
  }
}

function causeOf(name, { ok, status }) {
  if (ok) return `The download of ${name} broke off, or is damaged. Check the connection.`;
  if (status !== 404) return `The site answers with error ${status} for ${name}.`;
  return `The site's file ${name} is missing.`;
}
