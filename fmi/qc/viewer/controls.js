// The mouse, the keys and the side panel.
const element = (id) => document.getElementById(id);
const scrollbar = element("scrollbar");
const featureFiles = new Map();
const vugs = [];
const traces = []; // those with no plane
const CLICK_REACH = 7; // pixels
let flagIndex = -1;
let scrolledTo = 0;
let drag = null;

function say(text) {
  element("status").textContent = text;
}

function setView(top, length = view.length) {
  view.length = Math.min(Math.max(length, Math.min(20 * data.step, well.length)), well.length);
  view.top = Math.min(Math.max(top, well.top), well.top + well.length - view.length);
  scrollbar.firstElementChild.style.height = `${Math.min((scrollbar.clientHeight * well.length) / view.length, 1e7)}px`;
  const range = scrollbar.scrollHeight - scrollbar.clientHeight;
  scrollbar.scrollTop = (range * (view.top - well.top)) / (well.length - view.length || 1);
  scrolledTo = scrollbar.scrollTop;
  redraw();
}

function zoom(factor, depth = view.top + view.length / 2) {
  const share = (depth - view.top) / view.length;
  setView(view.top, view.length * factor);
  setView(depth - share * view.length);
}

const centreOn = (depth) => setView(depth - view.length / 2);

/** Called by the files of features as they load. */
function addFeatures(vugRows, traceRows, traceMarks) {
  const named = (columns, row) => Object.fromEntries(columns.map((name, column) => [name, row[column]]));
  for (const row of vugRows) vugs.push(named(data.vugColumns, row));
  traceRows.forEach((row, index) => traces.push({ row: named(data.traceColumns, row), marks: traceMarks[index] }));
}

function loadFeatures(depth) {
  const row = Math.min(Math.max((depth - data.top) / data.step, 0), data.rows - 1);
  const number = Math.floor(row / data.featureRows);
  if (!featureFiles.has(number)) {
    const script = Object.assign(document.createElement("script"), { src: `report_files/features-${number}.js` });
    featureFiles.set(number, new Promise((done) => (script.onload = script.onerror = done)));
    document.body.append(script);
  }
  return featureFiles.get(number);
}

/** The item with the least `distance`, if that is below `reach`. */
function closest(items, distance, reach) {
  let best = null;
  for (const item of items) {
    const own = distance(item);
    if (own < reach) [best, reach] = [item, own];
  }
  return best;
}

function pickNear(track, x, y) {
  const toSinusoid = (pick) => {
    const offsets = Array.from({ length: 8 * CLICK_REACH + 1 }, (_, step) => step / 4 - CLICK_REACH);
    const curveY = (offset) => yOf(depthAt(pick.curve, (TAU * (x + offset - track.left)) / track.across));
    return Math.min(...offsets.map((offset) => Math.hypot(offset, curveY(offset) - y)));
  };
  const toTadpole = (pick) => Math.hypot(tadpoleX(track, pick) - x, yOf(pick.curve[0]) - y);
  return closest(picksInView(), isImage(track) ? toSinusoid : toTadpole, CLICK_REACH);
}

/** Metres along the wall. */
function apart([theta, depth], [otherTheta, otherDepth]) {
  const turn = Math.abs(theta - otherTheta);
  return Math.hypot(Math.min(turn, TAU - turn) * data.wallRadius, depth - otherDepth);
}

/** The vug, or else the trace with no plane, at a place on the wall. */
async function featureNear(place) {
  await Promise.all([loadFeatures(place[1] - 0.2), loadFeatures(place[1] + 0.2)]);
  const slack = (3 * view.length) / bodyHeight();
  const toVug = (vug) =>
    apart([vug.azimuth * DEGREE, vug.depth], place) / ((vug.diameter_mm / 2000) * Math.sqrt(vug.aspect) + slack);
  const toTrace = ({ row, marks }) =>
    Math.min(...marks.map((mark) => apart(mark, place))) / (row.width_mm / 2000 + row.length_mm / 1000 / marks.length + slack);
  const vug = closest(vugs, toVug, 1);
  return { vug, trace: vug ? null : closest(traces, toTrace, 1) };
}

async function click(x, y) {
  const track = data.tracks.find(({ left, across }) => x >= left && x <= left + across);
  if (!track || y < HEADER || !(isImage(track) || track.name === "tadpoles")) return;
  const place = [(TAU * (x - track.left)) / track.across, depthOf(y)];
  if (shown.points) {
    if (isImage(track)) shown.points.push(place);
  } else {
    // Picks are drawn on the dynamic image and the mask on the static one, so each comes first there.
    const { vug, trace } = isImage(track) ? await featureNear(place) : NOTHING;
    const pick = (vug || trace) && track.name === "static" ? null : pickNear(track, x, y);
    Object.assign(shown, NOTHING, pick ? { pick: pick.id } : { vug, trace });
    if (pick) element("type").value = pick.row.type;
  }
  update();
}

function showDetails(values) {
  const rows = Object.entries(values).filter(([, value]) => value !== "").map(([name, value]) => {
    const row = document.createElement("tr");
    row.append(...[["th", name], ["td", value]].map(([tag, text]) =>
      Object.assign(document.createElement(tag), { textContent: String(text).replaceAll("_", " ") })));
    return row;
  });
  element("details").replaceChildren(...rows);
}

