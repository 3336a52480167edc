// The side panel: progress, the selection, sliders and what is shown.
const HINTS = {
  select: "Click a pick, a vug or a trace, or press J.",
  add: "Choose a class, click three or more points well apart on the trace, then Finish.",
  lasso: "Draw round picks, or round vugs and traces on the static image. Shift and a drag makes a box.",
  paint: "Drag over either image. The wheel scrolls.",
  bad: "Drag down over the interval. It will count as bad hole.",
};
const NEW_CLASS = "new";
const DEPTH_CELLS = ["depth", "top", "bottom"];
const WHOLE_WELL = { top: -1e4, bottom: 1e5 }; // so that it holds for a longer run of the same log too

function say(text) {
  element("status").textContent = text;
}

/** A message that stays while its cause does. */
function warn(text) {
  Object.assign(element("warning"), { textContent: text, hidden: !text });
}

const classValue = (one) => (one.class === one.type ? one.type : `${one.type} ${one.class}`);

function classIn(id) {
  const [, type, name] = element(id).value.match(/^(\S*) ?(.*)$/s);
  return { type, class: name || type };
}

function classOptions(also) {
  const classes = knownClasses();
  if (also && !classes.some((one) => classValue(one) === classValue(also))) classes.push(also);
  const option = (one, index) => new Option(`${index < CLASS_KEYS ? `${index + 1} ` : ""}${className(one)}`, classValue(one));
  return [...classes.map(option), new Option("New class…", NEW_CLASS)];
}

function showClasses(chosen) {
  element("type").replaceChildren(...classOptions(chosen));
  element("type").value = chosen ? classValue(chosen) : "";
}

/** The class chosen in a list, which for a new one is asked for, with `type` offered. Null if the user thinks better of it. */
async function askClass(id, type) {
  if (element(id).value !== NEW_CLASS) return classIn(id);
  const dialog = element("new-class");
  element("class-type").value = type ?? ""; // with none, the form asks for one
  Object.assign(dialog, { returnValue: "" }).showModal();
  element("class-name").select();
  await new Promise((done) => (dialog.onclose = done));
  const name = element("class-name").value.trim();
  return dialog.returnValue === "use" && name ? { class: name, type: element("class-type").value } : null;
}

function detailsOf(pick, feature) {
  if (pick) return Object.fromEntries(Object.entries(pick.row).filter(([name]) => !["class", "comment"].includes(name)));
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
  const [pick, isAdding] = [picks.get(shown.pick), shown.tool === "add"];
  const curve = fitSinusoid(shown.points);
  const details = Object.entries(curve ? describeSinusoid(curve) : detailsOf(pick, shown.feature));
  element("details").replaceChildren(...details.filter(([, value]) => ![null, "", NaN].includes(value)).map(([name, value]) =>
    make("tr", {}, make("th", {}, spoken(name)), make("td", {}, spoken(String(value))))));
  element("hint").textContent = pick ? hintFor(pick) : shown.feature || shown.group ? "" : HINTS[shown.tool];
  for (const [id, isShown] of Object.entries({
    "for-class": pick || isAdding || groupHas("pick"), "for-pick": pick || groupHas("pick"), comment: pick, finish: isAdding,
    "for-feature": isOnWall(), "for-paint": shown.tool === "paint",
  })) if (element(id)) element(id).hidden = !isShown;
  if (!isAdding) showClasses(pick?.row);
  if (document.activeElement !== element("comment")) element("comment").value = pick?.row.comment ?? "";
  element("reject").textContent = pick && isRejected(pick) ? "Restore" : "Reject";
  element("finish").disabled = !curve;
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
  const { job, isApplied } = live;
  element("apply").disabled = !!job;
  element("apply").classList.toggle("due", !isApplied && !job);
  element("applied").textContent = job ?? (isApplied ? "Outputs are up to date" : "Saved; not yet in the outputs");
}

function sliderScope() {
  const { value } = element("scope");
  return value === "well" ? WHOLE_WELL : value === "screen" ? { top: view.top, bottom: view.top + view.length } : data.zones[value];
}

const sliders = [...document.querySelectorAll("[data-tune]")];
const showFactor = (slider) => (slider.nextElementSibling.value = `×${(2 ** slider.valueAsNumber).toFixed(2)}`);

/** Each shows the factor that holds at the middle of the screen, or as near to it as its scope comes. */
function showSliders() {
  for (const slider of sliders.filter((one) => !one.dataset.isHeld)) {
    const { top, bottom } = sliderScope();
    const depth = clamp(view.top + view.length / 2, top, bottom - data.step);
    const tune = review.edits.findLast((edit) => edit.key === slider.dataset.tune && edit.top <= depth && depth < edit.bottom);
    slider.value = Math.log2(tune?.factor ?? 1);
    showFactor(slider);
  }
}

function showReference(name, reference) {
  shown.reference = reference;
  element("reference-layer").hidden = false;
  element("reference-name").textContent = `${name} (${reference.length}), in black`;
  redraw();
}

function update() {
  if (!picks.has(shown.pick)) shown.pick = null;
  [showSelection, showGroup, showProgress, showIdle, showApply, showSliders, showTable, redraw].forEach((show) => show());
}

for (const slider of sliders) {
  slider.oninput = () => {
    slider.dataset.isHeld = "yes";
    showFactor(slider);
  };
  slider.onchange = () => {
    const { top, bottom } = sliderScope();
    const edit = { action: "tune", key: slider.dataset.tune, factor: rounded(2 ** slider.valueAsNumber, 3), top, bottom };
    say("");
    inTurn(() => save([edit])).then(() => {
      if (!queue.waiting) delete slider.dataset.isHeld;
      showSliders();
    });
  };
}
if (data.live) {
  element("scope").append(...data.zones.map((zone, index) => new Option(zone.name, index)));
  element("scope").onchange = showSliders;
  element("brush-width").oninput = ({ target }) => (target.nextElementSibling.value = `${target.value} mm`);
}
element("type").onchange = async () => {
  const chosen = await askClass("type", picks.get(shown.pick)?.row.type);
  canvas.focus();
  inTurn(() => chooseClass(chosen)).then(update);
};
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
