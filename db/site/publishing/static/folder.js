// The script of a page in a published folder.

import { showCommand } from "./command.js";
import { reloadIfOutdated } from "./edition.js";
import { start } from "./navigation.js";
import { enliven } from "./page.js";

addEventListener("pageshow", () => reloadIfOutdated());
if (document.documentElement.hasAttribute("data-computes")) {
  start();
} else {
  showCommand();
  enliven();
}