function describeFeature({ vug, trace }) {
  if (vug) {
    const answers = ["touches_fracture", "cut_by_gap"].map((name) => [name, vug[name] ? "yes" : "no"]);
    return { type: "vug", ...vug, depth: inUnit(vug.depth).toFixed(3), ...Object.fromEntries(answers) };
  }
  if (!trace) return {};
  const { top, bottom, azimuth, length_mm, width_mm, aperture_mm } = trace.row;
  return {
    type: "open trace with no plane",
    top: inUnit(top).toFixed(3),
    bottom: inUnit(bottom).toFixed(3),
    azimuth: azimuth.toFixed(0),
    length_mm: length_mm.toFixed(0),
    width_mm: width_mm.toFixed(1),
    aperture_mm: Number.isNaN(aperture_mm) ? "" : aperture_mm,
  };
}

function update() {
  const { points } = shown;
  const pick = picks[shown.pick];
  const curve = points && fitSinusoid(points);
  showDetails(curve ? describeSinusoid(curve, element("type").value) : (pick?.row ?? describeFeature(shown)));
  element("hint").textContent = points
    ? "Choose a type, click three or more points well apart on the trace, then Finish."
    : "Click a pick, a trace or a vug for its figures.";
  Object.assign(element("reject"), { disabled: !pick, hidden: !!points, textContent: pick?.rejected ? "Restore" : "Reject" });
  Object.assign(element("finish"), { disabled: !curve, hidden: !points });
  element("add").textContent = points ? "Cancel" : "Add pick";
  element("type").disabled = !pick && !points;
  element("undo").disabled = !(points ?? edits).length;
  element("edit-count").textContent = `Edits: ${edits.length}`;
  if (!editsAreSaved) say("This browser will not keep edits: download the dips before you leave.");
  canvas.classList.toggle("adding", !!points);
  redraw();
}

function edit(change) {
  setEdits([...edits, change]);
  update();
}

const actions = {
  "zoom-in": () => zoom(1 / 1.5),
  "zoom-out": () => zoom(1.5),
  "zoom-all": () => setView(well.top, well.length),
  "next-flag"() {
    if (!data.flags.length) return say("Nothing is flagged.");
    const current = data.flags[flagIndex]?.[0];
    const inView = current >= view.top - data.step && current <= view.top + view.length;
    flagIndex = inView ? (flagIndex + 1) % data.flags.length : Math.max(data.flags.findIndex(([, bottom]) => bottom > view.top), 0);
    const [top, bottom, name] = data.flags[flagIndex];
    centreOn(top);
    say(`Flag ${flagIndex + 1} of ${data.flags.length}: ${name}, ${inUnit(top).toFixed(2)} to ${inUnit(bottom).toFixed(2)} ${data.unit}`);
  },
  reject: () => edit({ action: picks[shown.pick].rejected ? "restore" : "reject", id: shown.pick }),
  add() {
    Object.assign(shown, NOTHING, { points: shown.points ? null : [] });
    element("type").value = "conductive_fracture";
    update();
  },
  finish() {
    const curve = fitSinusoid(shown.points);
    Object.assign(shown, { points: null, pick: picks.length });
    edit({ action: "add", curve, type: element("type").value });
  },
  undo() {
    if (shown.points) shown.points.pop();
    else setEdits(edits.slice(0, -1));
    if (picks[shown.pick]) element("type").value = picks[shown.pick].row.type;
    else shown.pick = null;
    update();
  },
  download() {
    const href = URL.createObjectURL(new Blob([editedTable()], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: "dips_edited.csv" }).click();
  },
};
for (const [id, action] of Object.entries(actions)) element(id).onclick = action;

element("type").onchange = ({ target }) => (shown.points ? update() : edit({ action: "retype", id: shown.pick, type: target.value }));
element("quality").oninput = ({ target }) => {
  element("quality-value").value = shown.quality = Number(target.value);
  redraw();
};
element("jump").onsubmit = (event) => {
  event.preventDefault();
  const depth = element("depth").valueAsNumber * data.metresPerUnit;
  centreOn(depth);
  say(depth < well.top || depth > well.top + well.length ? "That depth is outside the image." : "");
};
for (const box of document.querySelectorAll("[data-layer]")) {
  box.onchange = () => {
    shown.layers[box.dataset.layer] = box.checked;
    redraw();
  };
  box.onchange();
}

scrollbar.onscroll = () => {
  if (scrollbar.scrollTop === scrolledTo) return;
  setView(well.top + ((well.length - view.length) * scrollbar.scrollTop) / (scrollbar.scrollHeight - scrollbar.clientHeight || 1));
};
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  if (event.ctrlKey || event.metaKey) zoom(Math.exp(pixels / 400), depthOf(event.offsetY));
  else setView(view.top + (pixels / bodyHeight()) * view.length);
}, { passive: false });
canvas.onpointerdown = (event) => {
  drag = { y: event.offsetY, top: view.top, moved: false };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (!drag || !(drag.moved ||= Math.abs(event.offsetY - drag.y) > 4)) return;
  setView(drag.top - ((event.offsetY - drag.y) / bodyHeight()) * view.length);
};
canvas.onpointerup = (event) => {
  if (drag && !drag.moved) click(event.offsetX, event.offsetY);
  drag = null;
};
document.onkeydown = (event) => {
  if (event.target.matches("input[type=number], input[type=range], select")) return;
  const page = { ArrowDown: 0.1, ArrowUp: -0.1, PageDown: 0.9, PageUp: -0.9 }[event.key];
  const plain = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", n: "next-flag", Delete: "reject", Escape: shown.points && "add" };
  const button = (event.ctrlKey || event.metaKey ? { z: "undo" } : plain)[event.key];
  if (page) setView(view.top + page * view.length);
  else if (button) element(button).click();
  else return;
  event.preventDefault();
};
new ResizeObserver(() => setView(view.top)).observe(canvas);

loadEdits();
update();
