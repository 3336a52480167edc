// The table of picks: filtered, sorted, and edited in bulk. Only the rows in sight are in the page.
import { askClass, classOptions } from "#classes";
import { clamp, counted, data, spoken } from "#geometry";
import { element, inTurn, listen, make, say } from "#page";
import { asClass, changesOf, className, isRejected, picks } from "#picks";
import { goTo } from "#selection";
import { save } from "#store";
import { canvas, shown } from "#view";

const ROW_HEIGHT = 22; // pixels, as in viewer.css
const TABLE_COLUMNS = ["depth", "type", "class", "true_dip", "true_azimuth", "quality", "aperture_mm", "status", "comment"];
const DECIMALS = { depth: 3, true_dip: 1, true_azimuth: 0, quality: 2, aperture_mm: 3 };
const listing = { rows: [], ticked: new Set(), sortBy: "depth", way: 1, followed: null };

function passesFilter(row) {
  const within = (name, value) => !(value < element(`least-${name}`).valueAsNumber || value > element(`most-${name}`).valueAsNumber);
  const words = element("filter-text").value.trim().toLowerCase();
  return ["type", "status"].every((name) => ["", row[name]].includes(element(`filter-${name}`).value)) &&
    within("depth", row.depth) && within("dip", row.true_dip) && within("quality", row.quality) &&
    `${className(row)}\n${row.comment}`.toLowerCase().includes(words);
}

/** A bulk edit is for the ticked rows that are listed, never for any that the filter hides. */
const tickedPicks = () => listing.rows.filter((pick) => listing.ticked.has(pick.key));

function tableRow(pick) {
  const text = (name, value) => {
    if (name in DECIMALS) return value?.toFixed(DECIMALS[name]) ?? "";
    return name === "type" ? data.styles[value].label : name === "class" && value === pick.row.type ? "" : value;
  };
  const box = make("input", { type: "checkbox", checked: listing.ticked.has(pick.key), ariaLabel: `Tick the pick at ${pick.row.depth}` });
  box.onclick = (event) => {
    event.stopPropagation();
    listing.ticked[box.checked ? "add" : "delete"](pick.key);
    showTable();
  };
  const cells = TABLE_COLUMNS.map((name) => make("td", { className: name, dir: "auto" }, text(name, pick.row[name])));
  const classes = `${pick.row.status} ${pick.key === shown.pick ? "selected" : ""}`;
  return make("tr", { className: classes, onclick: () => goTo(pick) }, make("td", {}, box), ...cells);
}

function showRowsInSight() {
  const { scrollTop, clientHeight } = element("table-scroll");
  const first = Math.min(Math.floor(scrollTop / ROW_HEIGHT), listing.rows.length);
  const inSight = listing.rows.slice(first, first + Math.ceil(clientHeight / ROW_HEIGHT) + 1);
  const spacer = (rows) => make("tr", { style: `height: ${rows * ROW_HEIGHT}px` });
  element("table-rows").replaceChildren(spacer(first), ...inSight.map(tableRow), spacer(listing.rows.length - first - inSight.length));
}

function showTable() {
  if (element("table").hidden) return;
  const { sortBy, way } = listing;
  const order = (a, b) => (typeof a === "string" ? a.localeCompare(b) : (a ?? -1) - (b ?? -1));
  listing.rows = [...picks.values()].filter((pick) => passesFilter(pick.row));
  listing.rows.sort((a, b) => way * order(a.row[sortBy], b.row[sortBy]) || a.row.depth - b.row.depth);
  const ticked = tickedPicks().length;
  element("table-count").textContent = `${listing.rows.length} listed, ${ticked} ticked:`;
  element("tick-all").checked = ticked > 0 && ticked === listing.rows.length;
  element("bulk").disabled = !ticked;
  if (document.activeElement !== element("bulk-class")) element("bulk-class").replaceChildren(new Option("Set class…", ""), ...classOptions());
  showRowsInSight();
  if (listing.followed !== shown.pick) followSelection();
}

function followSelection() {
  const scroll = element("table-scroll");
  const at = listing.rows.findIndex((pick) => pick.key === (listing.followed = shown.pick));
  if (at >= 0) scroll.scrollTop = clamp(scroll.scrollTop, (at + 2) * ROW_HEIGHT - scroll.clientHeight, at * ROW_HEIGHT);
  showRowsInSight();
}

export function toggleTable() {
  element("table").hidden = !element("table").hidden;
  element("show-table").setAttribute("aria-pressed", !element("table").hidden);
  showTable();
}

export const hasTicked = () => !element("table").hidden && tickedPicks().length > 0;

export async function changeTicked(change) {
  const edits = changesOf(tickedPicks(), change);
  const spared = tickedPicks().filter(isRejected).length * (change.status !== "auto" && change.status !== "rejected");
  await save(edits);
  say(`Changed ${counted(edits.length, "pick")}${spared ? `; ${spared} rejected stayed so` : ""}. Undo takes them all back.`);
}

function inBulk(change) {
  canvas.focus();
  inTurn(() => changeTicked(change));
}

element("table-head").append(...TABLE_COLUMNS.map((name) => {
  const onclick = () => {
    Object.assign(listing, { sortBy: name, way: listing.sortBy === name ? -listing.way : 1 });
    showTable();
  };
  return make("th", { className: name }, make("button", { className: "link", onclick, title: "Sort" }, spoken(name)));
}));
listen("change", showTable);
element("filter").oninput = showTable;
element("table-scroll").onscroll = showRowsInSight;
element("tick-all").onchange = ({ target }) => {
  listing.ticked = new Set(target.checked ? listing.rows.map((pick) => pick.key) : []);
  showTable();
};
element("bulk-accept").onclick = () => inBulk({ status: "accepted" });
element("bulk-reject").onclick = () => inBulk({ status: "rejected" });
element("bulk-restore").onclick = () => inBulk({ status: "auto" });
element("bulk-comment").onchange = ({ target }) => {
  const comment = target.value;
  target.value = "";
  if (comment) inTurn(() => changeTicked({ comment }));
};
element("bulk-comment").onkeydown = ({ key, target }) => key === "Enter" && (target.value ? canvas.focus() : inBulk({ comment: "" }));
element("bulk-class").onchange = async () => {
  const types = new Set(listing.rows.filter((pick) => listing.ticked.has(pick.key)).map((pick) => pick.row.type));
  const chosen = await askClass("bulk-class", types.size === 1 ? [...types][0] : null);
  if (chosen?.type) inBulk(asClass(chosen));
  element("bulk-class").value = "";
};
