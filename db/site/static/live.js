// Keeps the parts of a page marked data-live up to date while other processes write.

const PAUSE_MS = 2000;

/** Poll the list of runs, which is cheap, and fetch the page again only when it has changed. */
export function watchRuns(url) {
  const served = new Map(liveParts(document).map((part) => [part.id, part.innerHTML]));
  let shown = null;

  async function poll() {
    try {
      if (!document.hidden) {
        const runs = await textAt(url);
        if (runs !== shown && (await refresh(served))) shown = runs;
      }
    } catch {
      document.getElementById("running").replaceChildren(); // the server is gone: claim nothing
      served.delete("running");
      shown = null;
    }
    setTimeout(poll, PAUSE_MS);
  }
  setTimeout(poll, PAUSE_MS);
}

/** An error page has no live parts, and would pass for a page on which nothing has changed. */
async function textAt(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(response.statusText);
  return response.text();
}

function liveParts(page) {
  return [...page.querySelectorAll("[data-live]")];
}

/** Replace the parts that have changed, and return whether none had to wait for the reader. */
async function refresh(served) {
  const html = await textAt(location.href);
  let done = true;
  for (const fresh of liveParts(new DOMParser().parseFromString(html, "text/html"))) {
    const part = document.getElementById(fresh.id);
    if (!part || served.get(fresh.id) === fresh.innerHTML) continue;
    if (holdsSelection(part)) {
      done = false;
    } else {
      served.set(fresh.id, fresh.innerHTML);
      replace(part, fresh);
    }
  }
  return done;
}

/** The reader may be about to copy it. */
function holdsSelection(part) {
  const selection = getSelection();
  return !selection.isCollapsed && part.contains(selection.anchorNode);
}

/** Swap the content, and keep what the reader has unfolded, scrolled to or focused. */
function replace(part, fresh) {
  const unfolded = [...part.querySelectorAll("details[id][open]")].map((details) => details.id);
  const scrolled = [...part.querySelectorAll(".scroll")].map((region) => region.scrollLeft);
  const focused = document.activeElement;
  const place = likeIt(part, focused).indexOf(focused);
  part.replaceChildren(...fresh.childNodes);
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  part.querySelectorAll(".scroll").forEach((region, k) => (region.scrollLeft = scrolled[k] ?? 0));
  if (place < 0) return;
  part.tabIndex = -1; // it takes the focus if the element is gone
  (likeIt(part, focused)[place] ?? part).focus({ preventScroll: true });
}

/** The elements of a part with the same tag and address as this one. */
function likeIt(part, element) {
  const same = (other) => other.getAttribute("href") === element.getAttribute("href");
  return [...part.getElementsByTagName(element.localName)].filter(same);
}
