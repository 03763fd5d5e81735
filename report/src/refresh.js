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
      // A log that is being read stays open, and where it was.
      for (const open of document.querySelectorAll("details[open]")) {
        const copy = fresh.getElementById(open.id);
        if (copy) copy.open = true;
      }
      const scrolled = [...document.querySelectorAll("details[open] pre")].map((log) => [log.parentElement.id, log.scrollTop]);
      document.querySelector("main").replaceWith(fresh.querySelector("main"));
      for (const [id, top] of scrolled) document.getElementById(id)?.querySelector("pre")?.scrollTo(0, top);
    }
  } catch {
    document.getElementById("stale").hidden = false;
  }
  schedule();
}

schedule();
