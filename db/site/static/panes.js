// The engraved score of a canon's page, a page at a time. It is fetched only while it is in sight.

import { host } from "./host.js";

export class Sheet {
  constructor(section, signal) {
    this.section = section;
    this.signal = signal;
    this.page = this.pages = 1;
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

  /** The address of the page to show, if the server can engrave this score. */
  wanted() {
    const link = this.section.querySelector("#sheet-source a");
    if (!link) return null;
    const url = new URL(link.href);
    url.searchParams.set("page", this.page);
    return url.href;
  }

  /** One request at a time, and then another if the score has changed meanwhile. */
  async renew() {
    const address = this.wanted();
    this.section.querySelector("#engraved").hidden = !address;
    if (!address || !this.inSight || this.busy || address === this.shown) return;
    const status = this.section.querySelector("[aria-live]");
    const paper = this.section.querySelector(".sheet");
    this.busy = true;
    try {
      const response = await host.ask(address, this.signal);
      if (!response.ok) throw new Error(response.statusText);
      paper.innerHTML = await response.text();
      this.page = Math.min(this.page, (this.pages = Number(paper.firstElementChild.dataset.pages)));
      status.textContent = `Page ${paper.firstElementChild.dataset.page} of ${this.pages}`;
      this.shown = address;
    } catch {
      paper.replaceChildren();
      status.textContent = "The score did not come. Turn the page to try again.";
      this.shown = null;
    }
    this.busy = false;
    if (address !== this.wanted()) this.renew();
  }
}
