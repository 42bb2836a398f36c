// Runs the site's pages in Python: see in_browser.py. All that it loads is in the folder.

import { download, Lost } from "./downloading.js";
import { EDITION, HOME } from "./edition.js";
import { linkSolverDirectly } from "./linking.js";

const LIBRARIES = "/lib/python3.14/site-packages";
const ENGRAVED = /\.(sheet|pdf|zip)\b/;

let index = null; // the path and the size of each file of the runtime
let engraver = null;
let job = new AbortController(); // it is aborted when the reader stops it

/** What Python may ask of this script. */
const worker = {
  base: HOME.pathname,
  home: HOME.href,
  edition: EDITION,
  tell: (...progress) => postMessage({ progress }),
  keep: (key, text) => postMessage({ kept: { key, text } }),
  isStopped: () => new Promise((resolve) => setTimeout(() => resolve(job.signal.aborted))),
  engraver: () => engraver,
};

function wordsOf(error, what = "Python") {
  const cause = `${error.message ?? error}`.trim().split("\n").at(-1);
  return error instanceof Lost ? cause : `${what} cannot run in this browser just now (${cause}).`;
}

function fail(error) {
  postMessage({ failure: wordsOf(error) });
}

/** The files of the runtime for the engraver, or else all the others. */
function fetchRuntime(isEngraver, phase, stop) {
  const wanted = Object.entries(index).filter(
    ([name]) => name.startsWith("verovio") === isEngraver,
  );
  const total = wanted.reduce((sum, [, { size }]) => sum + size, 0);
  const files = wanted.map(([name, { path, size }]) => [name, { url: new URL(path, HOME), size }]);
  const words = `${phase}: ${Math.round(total / 1e6)} MB, the first time`;
  return download(Object.fromEntries(files), stop, (done) => worker.tell(words, done, total));
}

/** From a blob, since a browser never tries the address of a failed module again. */
function moduleOf(blob) {
  return import(URL.createObjectURL(new Blob([blob], { type: "text/javascript" })));
}

/** Pyodide would wait for ever if a download failed, or if its code could not be compiled. */
async function startPyodide(files) {
  self.fetch = async (url) => {
    const headers = { "content-type": `${url}`.endsWith(".wasm") ? "application/wasm" : "" };
    return new Response(files[`${url}`.split("/").at(-1)], { headers });
  };
  const { instantiateStreaming } = WebAssembly;
  WebAssembly.instantiateStreaming = (...given) => instantiateStreaming(...given).catch(fail);
  const modules = ["pyodide.mjs", "pyodide.asm.mjs"].map((name) => moduleOf(files[name]));
  const [{ loadPyodide }, asm] = await Promise.all(modules);
  return loadPyodide({ indexURL: HOME.href, createPyodideModule: asm.default });
}

async function start() {
  const own = ["runtime.json", "links.json"].map((name) => [
    name,
    { url: new URL(name, location) },
  ]);
  const settings = await download(Object.fromEntries(own));
  index = JSON.parse(await settings["runtime.json"].text());
  const files = await fetchRuntime(false, "Fetching Python for your browser");
  const bytes = async (name) => files[name] && new Uint8Array(await files[name].arrayBuffer());
  worker.tell("Starting Python in your browser", 1, 4);
  const pyodide = await startPyodide(files);
  worker.tell("Unpacking the atlas", 2, 4);
  for (const archive of ["libraries.zip", "vuza.zip"]) {
    pyodide.unpackArchive(await bytes(archive), "zip", { extractDir: LIBRARIES });
  }
  worker.tell("Loading vuza", 3, 4);
  pyodide.runPython("import gc; gc.set_threshold(50_000)"); // as the command does, to start sooner
  const { Browser } = pyodide.pyimport("vuza.db.site.publishing.in_browser");
  const browser = Browser(worker, await settings["links.json"].text(), await bytes("vuza.db"));
  postMessage({ ready: true, progress: ["Working"] });
  return browser;
}

async function loadEngraver() {
  const files = await fetchRuntime(true, "Fetching the engraver", job.signal);
  const modules = ["verovio.mjs", "verovio-module.mjs"].map((name) => moduleOf(files[name]));
  const [verovio, module] = await Promise.all(modules);
  const compiled = await module.default();
  verovio.enableLog(verovio.LOG_OFF, compiled);
  worker.tell("Engraving");
  return new verovio.VerovioToolkit(compiled);
}

async function answer({ path, query, kept }) {
  const { answer } = await started;
  try {
    if (ENGRAVED.test(`${path}?${query}`)) engraver ??= await loadEngraver();
  } catch (error) {
    return postMessage({ trouble: wordsOf(error, "The engraver") }); // Python is none the worse
  }
  // Only a browser that can pause Python lets a stop reach it.
  const given = [path, query, kept];
  const result = WebAssembly.Suspending ? answer.callPromising(...given) : answer(...given);
  postMessage({ answer: await result });
}

linkSolverDirectly();
const started = start();
started.catch(fail);
onmessage = ({ data }) => {
  if (data.stop) return job.abort();
  job = new AbortController();
  answer(data).catch(fail);
};
