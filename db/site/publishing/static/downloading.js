// The worker's downloads. A file comes whole or not at all, and a failure names its cause.

const SILENCE_MS = 20_000;
const STALLED = "The download has stalled. Check the connection.";
const fetchFile = fetch; // worker.js later gives Pyodide another

export class Lost extends Error {}

/** Each file has a `url`, and perhaps a `size`, and comes as a blob. `tell` counts the bytes. */
export async function download(files, stop, tell = () => {}) {
  const halt = new AbortController();
  if (stop?.aborted) halt.abort(new Lost("Stopped."));
  stop?.addEventListener("abort", () => halt.abort(new Lost("Stopped.")));
  const received = new Map();
  let timer;
  const note = (name, bytes) => {
    clearTimeout(timer);
    timer = setTimeout(() => halt.abort(new Lost(STALLED)), SILENCE_MS);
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

/** An address holds a checksum, so the browser's copy will do, unless it was cut short. */
async function whole(name, { url, size }, signal, note) {
  let cause;
  for (const cache of ["force-cache", "reload"]) {
    try {
      note(name, 0);
      const response = await fetchFile(url, { cache, signal });
      const blob = await read(response, (bytes) => note(name, bytes));
      if (response.ok && blob.size === (size ?? blob.size)) return blob;
      cause = causeOf(name, response);
    } catch {
      throw signal.reason ?? new Lost(`The download of ${name} broke off. Check the connection.`);
    }
  }
  throw new Lost(cause);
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
  return `The site's file ${name} is missing. If the site was published anew, reload the page.`;
}
