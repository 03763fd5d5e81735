// Swaps in a fresh copy of the page, which keeps the reader's place where a reload would not.
"use strict";

function schedule() {
  setTimeout(refresh, Number(document.getElementById("stale").dataset.refreshMs));
}

async function refresh() {
  try {
    // A hidden tab costs the database nothing, and text that is being selected stays put.
    if (!document.hidden && document.getSelection().isCollapsed) {
      // fetch refuses an address with credentials in it, which the page's own may have.
      const address = location.origin + location.pathname + location.search;
      const response = await fetch(address, { cache: "no-store", signal: AbortSignal.timeout(120000) });
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!fresh.getElementById("stale")) throw new Error(`status ${response.status}`);
      document.title = fresh.title;
      document.querySelector("main").replaceWith(fresh.querySelector("main"));
    }
  } catch {
    document.getElementById("stale").hidden = false;
  }
  schedule();
}

schedule();
