// The script of a page in a published folder.

import { showCommand } from "./command.js";
import { enliven } from "./page.js";

if (document.documentElement.hasAttribute("data-computes")) {
  const { start } = await import("./navigation.js");
  start();
} else {
  showCommand();
  enliven();
}
