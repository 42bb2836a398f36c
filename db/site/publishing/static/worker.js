// Runs the site's pages in Python: see in_browser.py. All that it loads is in the folder.

import { fetchRuntime, fetchSetting } from "./downloading.js";
import { EDITION, HOME } from "./edition.js";
import { Trouble } from "./host.js";
import { linkSolverDirectly } from "./linking.js";

const LIBRARIES = "/lib/python3.14/site-packages";

let engraver = null;
let isStopped = false;

/** What Python may ask of this script. */
const worker = {
  base: HOME.pathname,
  home: HOME.href,
  edition: EDITION,
  tell: (...progress) => postMessage({ progress }),
  keep: (key, text) => postMessage({ kept: { key, text } }),
  isStopped: () => new Promise((resolve) => setTimeout(() => resolve(isStopped))),
  engraver: () => engraver,
};

function wordsOf(error, what = "Python") {
  const cause = `${error.message ?? error}`.trim().split("\n").at(-1);
  return error instanceof Trouble
    ? cause
    : `${what} cannot run in this browser just now (${cause}).`;
}

function fail(error) {
  postMessage({ failure: wordsOf(error) });
}

/** From a blob, so that it comes as every other file does. */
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
  worker.tell("Starting Python in your browser");
  const links = await fetchSetting("links.json");
  const files = await fetchRuntime(false, (done, total) => {
    worker.tell(`Fetching Python: ${Math.round(total / 1e6)} MB, the first time`, done, total);
  });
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
  const browser = Browser(worker, links, await bytes("vuza.db"));
  postMessage({ ready: true, progress: ["Working"] });
  return browser;
}

async function loadEngraver(files) {
  const modules = ["verovio.mjs", "verovio-module.mjs"].map((name) => moduleOf(files[name]));
  const [verovio, module] = await Promise.all(modules);
  const compiled = await module.default();
  verovio.enableLog(verovio.LOG_OFF, compiled);
  return new verovio.VerovioToolkit(compiled);
}

async function answer({ path, query, kept, engraverFiles }) {
  const { answer } = await started;
  try {
    if (engraverFiles) engraver ??= await loadEngraver(engraverFiles);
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
  isStopped = Boolean(data.stop);
  if (!data.stop) answer(data).catch(fail);
};
