// What the tests ask of a page. browser.py loads this into each one.
"use strict";

/** @param {string} selector */
function one(selector) {
  const found = document.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`there is no ${selector}`);
  return found;
}

/**
 * Whether the element is within the window, and nothing covers its middle.
 * @param {string} selector
 */
function isInView(selector) {
  const { left, right, top, bottom } = one(selector).getBoundingClientRect();
  const isWithin = left > -1 && top > -1 && right < innerWidth + 1 && bottom < innerHeight + 1;
  return isWithin && one(selector).contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
}

/** The texts that are too small to read or that stick out of their plot, and a page that is wider than its window. */
function layoutFaults() {
  const SMALLEST_PIXELS = 11;
  const faults = document.documentElement.scrollWidth > innerWidth ? ["the page is too wide"] : [];
  for (const text of document.querySelectorAll("main :not(:empty, title, :has(*))")) {
    const scale = text instanceof SVGTextElement ? text.ownerSVGElement?.getScreenCTM()?.a : 1;
    const pixels = parseFloat(getComputedStyle(text).fontSize) * (scale ?? 0);
    if (pixels < SMALLEST_PIXELS) faults.push(`${text.textContent} is ${pixels} px`);
    const [inner, outer] = [text, text.closest("svg") ?? text].map((each) => each.getBoundingClientRect());
    if (inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom) {
      faults.push(`${text.textContent} is clipped`);
    }
  }
  return faults;
}

/**
 * Selects the first `words` in the element's own text.
 * @param {string} selector
 * @param {string} words
 */
function select(selector, words) {
  const text = [...one(selector).childNodes].find((node) => node instanceof Text && node.data.includes(words));
  if (!(text instanceof Text)) throw new Error(`${selector} does not say ${words}`);
  const start = text.data.indexOf(words);
  getSelection()?.setBaseAndExtent(text, start, text, start + words.length);
}

/**
 * Updates a box from one random tree to the next, with the focus on a link that they all have.
 * @param {number} rounds
 * @returns {string | null} the first difference from the tree asked for, or the loss of the focus
 */
function updateAtRandom(rounds) {
  let state = 1;
  /** @param {number} limit */
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const words = () => Array.from({ length: below(4) }, () => ["1", "11", "121", "a", "😀", "😁"][below(6)]).join(" ");
  /** @type {(depth: number, kept: string) => string} */
  const children = (depth, kept) => {
    const nodes = Array.from({ length: depth > 0 ? below(6) : 0 }, () => {
      const [tag, attribute] = [["div", "span"][below(2)], ["", "class", "data-key", "data-key"][below(4)]];
      return below(4) ? `<${tag} ${attribute && `${attribute}=k${below(4)}`}>${children(depth - 1, "")}</${tag}>` : words();
    });
    nodes.splice(below(nodes.length + 1), 0, kept);
    return nodes.join("") + words();
  };
  const tree = () => {
    const link = `<div data-key=kept>${children(1, "<a href=#kept>link</a>")}</div>`;
    return Object.assign(document.createElement("div"), { innerHTML: children(3, link) });
  };
  const box = document.body.appendChild(tree());
  const link = one("[href='#kept']");
  link.focus();
  for (let round = 0; round < rounds; round++) {
    const fresh = tree();
    const wanted = fresh.cloneNode(true);
    update(box, fresh);
    if (!box.isEqualNode(wanted)) return `round ${round} gave ${box.innerHTML}`;
    if (document.activeElement !== link) return `round ${round} lost the focus`;
  }
  return null;
}

// Playwright runs this file in a scope of its own.
Object.assign(window, { one, isInView, layoutFaults, select, updateAtRandom });
