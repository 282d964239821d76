// @ts-check
// Lets the reader explore the network and search the table of nodes. Users' text
// is only ever set as text. Nodes and clusters are places in the lists of the data.
"use strict";

/**
 * The data, as packedNodes in nodes.go has them.
 * @typedef {{number: number, name: string, style: string, size: number}} Cluster
 * @typedef {{noun: string, title: string, clusters: Cluster[], labels: number[], certainty: number[], others: number[][]}} Level
 * @typedef {{names: string[], degrees: number[], spots: number[], attributes: string[][], levels: Level[]}} Data
 */

/**
 * What the reader has chosen: a node, the matches of a search, or the members of a cluster.
 * At another level, those members stand for the cluster that holds most of them.
 * @typedef {{node?: number, matches?: number[], members?: number[]}} Choice
 */

const MAX_ROWS = 500;
/** Longer lists of names wait for a click, as they take the browser a while. */
const MAX_NAMES = 2000;
/** Under this percentage a node's place is in doubt. */
const CERTAIN = 95;
/** Spots are in tenths of the picture's units. */
const SPOT_UNIT = 10;
/** How far from a node the pointer may be, in pixels. */
const REACH = 8;
/** The table's columns: these, then one for each level, then the attributes. */
const [CLUSTER, CERTAINTY, OTHERWISE, LEVELS] = [1, 2, 3, 5];

/** @template {Element} T @param {string} selector @param {new () => T} type @returns {T} */
function element(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

const table = element("#node-table", HTMLTableElement);
const search = element("#search", HTMLInputElement);
const filter = element("#cluster", HTMLSelectElement);
const find = element("#find", HTMLInputElement);
const levelMenu = element("#level", HTMLSelectElement);
const colour = element("#colour", HTMLSelectElement);
const map = element("#map svg", SVGSVGElement);
const marks = element("#marks", SVGGElement);
const tip = element("#tip", HTMLElement);
const label = element("#label", HTMLElement);
const chosen = element("#chosen", HTMLElement);
const headings = Array.from(table.rows[0].cells);
const titles = headings.map((th) => th.textContent ?? "");

/** @type {Data} */
let data;
/** @type {Level} */
let level;
/** All nodes, in the table's order. @type {number[]} */
let nodes = [];
/** Each node's name and its attributes, as a search sees them. @type {string[][]} */
let searchable = [];
/** @type {Choice | undefined} */
let choice;
/** Where the focus returns to when the choice is cleared. @type {HTMLElement} */
let chooser = find;
/** The members of the cluster that the table is filtered by. @type {number[]} */
let filtered = [];
let order = { column: CERTAINTY, sign: 1 };

/** Drops case and accents, and splits the words. @param {string} text @returns {string[]} */
function wordsOf(text) {
  return text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().split(/[\s_-]+/);
}

/** @param {number} count @returns {string} */
function spelled(count) {
  return count.toLocaleString("en");
}

/** @param {string} tag @param {string} className @param {...(Node | string)} children @returns {HTMLElement} */
function make(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => void} act @returns {HTMLElement} */
function button(text, act) {
  const made = make("button", "action", text);
  made.addEventListener("click", act);
  return made;
}

/** @param {number} cluster @returns {HTMLElement} */
function chip(cluster) {
  if (cluster < 0) return make("span", "quiet", "none of these");
  const { number, name, style } = level.clusters[cluster];
  const made = make("span", "chip", String(number));
  made.style.cssText = style;
  return name ? make("span", "", made, " ", make("bdi", "", name)) : made;
}

/** @param {number} node @returns {HTMLElement} */
function link(node) {
  const made = make("a", level.certainty[node] < CERTAIN ? "name uncertain" : "name", data.names[node]);
  made.setAttribute("href", "#network");
  made.dataset.node = String(node);
  return made;
}

/** @param {number} cluster @returns {number[]} */
function membersOf(cluster) {
  return nodes.filter((node) => level.labels[node] === cluster);
}

/** The cluster that holds most of some nodes. @param {number[]} some @returns {number} */
function hostOf(some) {
  const counts = level.clusters.map(() => 0);
  for (const node of some) counts[level.labels[node]]++;
  return counts.reduce((best, count, cluster) => (count > counts[best] ? cluster : best), 0);
}

// The table of nodes.

/** A node's row, as plain values. @param {number} node @returns {(string | number)[]} */
function valuesOf(node) {
  const number = (/** @type {Level} */ at) => at.clusters[at.labels[node]]?.number ?? "";
  return [
    data.names[node], number(level), level.labels[node] < 0 ? "" : level.certainty[node], level.others[node][1] ?? 0, data.degrees[node],
    ...data.levels.map(number), ...data.attributes.map((values) => values[node]),
  ];
}

/** @param {number} node @returns {HTMLElement} */
function drawRow(node) {
  /** @type {(Node | string)[][]} */
  const cells = valuesOf(node).map((value, at) => [at === CERTAINTY && value !== "" ? `${value}%` : String(value)]);
  const [other, percent] = level.others[node];
  [cells[0], cells[CLUSTER], cells[OTHERWISE]] = [[link(node)], [chip(level.labels[node])], percent ? [chip(other), ` ${percent}%`] : []];
  return make("tr", "", ...cells.filter((_, at) => !headings[at].hidden).map((parts) => make("td", "", ...parts)));
}

/** @returns {void} */
function drawTable() {
  const words = wordsOf(search.value);
  const found = nodes.filter((node) => (!filter.value || level.labels[node] === Number(filter.value)) && words.every((word) => searchable[node].some((text) => text.includes(word))));
  table.tBodies[0].replaceChildren(...found.slice(0, MAX_ROWS).map(drawRow));
  const rest = found.length > MAX_ROWS ? `; showing the first ${spelled(MAX_ROWS)}` : "";
  element("#shown", HTMLElement).textContent = `${spelled(found.length)} of ${spelled(nodes.length)} nodes${rest}.`;
}

/** Sorts the table, with empty cells last. @returns {void} */
function sortTable() {
  const { column, sign } = order;
  const keys = data.names.map((_, node) => valuesOf(node)[column]);
  const collator = new Intl.Collator("en", { numeric: true });
  nodes.sort((i, j) => {
    const [a, b] = [keys[i], keys[j]];
    return a === b ? i - j : Number(a === "") - Number(b === "") || sign * (Number(a) - Number(b) || collator.compare(String(a), String(b)));
  });
  headings.forEach((th, at) => (th.ariaSort = at !== column ? null : sign > 0 ? "ascending" : "descending"));
  drawTable();
}

/** Saves some nodes as CSV. Text that a spreadsheet would run gets an apostrophe. @param {number[]} some @param {string} file @returns {void} */
function download(some, file) {
  const cell = (/** @type {string | number} */ value) =>
    `"${/^\s*[=+@-]/.test(String(value)) && Number.isNaN(Number(value)) ? "'" : ""}${String(value).replaceAll('"', '""')}"`;
  const line = (/** @type {(string | number)[]} */ values) => values.map(cell).join(",") + "\r\n";
  const head = ["node", level.noun, "name", "certainty", "degree", ...titles.slice(LEVELS + data.levels.length)];
  const lines = some.map((node) => {
    const [name, number, certainty, , degree, ...rest] = valuesOf(node);
    const own = level.clusters[level.labels[node]];
    return line([name, number, own?.name ?? "", own ? Number(certainty) / 100 : "", degree, ...rest.slice(data.levels.length)]);
  });
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob(["\ufeff", line(head), ...lines], { type: "text/csv" }));
  anchor.download = file;
  anchor.click();
}

