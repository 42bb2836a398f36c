// The parts of a canon's page that are fetched only when they are looked at: its engraved score,
// a page at a time, and its code to paste.

import { answerAt } from "./host.js";
import { Problems } from "./problems.js";

/** It shows the text at the address that is `wanted()`, which is null while none is. */
class Pane {
  problems = new Problems();

  constructor(element, signal) {
    Object.assign(this, { element, signal });
  }

  /** One request at a time, and then another if the address has changed meanwhile. */
  async renew() {
    const address = this.wanted();
    if (!address || this.isBusy || address === this.shown) return;
    this.isBusy = true;
    this.problems.clear();
    this.begin?.();
    try {
      this.show(await (await answerAt(address, this.signal)).text());
      this.shown = address;
    } catch (error) {
      this.show("");
      this.shown = null;
      this.problems.show(undefined, this.element, error, () => this.renew());
    }
    this.isBusy = false;
    if (!this.signal.aborted && address !== this.wanted()) this.renew();
  }
}

export class Sheet extends Pane {
  page = 1;
  pages = 1;

  constructor(section, signal) {
    super(section.querySelector("#engraved"), signal);
    this.source = section.querySelector("#sheet-source");
    const watch = (changes) => {
      this.inSight = changes.at(-1).isIntersecting;
      this.renew();
    };
    new IntersectionObserver(watch, { rootMargin: "400px" }).observe(section);
    section.addEventListener("click", ({ target }) => {
      if (!target.dataset.turn) return;
      this.page = Math.max(1, Math.min(this.page + Number(target.dataset.turn), this.pages));
      this.renew();
    });
  }

  renew() {
    this.element.hidden = !this.source.querySelector("a"); // the host cannot engrave this score
    return super.renew();
  }

  wanted() {
    const link = this.source.querySelector("a");
    if (!link || !this.inSight) return null;
    const url = new URL(link.href);
    url.searchParams.set("page", this.page);
    return url.href;
  }

  begin() {
    if (!this.shown) this.element.querySelector("[aria-live]").textContent = "Engraving the score…";
  }

  show(svg) {
    const paper = this.element.querySelector(".sheet");
    paper.innerHTML = svg;
    const { page, pages } = paper.firstElementChild?.dataset ?? {};
    if (pages) this.page = Math.min(this.page, (this.pages = Number(pages)));
    this.element.querySelector("[aria-live]").textContent = pages ? `Page ${page} of ${pages}` : "";
  }
}

export class Snippet extends Pane {
  constructor(details, files, signal) {
    super(details, signal);
    this.files = files;
    for (const kind of ["toggle", "change"]) details.addEventListener(kind, () => this.renew());
    this.renew();
  }

  /** Only the right code can be copied. */
  async renew() {
    const copy = this.element.querySelector("[data-copy]");
    copy.disabled = true;
    await super.renew();
    copy.disabled = !this.shown || this.shown !== this.wanted();
  }

  wanted() {
    const name = this.element.querySelector("select").value;
    return this.element.open ? [...this.files.children].find((a) => a.text === name).href : null;
  }

  show(code) {
    this.element.querySelector("code").textContent = code;
  }
}
