// What the buttons and keys do.
import { askClass, showClasses } from "#classes";
import { MOST_SINUSOIDS } from "#draw_picks";
import { download, editedTable, editsFile } from "#files";
import { counted, data, depthNumber, depthText, fitSinusoid, well } from "#geometry";
import { changeGroupPicks, relabelGroup } from "#group";
import { live } from "#live";
import { element, inTurn, say, update } from "#page";
import { CLASS_KEYS, asClass, changeOf, changesOf, depthOfEdit, intervalsOf, isRejected, isReviewed, knownClasses, pickAt, picks, review } from "#picks";
import { dropGesture } from "#pointer";
import { isOnWall, select, selectionIsInView } from "#selection";
import { save, store } from "#store";
import { changeTicked, hasTicked, toggleTable } from "#table";
import { step } from "#tour";
import { addPick, arcThrough, dropTyped, hasTypedPlane, typedArcs, useTyped } from "#typed";
import { NOTHING, canvas, centreOn, picksInView, reachesView, setView, shown, view, zoom } from "#view";

const LABELS = ["matrix", "vug", "fracture", "artefact"]; // in the order of their keys, and of their values in labels.tif
let flagIndex = -1;

/** Whether the one selected pick was changed. */
async function changePick(change) {
  if (shown.group) return changeGroupPicks(change).then(() => false);
  await useTyped();
  if (shown.feature || !selectionIsInView()) return false;
  const pick = picks.get(shown.pick);
  await save(change.status ? [changeOf(pick, change)] : changesOf([pick], change));
  return true;
}

/** Whether the one selected feature was labelled. Its own label confirms it. */
async function relabel(label) {
  if (!data.live) return say("Relabelling needs fmi review, which has the engine behind it.");
  if (shown.group) return relabelGroup(label).then(() => false);
  if (!selectionIsInView()) return false;
  await save([{ action: "relabel", outlines: shown.feature.outlines, was: shown.feature.label, label }]);
  select(NOTHING);
  return true;
}

async function judge(status, goesOn) {
  const { feature } = shown;
  const isDone = isOnWall() ? await relabel(status === "rejected" ? "matrix" : feature?.label) : await changePick({ status });
  if (isDone && goesOn && (!feature || feature.rank)) await step(1, feature);
}

async function chooseClass(chosen) {
  if (shown.tool === "add") showClasses(chosen);
  else if (chosen) await changePick(asClass(chosen));
}

async function travel(way) {
  if (way === "undo" && shown.points.length) shown.points.pop();
  else if (!(way === "undo" ? review.count : review.undone)) say(`There is nothing to ${way}.`);
  else {
    const moved = await store[way]();
    const depth = depthOfEdit(moved);
    const pick = moved.at && pickAt(way === "redo" ? (moved.curve ?? moved.at) : moved.at, moved.was);
    select({ pick: pick?.key ?? null });
    if (moved.action !== "tune" && !reachesView([depth, 0, 0])) centreOn(depth);
    say(`${way === "undo" ? "Undid" : "Redid"} ${moved.action === "tune" ? "a slider" : `the edit at ${depthText(depth)}`}.`);
  }
  update();
}

const finishTyped = () => (hasTypedPlane() ? useTyped() : shown.tool === "add" && say("Click three points well apart on the trace, or type its dip."));
const takeTool = (tool) => select({ tool: shown.tool === tool ? "select" : tool });

const actions = {
  "zoom-in": () => zoom(1 / 1.5),
  "zoom-out": () => zoom(1.5),
  "zoom-all": () => setView(well.top, well.length),
  "next-flag"() {
    const marked = intervalsOf("bad").map((ends) => [...ends, "marked as bad"]);
    const flags = [...data.flags, ...marked].sort((a, b) => a[0] - b[0]);
    if (!flags.length) return say("Nothing is flagged.");
    const current = flags[flagIndex]?.[0];
    const inView = current >= view.top - data.step && current <= view.top + view.length;
    flagIndex = inView ? (flagIndex + 1) % flags.length : Math.max(flags.findIndex(([, bottom]) => bottom > view.top), 0);
    const [top, bottom, name] = flags[flagIndex];
    centreOn(top);
    say(`Flag ${flagIndex + 1} of ${flags.length}: ${name}, ${depthNumber(top)} to ${depthText(bottom)}`);
  },
  next: () => step(1),
  previous: () => step(-1),
  accept: () => judge("accepted", true),
  reject: () => judge(picks.has(shown.pick) && isRejected(picks.get(shown.pick)) ? "auto" : "rejected", false),
  "reject-and-next": () => judge("rejected", true),
  async "sign-off"() {
    const [top, bottom] = [view.top, view.top + view.length];
    const waiting = picksInView().filter((pick) => !isReviewed(pick) && pick.curve[0] >= top && pick.curve[0] <= bottom);
    if (waiting.length > MOST_SINUSOIDS) return say("Too many picks are on screen to be seen. Zoom in, or use the table.");
    await save([{ action: "sign_off", top, bottom, learned: data.isLearned || undefined }, ...waiting.map((pick) => changeOf(pick, { status: "accepted" }))]);
    select(NOTHING);
    setView(top + 0.9 * view.length);
    say(`Signed off ${depthNumber(top)} to ${depthText(bottom)}, and accepted ${counted(waiting.length, "pick")}.`);
  },
  add() {
    takeTool("add");
    showClasses({ class: "conductive_fracture", type: "conductive_fracture" });
  },
  finish() {
    const curve = fitSinusoid(shown.points);
    return curve ? addPick(curve, element("partial").checked ? [arcThrough(shown.points)] : typedArcs()) : finishTyped();
  },
  lasso: () => takeTool("lasso"),
  paint: () => takeTool("paint"),
  bad: () => takeTool("bad"),
  undo: () => travel("undo"),
  redo: () => travel("redo"),
  apply: () => useTyped().then(store.apply),
  learn() {
    say(live.preview ? "" : "Learning…");
    return store.learn().then(() => say(""));
  },
  download: () => download("dips_edited.csv", editedTable(), "text/csv"),
  "download-edits": () => download("edits.json", editsFile(), "application/json"),
  "show-table": () => toggleTable(),
  "show-help": () => element("help").showModal(),
  ...Object.fromEntries(LABELS.map((label) => [`as-${label}`, () => relabel(label)])),
};
for (const [id, action] of Object.entries(actions)) {
  element(id)?.addEventListener("click", ({ detail }) => {
    if (detail > 1 && ["accept", "reject", "sign-off"].includes(id)) return; // the second of a double click
    canvas.focus();
    say("");
    inTurn(action);
  });
}

