// Which publishing of the site this page is from. A script or a file has that in its address. A
// page has not, so a browser may show its own copy of an old one, and the page must ask.

export const HOME = new URL("../../", import.meta.url);
export const EDITION = import.meta.url.match(/static-(\w+)\/[^/]*$/)[1];
const PATIENCE_MS = 2000;

/** With no answer, the page is taken to be current: it works without a network. */
export async function isOutdated() {
  try {
    const options = { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) };
    const current = await (await fetch(new URL("-/edition.txt", HOME), options)).text();
    return /^[0-9a-f]+$/.test(current) && current !== EDITION;
  } catch {
    return false;
  }
}

/** Only once, since a host's own cache may give the old page again. */
export async function reloadIfOutdated({ persisted }) {
  const isReload = !persisted && performance.getEntriesByType("navigation")[0]?.type === "reload";
  if (!isReload && (await isOutdated())) location.reload();
}
