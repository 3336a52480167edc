// Where report.html keeps edits: in the browser, under the page's own path, so that a rerun into its folder finds them.
import { inThisFrame, isCroppedAlike } from "#frames";
import { DEGREE, TAU, clamp, closest, data, depthText, reaches, spoken, well } from "#geometry";
import { make, update, warn } from "#page";
import { depthOfEdit, ownStep, replayEdits, review, undoStep } from "#picks";
import { storageKey } from "#view";

const stepsInRun = new Set(data.edits.map((edit) => ownStep(edit.step)));
const featureFiles = new Map();
const listedFeatures = { vugs: [], traces: [] };
let unsaved = null; // the edits, once the browser has refused to keep them

/** Read afresh each time, as another tab may have written. Those that a rerun took in are done with. */
function storedEdits() {
  let stored = unsaved;
  try {
    stored ??= JSON.parse(localStorage.getItem(storageKey));
  } catch {
    unsaved = { edits: [], undone: [] };
  }
  const [edits, undone] = [stored?.edits, stored?.undone].map((some) => inThisFrame(some ?? [], stored?.frame));
  const own = edits.filter((edit) => !stepsInRun.has(ownStep(edit.step)));
  return { edits: own, undone, dropped: stored?.dropped ?? [], isRecropped: own.length > 0 && !isCroppedAlike(stored.frame) };
}

function showStored() {
  const { edits, undone, dropped, isRecropped } = storedEdits();
  const idle = replayEdits(edits).map((edit) => {
    const why = reaches(edit.curve ?? edit.at, well) ? `no ${spoken(edit.was)} is found there now` : "it lies outside the image";
    return { depth: depthOfEdit(edit), text: `The edit of the pick at ${depthText(depthOfEdit(edit), 3)}: ${why}` };
  });
  const all = [...data.edits, ...edits];
  Object.assign(review, { edits: all, steps: [...all, ...undone].map((edit) => edit.step).concat(dropped), count: edits.length, undone: undone.length, idle, last: edits.at(-1) });
  if (unsaved) warn("This browser will not keep edits: download them before you leave.");
  else warn(isRecropped ? "The edits kept in this browser were made with another crop, and may lie off their rock. Check each." : "");
  update();
}

function keep({ edits, undone, dropped }) {
  const stored = { edits, undone, dropped, frame: data.frame };
  try {
    localStorage.setItem(storageKey, JSON.stringify(stored));
  } catch {
    unsaved = stored;
  }
  unsaved &&= stored;
  showStored();
}

function moveLastStep(from, to) {
  const stored = storedEdits();
  const moved = stored[from].splice(stored[from].findLastIndex((edit) => undoStep(edit.step) !== undoStep(stored[from].at(-1).step)) + 1);
  keep({ ...stored, [to]: stored[to].concat(moved) });
  return moved[0];
}

/** Called by the files of features as they load. */
window.addFeatures = (vugRows, traceRows, traceMarks) => {
  const named = (columns, row) => Object.fromEntries(columns.map((name, column) => [name, row[column]]));
  for (const row of vugRows) listedFeatures.vugs.push(named(data.vugColumns, row));
  traceRows.forEach((row, index) => listedFeatures.traces.push({ row: named(data.traceColumns, row), marks: traceMarks[index] }));
};

function loadFeatures(depth) {
  const number = Math.floor(clamp((depth - data.top) / data.step, 0, data.rows - 1) / data.featureRows);
  if (!featureFiles.has(number)) {
    const script = make("script", { src: `report_files/features-${number}.js` });
    featureFiles.set(number, new Promise((done) => (script.onload = script.onerror = done)));
    document.body.append(script);
  }
  return featureFiles.get(number);
}

/** Metres along the wall. */
function apart([theta, depth], [otherTheta, otherDepth]) {
  const turn = Math.abs(theta - otherTheta);
  return Math.hypot(Math.min(turn, TAU - turn) * data.wallRadius, depth - otherDepth);
}

/** The vug, or else the trace with no plane, within `slack` metres of a place. */
async function listedFeatureAt(place, slack) {
  await Promise.all([loadFeatures(place[1] - 0.2), loadFeatures(place[1] + 0.2)]);
  const toVug = (vug) =>
    apart([vug.azimuth * DEGREE, vug.depth], place) / ((vug.diameter_mm / 2000) * Math.sqrt(vug.aspect) + slack);
  const toTrace = ({ row, marks }) =>
    Math.min(...marks.map((mark) => apart(mark, place))) / (row.width_mm / 2000 + row.length_mm / 1000 / marks.length + slack);
  const vug = closest(listedFeatures.vugs, toVug, 1);
  if (vug) {
    const radius = vug.diameter_mm / 2000 + slack;
    const ring = Array.from({ length: 24 }, (_, step) => (TAU * step) / 24).map((turn) => [
      vug.azimuth + (radius * Math.cos(turn)) / data.wallRadius / DEGREE,
      vug.depth + radius * Math.sin(turn),
    ]);
    return { label: "vug", row: vug, outlines: [ring] };
  }
  const trace = closest(listedFeatures.traces, toTrace, 1);
  return trace && { label: "fracture", row: trace.row, outlines: trace.marks.map(([theta, depth]) => [[theta / DEGREE, depth]]) };
}

export const offlineStore = {
  start() {
    addEventListener("storage", showStored);
    showStored();
  },
  add(added) {
    const { edits, undone, dropped } = storedEdits();
    const forGood = new Set(undone.map((edit) => edit.step).filter((step) => !step.includes("/")));
    keep({ edits: [...edits, ...added], undone: [], dropped: [...dropped, ...forGood] });
  },
  undo: () => moveLastStep("edits", "undone"),
  redo: () => moveLastStep("undone", "edits"),
  featureAt: listedFeatureAt,
  pixelAt: () => "",
  address: (path) => path,
};
