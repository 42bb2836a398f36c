// Which publishing of the site this page is from. A script or a file has that in its address. A
// page has not, so a browser may show its own copy of an old one, and the page must ask.

export const HOME = new URL("../../", import.meta.url);
export const EDITION = import.meta.url.match(/static-(\w+)\/[^/]*$/)[1];
const PATIENCE_MS = 2000;

/** With no answer, the page is taken to be current: it works without a network. */
async function currentEdition() {
  try {
    const options = { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) };
    const text = await (await fetch(new URL("-/edition.txt", HOME), options)).text();
    return /^[0-9a-f]+$/.test(text) ? text : EDITION;
  } catch {
    return EDITION;
  }
}

/** Only once for each edition, since a host's own cache may give the old page again. */
export async function reloadIfOutdated(prepare = () => {}) {
  const current = await currentEdition();
  if (current === EDITION || current === history.state?.reloadedFor) return;
  prepare();
  history.replaceState({ ...history.state, reloadedFor: current }, "");
  location.reload();
}
