// Runs the site's pages in Python: see in_browser.py. All that it loads is in the folder.

import { linkSolverDirectly } from "./linking.js";

const HOME = new URL("../../../", import.meta.url);
const RUNTIME = new URL("-/runtime/", HOME);
const LIBRARIES = "/lib/python3.14/site-packages";
const ENGRAVED = /\.(sheet|pdf|zip)\b/;

const load = (name) => import(new URL(name, RUNTIME));
const fail = (error) => postMessage({ failure: `${error.message ?? error}`.trim().split("\n").at(-1) });
let isStopped = false;
let engraver = null;

// Pyodide would wait for ever for a file that is missing, or that has the wrong media type.
const plainFetch = fetch;
self.fetch = async (url, options) => {
  try {
    const response = await plainFetch(url, options);
    if (!response.ok) throw new Error(`${`${url}`.split("/").at(-1)} is missing`);
    const headers = { "content-type": "application/wasm" };
    const isMistyped = response.headers.get("content-type") !== headers["content-type"];
    if (`${url}`.endsWith(".wasm") && isMistyped) return new Response(response.body, { headers });
    return response;
  } catch (error) {
    fail(error);
    throw error;
  }
};

/** What Python may ask of this script. */
const worker = {
  base: HOME.pathname,
  home: HOME.href,
  tell: (...progress) => postMessage({ progress }),
  isStopped: () => new Promise((resolve) => setTimeout(() => resolve(isStopped))),
  engraver: () => engraver,
};

async function start() {
  const bytes = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());
  const archives = ["libraries.zip", "vuza.zip"].map((name) => bytes(new URL(name, RUNTIME)));
  const settings = await (await fetch(new URL("settings.json", RUNTIME))).text();
  const { database } = JSON.parse(settings);
  const catalogue = database ? bytes(new URL(`${database}/vuza.db`, HOME)) : undefined;
  worker.tell("Starting Python in your browser: 24 MB, the first time", 1, 4);
  const [{ loadPyodide }, asm] = await Promise.all(["pyodide.js", "pyodide.asm.js"].map(load));
  const pyodide = await loadPyodide({ indexURL: RUNTIME.href, createPyodideModule: asm.default });
  worker.tell("Unpacking the atlas", 2, 4);
  for (const archive of archives) {
    pyodide.unpackArchive(await archive, "zip", { extractDir: LIBRARIES });
  }
  worker.tell("Loading vuza", 3, 4);
  pyodide.runPython("import gc; gc.set_threshold(50_000)"); // as the command does, to start sooner
  const { Browser } = pyodide.pyimport("vuza.db.site.publishing.in_browser");
  const browser = Browser(worker, settings, await catalogue);
  postMessage({ ready: true, progress: ["Working"] });
  return browser;
}

async function loadEngraver() {
  worker.tell("Loading the engraver");
  const [verovio, module] = await Promise.all(["verovio.js", "verovio-module.js"].map(load));
  const compiled = await module.default();
  verovio.enableLog(verovio.LOG_OFF, compiled);
  return new verovio.VerovioToolkit(compiled);
}

async function answer({ path, query }) {
  const browser = await started;
  if (ENGRAVED.test(`${path}?${query}`)) engraver ??= await loadEngraver();
  // Only a browser that can pause Python lets a stop reach it.
  const { answer } = browser;
  const result = WebAssembly.Suspending ? answer.callPromising(path, query) : answer(path, query);
  postMessage({ answer: await result });
}

linkSolverDirectly();
const started = start();
started.catch(fail);
onmessage = ({ data }) => {
  isStopped = Boolean(data.stop);
  if (!data.stop) answer(data).catch(fail);
};