// The network.

/** @param {number} node @returns {number[]} its x, y and radius */
function spotOf(node) {
  return data.spots.slice(3 * node, 3 * node + 3).map((length) => length / SPOT_UNIT);
}

/** Outlines those of some nodes that are drawn, each spot once. @param {number[]} some @param {number} gap @returns {string} */
function outline(some, gap) {
  const circles = some.map(spotOf).filter(([, , radius]) => radius > 0).map(([x, y, radius]) => {
    const r = radius + gap;
    return `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  });
  return Array.from(new Set(circles)).join("");
}

/** Pales all nodes but some, rings a few, and names one. @param {number[]} lit @param {number[]} ringed @param {number} [named] @returns {void} */
function highlight(lit, ringed, named) {
  map.classList.toggle("veiled", lit.length > 0);
  element("#holes", SVGPathElement).setAttribute("d", outline(lit, 0.1));
  element(".ring", SVGPathElement).setAttribute("d", outline(ringed, 2.5));
  const [x, y, radius] = named === undefined ? [0, 0, 0] : spotOf(named);
  const { width, height } = map.viewBox.baseVal;
  label.hidden = radius === 0;
  label.textContent = data.names[named ?? -1] ?? "";
  const top = `${(100 * y) / height}%`;
  label.style.inset = x < width / 2 ? `${top} auto auto ${(100 * (x + radius + 4)) / width}%` : `${top} ${100 - (100 * (x - radius - 4)) / width}% auto auto`;
  const names = new Set(lit.map((node) => data.names[node]));
  for (const text of map.querySelectorAll(".names text")) {
    text.setAttribute("class", text.textContent === label.textContent ? "named" : names.has(text.textContent ?? "") ? "lit" : "");
  }
}

/** @param {number} node @returns {HTMLElement[]} */
function describe(node) {
  const pairs = [level.labels[node], level.certainty[node], ...level.others[node]];
  const chances = pairs[0] < 0 ? [`has no edge, and so no ${level.noun}`] : pairs.flatMap((value, at) => (at % 2 ? [make("span", "chance", chip(pairs[at - 1]), ` ${value}%`), " "] : []));
  const values = data.attributes.map((column, at) => column[node] && `${titles[LEVELS + data.levels.length + at]}: ${column[node]}`);
  const facts = [`Edges: ${spelled(data.degrees[node])}`, ...values].filter(Boolean).join(" · ");
  return [make("p", "", make("b", "", make("bdi", "", data.names[node])), " ", ...chances), make("p", "quiet", facts)];
}

/** Lists nodes under a heading, so that a copy of the text keeps them apart. @param {number[]} some @param {string} file @param {...(Node | string)} heading @returns {HTMLElement[]} */
function nameList(some, file, ...heading) {
  const list = make("p", "names");
  const separator = some.some((node) => data.names[node].includes(",")) ? "; " : ", ";
  const show = (/** @type {number} */ most) => {
    list.replaceChildren();
    some.slice(0, most).forEach((node, at) => list.append(at > 0 ? separator : "", link(node)));
  };
  show(MAX_NAMES);
  const copy = button("Copy names", async () => {
    const copied = navigator.clipboard?.writeText(some.map((node) => data.names[node]).join("\n")).then(() => true, () => false);
    copy.textContent = (await copied) ? "Copied" : "This browser forbids copying";
  });
  const all = button(`Show all, not only ${spelled(MAX_NAMES)}`, () => {
    show(some.length);
    copy.focus();
    all.remove();
  });
  return [make("p", "heading", ...heading, " ", button("Download", () => download(some, file)), copy, some.length > MAX_NAMES ? all : ""), list];
}

/** @returns {void} */
function drawChoice() {
  chosen.hidden = !choice;
  if (!choice) return highlight([], []);
  const { node, matches, members } = choice;
  const cluster = members ? hostOf(members) : level.labels[node ?? -1];
  const lit = (matches ?? membersOf(cluster)).sort((i, j) => Number(j === node) - Number(i === node) || data.degrees[j] - data.degrees[i] || i - j);
  const parts = node === undefined ? [] : describe(node);
  if (matches?.length === 0) {
    parts.push(make("p", "", "No name matches."));
  } else if (matches) {
    parts.push(...nameList(lit, "matches.csv", `${spelled(lit.length)} names match.`));
  } else if (cluster >= 0) {
    const { number, size } = level.clusters[cluster];
    const held = lit.length < size ? `, of which this page holds ${spelled(lit.length)}` : "";
    parts.push(...nameList(lit, `${level.noun}-${number}.csv`, make("span", "noun", level.noun), " ", chip(cluster), ` has ${spelled(size)} ${size === 1 ? "node" : "nodes"}${held}.`));
  }
  highlight(lit, matches?.slice(0, MAX_ROWS) ?? (node === undefined ? [] : [node]), node);
  chosen.replaceChildren(button("Clear", clear), ...parts);
  chosen.scrollTop = 0;
}

/** Shows a choice, and scrolls its node clear of the panel. @param {Choice} made @param {Element} by @returns {void} */
function choose(made, by) {
  choice = made;
  tip.hidden = true;
  if (!chosen.contains(by)) chooser = by instanceof HTMLElement ? by : find;
  if (by !== find) find.value = "";
  drawChoice();
  if (by !== map) element("#stage", HTMLElement).scrollIntoView({ block: "nearest" });
  if (!label.hidden) label.scrollIntoView({ block: "nearest" });
  if (by !== find) chosen.focus({ preventScroll: true });
}

/** @returns {void} */
function clear() {
  if (chosen.contains(document.activeElement)) (chooser.getClientRects().length > 0 ? chooser : find).focus();
  [choice, find.value] = [undefined, ""];
  drawChoice();
}

/** @returns {void} */
function showFound() {
  const words = wordsOf(find.value);
  if (!words.join("")) {
    choice = undefined;
    return drawChoice();
  }
  const matches = nodes.filter((node) => words.every((word) => searchable[node][0].includes(word)));
  const node = matches.find((each) => data.names[each] === find.value) ?? matches.find((each) => searchable[each][0] === words.join(""));
  choose(matches.length === 1 ? { node: matches[0] } : { node, matches }, find);
}

/** @param {MouseEvent} event @returns {number | undefined} */
function nodeAt(event) {
  const frame = map.getBoundingClientRect();
  const perPixel = (SPOT_UNIT * map.viewBox.baseVal.width) / frame.width;
  const [x, y, { spots }] = [(event.clientX - frame.left) * perPixel, (event.clientY - frame.top) * perPixel, data];
  let nearest;
  let least = REACH * perPixel;
  for (let at = 0; at < spots.length; at += 3) {
    const gap = Math.hypot(spots[at] - x, spots[at + 1] - y) - spots[at + 2];
    if (gap < least && spots[at + 2] > 0) [nearest, least] = [at / 3, gap];
  }
  return nearest;
}

/** Puts the tip on the side of the pointer that has more room. @param {MouseEvent} event @returns {void} */
function hover(event) {
  const node = nodeAt(event);
  tip.hidden = node === undefined || node === choice?.node;
  if (node === undefined) return;
  tip.replaceChildren(...describe(node));
  const frame = map.getBoundingClientRect();
  const [x, y] = [event.clientX - frame.left, event.clientY - frame.top + 2 * REACH];
  tip.style.inset = x < frame.width / 2 ? `${y}px auto auto ${x}px` : `${y}px ${frame.width - x}px auto auto`;
}

/** Shows the chosen colouring, with the veil between its nodes and its labels. @returns {void} */
function showColours() {
  const keys = Array.from(document.querySelectorAll(".colours"));
  const shown = colour.value ? Number(colour.value) : keys.findIndex((key) => key.getAttribute("data-level") === levelMenu.value);
  keys.forEach((key, at) => key.toggleAttribute("hidden", at !== shown));
  map.querySelectorAll(".colouring").forEach((group, at) => {
    group.setAttribute("style", `display: ${at === shown ? "inline" : "none"}`);
    if (at === shown) group.querySelector(".labels")?.before(marks);
  });
}

/** Turns the whole page to the chosen level, and keeps the reader's place on it. @returns {void} */
function showLevel() {
  const place = Array.from(document.querySelectorAll("section")).find((section) => section.getBoundingClientRect().bottom > innerHeight / 3);
  const before = place?.getBoundingClientRect().top ?? 0;
  level = data.levels[levelMenu.selectedIndex];
  for (const part of document.querySelectorAll(".level")) part.toggleAttribute("hidden", part.getAttribute("data-level") !== levelMenu.value);
  data.levels.forEach((each, at) => (headings[LEVELS + at].hidden = each === level));
  headings[CLUSTER].children[0].textContent = level.title;
  filter.replaceChildren(new Option(`All ${level.noun}s`, ""));
  level.clusters.forEach(({ number, name }, at) => filter.append(new Option(name ? `${number} ${name}` : `Only ${level.noun} ${number}`, String(at))));
  filter.value = filtered.length > 0 ? String(hostOf(filtered)) : "";
  showColours();
  sortTable();
  drawChoice();
  scrollBy(0, (place?.getBoundingClientRect().top ?? 0) - before);
}

/** Reads JSON from gzip in URL-safe base64. @param {string} packed @returns {Promise<Data>} */
function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/** @param {Data} unpacked @returns {void} */
function start(unpacked) {
  data = unpacked;
  nodes = data.names.map((_, node) => node);
  searchable = data.names.map((name, node) => [name, ...data.attributes.map((values) => values[node])].map((text) => wordsOf(text).join("")));
  headings.forEach((th, column) => {
    th.replaceChildren(make("button", "", titles[column]));
    th.addEventListener("click", () => {
      order = { column, sign: order.column === column ? -order.sign : 1 };
      sortTable();
    });
  });
  search.addEventListener("input", drawTable);
  filter.addEventListener("change", () => {
    filtered = filter.value ? membersOf(Number(filter.value)) : [];
    drawTable();
  });
  find.addEventListener("input", showFound);
  find.addEventListener("keydown", (event) => {
    const node = choice?.node ?? choice?.matches?.[0];
    if (event.key === "Enter" && node !== undefined) choose({ node }, chosen);
  });
  colour.addEventListener("change", showColours);
  levelMenu.addEventListener("change", showLevel);
  map.addEventListener("mousemove", hover);
  map.addEventListener("mouseleave", () => (tip.hidden = true));
  map.addEventListener("click", (event) => {
    const node = nodeAt(event);
    if (node === undefined) clear();
    else choose({ node }, map);
  });
  document.addEventListener("keydown", (event) => event.key === "Escape" && clear());
  document.addEventListener("click", (event) => {
    const control = event.target instanceof Element && event.target.closest("[data-node], [data-cluster]");
    if (!(control instanceof HTMLElement)) return;
    event.preventDefault();
    const { node, cluster } = control.dataset;
    choose(node ? { node: Number(node) } : { members: membersOf(Number(cluster)) }, control);
  });
  document.querySelectorAll("[data-cluster]").forEach((control) => control.removeAttribute("disabled"));
  document.querySelectorAll(".controls, #hint").forEach((part) => part.removeAttribute("hidden"));
  showLevel();
}

unpack(table.dataset.nodes ?? "").then(start);
