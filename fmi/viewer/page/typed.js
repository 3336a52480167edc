// A pick's depth, true dip and arc, as numbers to type.
import { classIn } from "#classes";
import { DEGREE, MOST_DIP, curveOfRow, describeSinusoid, reaches, rounded, well } from "#geometry";
import { element, inTurn, listen, say } from "#page";
import { additionOf, asClass, changeOf, pickAt, picks } from "#picks";
import { select } from "#selection";
import { save } from "#store";
import { canvas, reveal, shown } from "#view";

const PLANE_CELLS = ["depth", "true_dip", "true_azimuth"];
const SAME_PLACE = 2e-4; // metres; an edit could not tell two such picks apart
const typedBox = (name) => element(`typed-${name}`);
const typedArc = () => ["from", "to"].map((end) => typedBox(end).valueAsNumber);
/** What the boxes were filled with, so that what the user leaves alone is not rounded. */
let [filled, filledFor] = [{}, ""];

/** The shortest arc that holds all these places, in degrees. */
export function arcThrough(points) {
  const azimuths = points.map(([theta]) => rounded(theta / DEGREE, 2)).sort((a, b) => a - b);
  const gaps = azimuths.map((azimuth, at) => (azimuth - azimuths.at(at - 1) + 360) % 360);
  const first = gaps.indexOf(Math.max(...gaps));
  return [azimuths[first], azimuths.at(first - 1)];
}

const isTyped = (...names) => names.some((name) => typedBox(name).value !== filled[name]);

/** What the user has typed stays until it is used, or something else is selected. */
function showTyped() {
  const pick = picks.get(shown.pick);
  const isSame = filledFor === `${shown.pick} ${shown.tool}`;
  element("typed").hidden = !pick && shown.tool !== "add";
  if (isSame && isTyped(...Object.keys(filled))) return;
  const ends = pick?.row.visible_azimuths.match(/[\d.]+/g) ?? [];
  filled = { ...Object.fromEntries(PLANE_CELLS.map((name) => [name, pick?.row[name]])), from: ends[0], to: ends.at(-1) };
  for (const name in filled) filled[name] = typedBox(name).value = String(filled[name] ?? "");
  filledFor = `${shown.pick} ${shown.tool}`;
}

function typedChange() {
  const [arc, change] = [typedArc(), {}];
  const boxes = Object.keys(filled).filter((name) => isTyped(...PLANE_CELLS) || !PLANE_CELLS.includes(name)).map(typedBox);
  const wrong = boxes.find((box) => !box.validity.valid);
  if (wrong) throw new Error(`${wrong.labels[0].textContent.trim()}: ${wrong.validationMessage} Correct it, or press Esc.`);
  if (arc.filter(Number.isNaN).length === 1) throw new Error("Give both ends of the arc, or neither.");
  if (isTyped("from", "to")) change.arcs = Number.isNaN(arc[0]) ? [] : [arc];
  if (isTyped(...PLANE_CELLS)) change.curve = curveOfRow(Object.fromEntries(PLANE_CELLS.map((name) => [name, typedBox(name).valueAsNumber])));
  if (change.curve && !reaches(change.curve, well)) throw new Error("That depth is outside the image.");
  return change;
}

export async function addPick(curve, arcs) {
  const chosen = classIn("type");
  const twin = pickAt(curve, chosen.type);
  if (twin?.row.type === chosen.type && twin.curve.every((part, at) => Math.abs(part - curve[at]) < SAME_PLACE)) {
    select({ pick: twin.key });
    throw new Error("That pick is there already, and is now selected.");
  }
  await save([additionOf(curve, { arcs, ...asClass(chosen) })]);
  select({ pick: pickAt(curve, chosen.type).key });
}

export const hasTypedPlane = () => shown.tool === "add" && isTyped(...PLANE_CELLS);

/** Make the edit that the boxes hold, if any. Whatever would move on does this first. */
export async function useTyped() {
  const pick = picks.get(shown.pick);
  if (!isTyped(...Object.keys(filled)) || !(pick || hasTypedPlane())) return;
  const change = typedChange();
  if (pick) await save([changeOf(pick, change)]);
  else await addPick(change.curve, change.arcs);
  filledFor = "";
  showTyped();
  if (!change.curve) return;
  reveal(change.curve);
  if (describeSinusoid(change.curve).apparent_dip >= MOST_DIP) say(`No plane can be drawn steeper than ${MOST_DIP}° to the hole, so it was set to that.`);
}

/** The arc in the boxes, for a pick that is being clicked. */
export const typedArcs = () => (isTyped("from", "to") ? typedChange().arcs : undefined);

listen("change", showTyped);
element("typed").addEventListener("focusout", ({ relatedTarget }) => {
  if (picks.has(shown.pick) && document.hasFocus() && !element("typed").contains(relatedTarget)) inTurn(useTyped);
});
element("typed").onsubmit = (event) => {
  event.preventDefault();
  say("");
  canvas.focus();
  inTurn(useTyped);
};

export function dropTyped() {
  filledFor = "";
  showTyped();
}
