// A pick's depth, true dip and arc, as numbers to type.
import { classIn } from "#classes";
import { DEGREE, curveOfRow, reaches, rounded, well } from "#geometry";
import { element, inTurn, listen, say } from "#page";
import { asClass, changeOf, pickAt, picks } from "#picks";
import { select, selectionIsInView } from "#selection";
import { save } from "#store";
import { canvas, reveal, shown } from "#view";

const PLANE_CELLS = ["depth", "true_dip", "true_azimuth"];
const typedBox = (name) => element(`typed-${name}`);
const typedArc = () => ["from", "to"].map((end) => typedBox(end).valueAsNumber);
/** What the boxes were filled with, so that what the user leaves alone is not rounded. */
let filled = {};

/** The shortest arc that holds all these places, in degrees. */
export function arcThrough(points) {
  const azimuths = points.map(([theta]) => rounded(theta / DEGREE, 2)).sort((a, b) => a - b);
  const gaps = azimuths.map((azimuth, at) => (azimuth - azimuths.at(at - 1) + 360) % 360);
  const first = gaps.indexOf(Math.max(...gaps));
  return [azimuths[first], azimuths.at(first - 1)];
}

function showTyped() {
  const pick = picks.get(shown.pick);
  element("typed").hidden = !pick && shown.tool !== "add";
  if (element("typed").contains(document.activeElement)) return;
  const ends = pick?.row.visible_azimuths.match(/[\d.]+/g) ?? [];
  filled = { ...Object.fromEntries(PLANE_CELLS.map((name) => [name, pick?.row[name]])), from: ends[0], to: ends.at(-1) };
  for (const name in filled) filled[name] = typedBox(name).value = String(filled[name] ?? "");
}

function typedChange() {
  const isTyped = (...names) => names.some((name) => typedBox(name).value !== filled[name]);
  const [arc, change] = [typedArc(), {}];
  if (arc.filter(Number.isNaN).length === 1) throw new Error("Give both ends of the arc, or neither.");
  if (isTyped("from", "to")) change.arcs = Number.isNaN(arc[0]) ? [] : [arc];
  if (isTyped(...PLANE_CELLS)) change.curve = curveOfRow(Object.fromEntries(PLANE_CELLS.map((name) => [name, typedBox(name).valueAsNumber])));
  if (change.curve && !reaches(change.curve, well)) throw new Error("That depth is outside the image.");
  return change;
}

export async function addPick(curve, arcs) {
  const chosen = classIn("type");
  await save([{ action: "add", curve, arcs, ...asClass(chosen) }]);
  select({ pick: pickAt(curve, chosen.type).key });
}

async function useTyped() {
  const [pick, change] = [picks.get(shown.pick), typedChange()];
  canvas.focus();
  if (!pick) await addPick(change.curve, change.arcs);
  else if (Object.keys(change).length && selectionIsInView()) await save([changeOf(pick, change)]);
  if (change.curve) reveal(change.curve);
}

listen("change", showTyped);
element("typed").onsubmit = (event) => {
  event.preventDefault();
  say("");
  inTurn(useTyped);
};
