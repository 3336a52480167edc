// The side panel: progress, the selection, and what is shown.
import { showClasses } from "#classes";
import { data, depthText, describeSinusoid, fitSinusoid, inUnit, rounded, spoken, well } from "#geometry";
import { live } from "#live";
import { element, inTurn, listen, make, redraw, say } from "#page";
import { changeOf, intervalsOf, isRejected, isReviewed, picks, review } from "#picks";
import { groupHas, isOnWall } from "#selection";
import { save } from "#store";
import { setPalette } from "#tiles";
import { canvas, centreOn, shown } from "#view";

const HINTS = {
  select: "Click a pick, a vug or a trace, or press J.",
  add: "Choose a class, click three or more points well apart on the trace, then Finish. Or type its dip.",
  lasso: "Draw round picks, or round vugs and traces on the static image. Shift and a drag makes a box.",
  paint: "Drag over either image. The wheel scrolls.",
  bad: "Drag down over the interval. It will count as bad hole.",
};
const DEPTH_CELLS = ["depth", "top", "bottom"];

function detailsOf(pick, feature) {
  if (pick) return Object.fromEntries(Object.entries(pick.row).filter(([name]) => !["class", "comment", "visible_azimuths"].includes(name)));
  if (!feature) return {};
  const cell = ([name, value]) => {
    if (DEPTH_CELLS.includes(name)) return [name, inUnit(value).toFixed(3)];
    if (["touches_fracture", "cut_by_gap", "planar", "enlarged"].includes(name)) return [name, value ? "yes" : "no"];
    return [name, typeof value === "number" ? rounded(value, value > 20 ? 0 : 3) : value];
  };
  const type = feature.label === "fracture" ? "open trace" : feature.label;
  return { type, ...Object.fromEntries(Object.entries(feature.row).map(cell)) };
}

function hintFor({ row }) {
  const isUnseen = data.live && row.type !== "bed" && row.status === "edited" && row.trace_width_mm === null;
  return `${isUnseen ? "No trace shows along it, but it counts all round the hole. " : ""}Drag a ring to bend it, or its line to move it.`;
}

function showSelection() {
  if (!picks.has(shown.pick)) shown.pick = null;
  const [pick, isAdding] = [picks.get(shown.pick), shown.tool === "add"];
  const curve = fitSinusoid(shown.points);
  const details = Object.entries(curve ? describeSinusoid(curve) : detailsOf(pick, shown.feature));
  element("details").replaceChildren(...details.filter(([, value]) => ![null, "", NaN].includes(value)).map(([name, value]) =>
    make("tr", {}, make("th", {}, spoken(name)), make("td", {}, spoken(String(value))))));
  element("hint").textContent = pick ? hintFor(pick) : shown.feature || shown.group ? "" : HINTS[shown.tool];
  for (const [id, isShown] of Object.entries({
    "for-class": pick || isAdding || groupHas("pick"), "for-pick": pick || groupHas("pick"), comment: pick, finish: isAdding,
    "for-add": isAdding,
    "for-feature": isOnWall(), "for-paint": shown.tool === "paint",
  })) if (element(id)) element(id).hidden = !isShown;
  if (!isAdding) showClasses(pick?.row);
  else if (!element("type").value) showClasses({ class: "conductive_fracture", type: "conductive_fracture" });
  if (document.activeElement !== element("comment")) element("comment").value = pick?.row.comment ?? "";
  element("reject").textContent = pick && isRejected(pick) ? "Restore" : "Reject";
  for (const tool of ["add", "lasso", "paint", "bad"]) element(tool)?.setAttribute("aria-pressed", shown.tool === tool);
  canvas.classList.toggle("drawing", shown.tool !== "select");
}

function showProgress() {
  const reviewed = [...picks.values()].filter(isReviewed).length;
  const signed = intervalsOf("sign_off").reduce((sum, [top, bottom]) => sum + bottom - top, 0);
  element("reviewed").textContent = `${reviewed} of ${picks.size}`;
  element("signed").textContent = `${inUnit(signed).toFixed(1)} of ${depthText(well.length, 1)}`;
  element("reviewed-bar").value = picks.size ? reviewed / picks.size : 1;
  element("signed-bar").value = signed / well.length;
  element("undo").disabled = !review.count && !shown.points.length;
  element("redo").disabled = !review.undone;
  element("edit-count").textContent = `Edits: ${review.count}`;
}

function showIdle() {
  const item = ({ depth, text }) => make("li", {}, make("button", { className: "link", onclick: () => centreOn(depth) }, text));
  element("idle").hidden = !review.idle.length;
  element("idle-count").textContent = review.idle.length;
  element("idle-list").replaceChildren(...review.idle.map(item));
}

function showApply() {
  if (!data.live) return;
  const { job, drawing, isApplied, preview } = live;
  element("learn").setAttribute("aria-pressed", Boolean(preview));
  element("preview").hidden = !preview;
  element("trial").textContent = preview;
  element("apply").disabled = !!job;
  element("apply").classList.toggle("due", !isApplied && !job);
  element("applied").textContent = job ?? (isApplied ? (drawing ?? "Outputs are up to date") : "Saved; not yet in the outputs");
}

listen("change", showSelection, showProgress, showIdle, showApply);
if (data.live) element("brush-width").oninput = ({ target }) => (target.nextElementSibling.value = `${target.value} mm`);
// A comment is for the pick on which it was begun, wherever the click that ends it lands.
element("comment").onfocus = ({ target }) => {
  const key = shown.pick;
  target.onchange = () => {
    const comment = target.value;
    inTurn(() => save([changeOf(picks.get(key), { comment })]));
  };
};
element("comment").addEventListener("keydown", ({ key }) => key === "Enter" && canvas.focus());
element("quality").oninput = ({ target }) => {
  target.nextElementSibling.value = shown.quality = target.valueAsNumber;
  redraw();
};
element("opacity").oninput = ({ target }) => {
  shown.opacity = target.valueAsNumber;
  redraw();
};
for (const id of ["palette", "contrast", "level"]) element(id).oninput = setPalette;
element("net").closest("details").ontoggle = redraw;
element("jump").onsubmit = (event) => {
  event.preventDefault();
  const depth = element("depth").valueAsNumber * data.metresPerUnit;
  centreOn(depth);
  canvas.focus();
  say(depth < well.top || depth > well.top + well.length ? "That depth is outside the image." : "");
};
for (const box of document.querySelectorAll("[data-layer]")) {
  box.onchange = () => {
    shown.layers[box.dataset.layer] = box.checked;
    redraw();
  };
  box.onchange();
}