const toggleLayer = (name) => () => document.querySelector(`[data-layer=${name}]`).click();
const scrollDown = (share) => () => setView(view.top + share * view.length);
const tickedOr = (change, action) => () => (hasTicked() ? changeTicked(change) : action());

const numberKey = (digit) => () => {
  const chosen = knownClasses()[digit - 1];
  if (hasTicked() && shown.tool !== "add") return chosen && changeTicked(asClass(chosen));
  return isOnWall() ? digit < LABELS.length && relabel(LABELS[digit]) : chosen && chooseClass(chosen);
};
const MOVING_KEYS = {
  ArrowDown: scrollDown(0.1), ArrowUp: scrollDown(-0.1), PageDown: scrollDown(0.9), PageUp: scrollDown(-0.9),
  Home: () => setView(well.top), End: () => setView(well.top + well.length),
  "+": actions["zoom-in"], "=": actions["zoom-in"], "-": actions["zoom-out"],
  j: actions.next, k: actions.previous, n: actions["next-flag"],
};
const KEYS = {
  ...MOVING_KEYS,
  ...Object.fromEntries(Array.from({ length: CLASS_KEYS + 1 }, (_, digit) => [digit, numberKey(digit)])),
  ...(data.live && { b: actions.paint, i: actions.bad }),
  a: tickedOr({ status: "accepted" }, actions.accept), r: tickedOr({ status: "rejected" }, actions["reject-and-next"]),
  Delete: tickedOr({ status: "rejected" }, actions.reject), s: actions["sign-off"],
  l: actions.lasso, p: actions.add, Enter: actions.finish, z: actions.undo, y: actions.redo, c: () => element(hasTicked() ? "bulk-comment" : "comment").focus(),
  m: toggleLayer("mask"), h: toggleLayer("picks"), t: actions["show-table"], "?": actions["show-help"],
  Escape() {
    dropGesture();
    select(NOTHING);
    return live.preview && actions.learn();
  },
};

function leaveField() {
  dropTyped();
  canvas.focus();
}

function actionOf({ key, target, ctrlKey, metaKey, shiftKey, altKey }) {
  const name = key.length === 1 ? key.toLowerCase() : key;
  if (document.querySelector("dialog[open]") || altKey) return null;
  if (target.matches("select, input:is([type=text], [type=number], [type=search])")) return key === "Escape" && leaveField;
  if (target.matches("input[type=range]") && /^Arrow(Left|Right)$/.test(key)) return null;
  if (key === "Enter" && target.matches("button, a, summary")) return null;
  return ctrlKey || metaKey ? { z: shiftKey ? actions.redo : actions.undo, y: actions.redo }[name] : KEYS[name];
}

// A list keeps the keys while it is worked by them, and hands them back to the log after a choice with the mouse.
let usesMouse = false;
document.addEventListener("pointerdown", () => (usesMouse = true));
document.addEventListener("change", ({ target }) => usesMouse && target.matches("select:not(dialog *)") && canvas.focus());
document.onkeydown = (event) => {
  const action = actionOf(event);
  usesMouse = false;
  if (action) event.preventDefault();
  if (!action || (event.repeat && !Object.values(MOVING_KEYS).includes(action))) return;
  say("");
  inTurn(action);
};

element("type").onchange = async () => {
  const chosen = await askClass("type", picks.get(shown.pick)?.row.type);
  canvas.focus();
  inTurn(() => chooseClass(chosen)).then(update);
};
