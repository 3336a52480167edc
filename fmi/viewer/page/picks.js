// The picks as they now stand. Under `fmi review` the server applies edits; offline they are replayed here.
import { amplitude, clamp, closest, data, describeSinusoid, reaches, well } from "#geometry";

export const picks = new Map();
/** The edits in force, the steps of those and of the undone, how many can be undone and redone, and those that no longer apply. */
export const review = { edits: [], steps: [], count: 0, undone: 0, idle: [], last: null, reopened: data.reopened };
export const TYPES = Object.keys(data.styles);
export const CLASS_KEYS = 9;

export function asPick([key, curve, visible, ...cells]) {
  return { key, curve, visible, row: Object.fromEntries(data.dipColumns.map((name, at) => [name, cells[at]])) };
}

export const isRejected = (pick) => pick.row.status === "rejected";
export const isReviewed = (pick) => pick.row.status !== "auto";
export const className = (row) => (row.class === row.type ? data.styles[row.type].label : row.class);
// An edit loaded from a file has the step "loading/own": it is undone with the rest, and is still known by its own.
export const undoStep = (step) => step.split("/")[0];
export const ownStep = (step) => step.split("/").at(-1);
export const changeOf = (pick, change) => ({ action: "pick", at: pick.curve, was: pick.row.type, ...change });

/** The edits that make a change to several picks. A rejected one comes back only by being restored. */
export function changesOf(some, change) {
  if (change.status) return some.filter((pick) => isRejected(pick) === (change.status === "auto")).map((pick) => changeOf(pick, change));
  return some.map((pick) => changeOf(pick, isRejected(pick) ? { ...change, status: "rejected" } : change));
}

/** A pick that lies near stays. */
export const additionOf = (curve, fields) => ({ action: "add", curve, ...fields, beside: pickAt(curve, fields.type)?.row.type === fields.type || undefined });

/** The three types, the user's classes in the order of their first use, and then those of the run. */
export function knownClasses() {
  const own = review.edits.filter((edit) => edit.class_name).map((edit) => [edit.class_name, edit.type ?? edit.was]);
  const found = [...picks.values()].map(({ row }) => [row.class, row.type]);
  const all = [...TYPES.map((type) => [type, type]), ...own, ...found];
  return [...new Map(all.map(([name, type]) => [`${type} ${name}`, { class: name, type }])).values()];
}

export const asClass = (chosen) => ({ type: chosen.type, class_name: chosen.class === chosen.type ? "" : chosen.class });

/** The rule of fmi/editing/edited_picks.py. */
export function pickAt(curve, type, among = picks.values(), curveOf = (pick) => pick.curve) {
  const distance = (pick) => {
    const [depth, cos, sin] = curveOf(pick).map((part, at) => part - curve[at]);
    return Math.hypot(depth, Math.hypot(cos, sin) / Math.SQRT2) / (pick.row.type === type ? 1 : data.slack.otherType);
  };
  return closest(among, distance, data.slack.least + data.slack.share * amplitude(curve));
}

function drawnPick(pick, curve, type) {
  pick ??= { key: picks.size, row: { type, class: type, comment: "", visible_azimuths: "" } };
  const measured = { visible_fraction: null, trace_width_mm: null, aperture_mm: null, set: null, restored_dip: null, restored_azimuth: null };
  Object.assign(pick.row, describeSinusoid(curve), measured, { quality: 1 });
  picks.set(pick.key, Object.assign(pick, { curve, visible: pick.row.visible_azimuths ? pick.visible : "" }));
  return pick;
}

function takeArcs(pick, given) {
  const turn = (from, to) => (to - from + 360) % 360;
  const arcs = given.every(([from, to]) => turn(from, to)) ? given : [];
  const shows = (_, cell) => Number(arcs.some(([from, to]) => turn(from, 10 * cell + 5) < turn(from, to)));
  pick.visible = arcs.length ? Array.from({ length: 36 }, shows).join("") : "";
  pick.row.visible_azimuths = arcs.map((arc) => arc.map((end) => end.toFixed(2)).join("-")).join(";");
}

/** Whether the edit found its pick. */
function replayEdit(edit) {
  if (edit.curve && !reaches(edit.curve, well)) return false;
  let pick = edit.action === "add" ? pickAt(edit.curve, edit.type) : pickAt(edit.at, edit.was);
  if (edit.action === "add") pick = drawnPick(pick?.row.type === edit.type && !edit.beside ? pick : null, edit.curve, edit.type);
  else if (edit.curve) pick = drawnPick(pick ?? pickAt(edit.curve, edit.was), edit.curve, edit.was);
  if (!pick) return false;
  const { row } = pick;
  if (edit.type && edit.type !== row.type) Object.assign(row, { type: edit.type, class: edit.type, aperture_mm: null, set: null });
  if (edit.class_name !== undefined) row.class = edit.class_name || row.type;
  row.comment = edit.comment ?? row.comment;
  if (edit.arcs) takeArcs(pick, edit.arcs);
  const isChange = Boolean(edit.curve || edit.arcs || edit.type || edit.class_name !== undefined);
  pick.wasEdited ||= isChange || row.status === "edited";
  if (edit.status === "rejected") row.status = "rejected";
  else if (edit.status || isChange) row.status = pick.wasEdited ? "edited" : edit.status;
  return true;
}

/** Make the picks anew from the run's, and return the edits that found no pick. */
export function replayEdits(edits) {
  picks.clear();
  for (const pick of data.picks.map(asPick)) picks.set(pick.key, pick);
  return edits.filter((edit) => ["pick", "add"].includes(edit.action) && !replayEdit(edit));
}

export function depthOfEdit(edit) {
  return (edit.at ?? edit.curve)?.[0] ?? (edit.outlines?.[0] ?? edit.stroke)?.[0][1] ?? edit.top;
}

const isReopened = (edit) => review.reopened.some((one) => ["step", "top", "bottom"].every((key) => one[key] === edit[key]));

/** The intervals of all edits with this action that still hold, joined where they meet and cut to the image. */
export function intervalsOf(action) {
  const joined = [];
  for (const edit of review.edits.filter((one) => one.action === action && !isReopened(one)).sort((a, b) => a.top - b.top)) {
    const [top, bottom] = [edit.top, edit.bottom].map((depth) => clamp(depth, well.top, well.top + well.length));
    if (joined.length && top <= joined.at(-1)[1]) joined.at(-1)[1] = Math.max(joined.at(-1)[1], bottom);
    else joined.push([top, bottom]);
  }
  return joined;
}
