// The script of a page that comes from a server.

import { watchRuns } from "./live.js";
import { enliven } from "./page.js";

const watched = document.querySelector("[data-watch]");
if (watched) watchRuns(watched.dataset.watch);

enliven();
