// Keeps a live page up to date. It changes only what differs from a fresh copy, so that the reader keeps their
// scroll positions, focus and selection. If no copy comes, it says so in #stale.
"use strict";

/** An answer is overdue after this, plus a tenth of the page's rest, since a large page takes longer to make. */
const OVERDUE_MS = 5000;
const GIVE_UP_MS = 120000;
/** The longest that an update waits for a click to end. */
const CLICK_MS = 3000;

const SILENT = "The coordinator does not answer";
/** @type {Record<number, string | undefined>} */
const REFUSALS = { 401: "The coordinator refuses the password", 503: "The database does not answer" };

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const notice = /** @type {HTMLElement} */ (document.getElementById("stale"));
/** When the figures on show were read, by this browser's clock. */
let readAt = 0;

/**
 * A node's children, by keys that are the same for the same thing in the next copy: its own name where it has
 * one, and else its place among its like.
 * @param {Node} parent
 * @returns {Map<string, ChildNode>}
 */
function keyedChildren(parent) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  /** @type {Map<string, ChildNode>} */
  const children = new Map();
  for (const child of parent.childNodes) {
    const name = child instanceof Element && (child.getAttribute("data-key") ?? child.getAttribute("href") ?? child.id);
    const kind = `${child.nodeName} ${name}`;
    const count = counts.get(kind) ?? 0;
    counts.set(kind, count + 1);
    children.set(`${count} ${kind}`, child);
  }
  return children;
}

/**
 * Makes `old` equal to `fresh`, which it takes apart.
 * @param {Node} old
 * @param {Node} fresh
 */
function update(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old instanceof Text && fresh instanceof Text) {
    updateText(old, fresh.data);
  } else if (old instanceof Element && fresh instanceof Element) {
    updateAttributes(old, fresh);
    updateChildren(old, fresh);
  }
}

/**
 * Changes each word by itself while their number stays, and else all between the common start and end.
 * @param {Text} node
 * @param {string} text
 */
function updateText(node, text) {
  const [before, after] = [node.data.split(/(\s+)/), text.split(/(\s+)/)];
  const pairs = before.length === after.length ? before.map((word, place) => [word, after[place]]) : [[node.data, text]];
  let offset = 0;
  for (const [old, fresh] of pairs) {
    const shorter = Math.min(old.length, fresh.length);
    let [start, end] = [0, 0];
    while (start < shorter && old[start] === fresh[start]) start++;
    while (start + end < shorter && old.at(-1 - end) === fresh.at(-1 - end)) end++;
    if (old !== fresh) {
      // Replacing in one step would collapse a selection of just this part.
      node.insertData(offset + start, fresh.slice(start, fresh.length - end));
      node.deleteData(offset + fresh.length - end, old.length - start - end);
    }
    offset += fresh.length;
  }
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function updateAttributes(old, fresh) {
  for (const name of old.getAttributeNames()) {
    // Only the reader opens and closes a log.
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function updateChildren(old, fresh) {
  const [present, wanted] = [keyedChildren(old), keyedChildren(fresh)];
  for (const [key, child] of present) if (!wanted.has(key)) child.remove();
  let next = old.firstChild;
  for (const [key, model] of wanted) {
    const child = present.get(key) ?? model;
    if (child !== model) update(child, model);
    // A node that moves loses its focus and selection. So the others move instead, when their turn comes.
    if (next && child !== next && child.parentNode === old && isInUse(child)) {
      while (child.previousSibling !== next) child.previousSibling?.remove();
      next.remove();
      next = child;
    }
    if (child === next) next = child.nextSibling;
    else old.insertBefore(child, next);
  }
}

/** @param {Node} node */
function isInUse(node) {
  return node.contains(document.activeElement) || Boolean(getSelection()?.containsNode(node, true));
}

/** @param {number} milliseconds */
function inWords(milliseconds) {
  const seconds = Math.max(0, Math.round(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60);
  if (seconds < 120) return `${seconds} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function showAge() {
  if (notice.hidden) return;
  const age = `Its figures are from ${new Date(readAt).toLocaleTimeString()}, ${inWords(Date.now() - readAt)} ago.`;
  notice.children[1].textContent = age;
}

/** @param {string} cause */
function complain(cause) {
  // A screen reader would read it out again at each change.
  if (notice.children[0].textContent !== cause) notice.children[0].textContent = cause;
  notice.hidden = false;
  showAge();
}

/**
 * Takes note of a copy that has just been put on show.
 * @param {number} arrivedAt
 */
function accept(arrivedAt) {
  readAt = arrivedAt - Number(main.dataset.ageMs);
  notice.hidden = true;
  // `/` shows the newest campaign, and must not turn into the next one.
  if (main.dataset.address) history.replaceState(null, "", new URL(main.dataset.address + location.hash, document.URL));
}

/** @param {number} milliseconds */
function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @returns {Promise<Document | string>} a fresh copy of the page, or why there is none */
async function fetchCopy() {
  try {
    // fetch refuses an address with credentials in it, which the page's own may have.
    const address = location.origin + location.pathname + location.search;
    const response = await fetch(address, { cache: "no-store", signal: AbortSignal.timeout(GIVE_UP_MS) });
    const copy = new DOMParser().parseFromString(await response.text(), "text/html");
    const isOurs = copy.getElementById("stale") !== null;
    if (response.status === 503 && !isOurs) return SILENT;
    return REFUSALS[response.status] ?? (isOurs ? copy : SILENT);
  } catch {
    return SILENT;
  }
}

async function refresh() {
  const overdue = setTimeout(complain, OVERDUE_MS + Number(main.dataset.refreshMs) / 10, SILENT);
  const copy = await fetchCopy();
  const arrivedAt = Date.now();
  clearTimeout(overdue);
  if (typeof copy === "string") return complain(copy);
  // A link that moves between the press and the release loses its click.
  while (main.querySelector("a:active, summary:active") && Date.now() < arrivedAt + CLICK_MS) await sleep(100);
  document.title = copy.title;
  update(main, /** @type {HTMLElement} */ (copy.querySelector("main")));
  accept(arrivedAt);
}

async function follow() {
  accept(Date.now());
  setInterval(showAge, 1000);
  for (;;) {
    await sleep(Number(main.dataset.refreshMs));
    // A hidden tab costs the database nothing, and catches up as soon as it is shown.
    if (document.hidden) await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    await refresh();
  }
}

follow();
