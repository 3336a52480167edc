// The mouse: selecting, scrolling, dragging a sinusoid, painting, and the readout.
import { handlesOf, tadpoleX } from "#draw_picks";
import { DEGREE, TAU, clamp, closest, data, depthAt, depthText, firstBelow, fitSinusoid, rounded, well } from "#geometry";
import { enclosing } from "#group";
import { live } from "#live";
import { element, inTurn, listen, redraw, update } from "#page";
import { changeOf, isRejected, picks } from "#picks";
import { select } from "#selection";
import { save, store } from "#store";
import { HEADER, bodyHeight, canvas, centreOn, depthOf, isImage, picksInView, setView, shown, trackAt, view, xOf, yOf, zoom } from "#view";

const CLICK_REACH = 7; // pixels
const TRACE_REACH = 40; // pixels from a click on a wide trace to its pick
const LEAST_DRAG = 4;
let drag = null;
const readout = { timer: 0, pointer: null, of: "" };

const placeOn = (track, { offsetX, offsetY }) =>
  [clamp((TAU * (offsetX - track.left)) / track.across, 0, TAU), clamp(depthOf(offsetY), well.top, well.top + well.length)];

function pixelsToCurve(track, curve, x, y) {
  const offsets = Array.from({ length: 8 * CLICK_REACH + 1 }, (_, step) => step / 4 - CLICK_REACH);
  const curveY = (offset) => yOf(depthAt(curve, (TAU * (x + offset - track.left)) / track.across));
  return Math.min(...offsets.map((offset) => Math.hypot(offset, curveY(offset) - y)));
}

function pickNear(track, { offsetX: x, offsetY: y }) {
  const toTadpole = (pick) => Math.hypot(tadpoleX(track, pick) - x, yOf(pick.curve[0]) - y);
  return closest(picksInView(), isImage(track) ? (pick) => pixelsToCurve(track, pick.curve, x, y) : toTadpole, CLICK_REACH);
}

/** Picks are drawn on the dynamic image and the mask on the static one, so each comes first there. */
async function selectAt(track, event) {
  const pick = pickNear(track, event);
  const seeksFeature = isImage(track) && (!pick || track.name === "static");
  const feature = seeksFeature ? await store.featureAt(placeOn(track, event), (3 * view.length) / bodyHeight()) : null;
  const open = feature?.row.planar && track.name === "dynamic" ? picksInView().filter((one) => one.row.type === "conductive_fracture" && !isRejected(one)) : [];
  const owner = pick ?? closest(open, (one) => pixelsToCurve(track, one.curve, event.offsetX, event.offsetY), TRACE_REACH);
  select(feature && !(feature.row.planar && owner) ? { feature } : { pick: owner?.key ?? null });
}

function click(track, event) {
  if (event.offsetY < HEADER || !(isImage(track) || track?.name === "tadpoles")) return;
  if (shown.tool === "select") inTurn(() => selectAt(track, event));
  if (shown.tool === "add" && isImage(track)) {
    shown.points.push(placeOn(track, event));
    update();
  }
}

/** The index of the selected pick's handle that is under the pointer; -1 for the rest of its curve; else null. */
function gripAt(track, { offsetX: x, offsetY: y }) {
  const pick = picks.get(shown.pick);
  if (!pick || track?.name !== "dynamic" || !shown.layers.picks || y < HEADER) return null;
  const handle = handlesOf(pick.curve).findIndex(([theta, depth]) => Math.hypot(xOf(track, theta) - x, yOf(depth) - y) < CLICK_REACH + 2);
  return handle >= 0 || pixelsToCurve(track, pick.curve, x, y) < CLICK_REACH ? handle : null;
}

// Each gesture has what it does as the pointer moves, and the edits that it ends with.
function scrolling(start) {
  const { top } = view;
  return { move: (event) => setView(top - ((event.offsetY - start.offsetY) / bodyHeight()) * view.length) };
}

function bending(start, grip) {
  const pick = picks.get(shown.pick);
  return {
    move(event) {
      const down = depthOf(event.offsetY) - depthOf(start.offsetY);
      const handles = handlesOf(pick.curve).map(([theta, depth], index) => [theta, depth + down * (grip < 0 || grip === index)]);
      shown.curve = fitSinusoid(handles) ?? shown.curve;
    },
    edits: () => (shown.curve ? [changeOf(pick, { curve: shown.curve })] : []),
  };
}

function painting(track, start) {
  const [[label, damage], width] = [element("brush").value.split(" "), element("brush-width").valueAsNumber];
  const points = [placeOn(track, start)];
  shown.stroke = { points, label, radius: width / 2000 };
  return {
    isEdit: true,
    move(event) {
      const [from, to] = [points.at(-1), placeOn(track, event)];
      points.push(from.map((part, at) => (part + to[at]) / 2), to); // so that no leap is taken to cross the seam
    },
    edits: () => [{ action: "paint", label, damage, width_mm: width, stroke: points.map(([theta, depth]) => [rounded(theta / DEGREE, 2), rounded(depth, 5)]) }],
  };
}

function markingBad(start) {
  const ends = [depthOf(start.offsetY), depthOf(start.offsetY)];
  return {
    move(event) {
      ends[1] = clamp(depthOf(event.offsetY), view.top, view.top + view.length);
      shown.interval = ends;
    },
    edits: () => (ends[0] === ends[1] ? [] : [{ action: "bad", top: Math.min(...ends), bottom: Math.max(...ends) }]),
  };
}

function gestureAt(track, event) {
  if (event.button === 0 && (event.shiftKey || shown.tool === "lasso")) return enclosing(event, event.shiftKey);
  if (event.button === 0 && event.offsetY >= HEADER) {
    if (shown.tool === "paint" && isImage(track)) return painting(track, event);
    if (shown.tool === "bad") return markingBad(event);
    if (gripAt(track, event) !== null) return bending(event, gripAt(track, event));
  }
  return scrolling(event);
}

export function dropGesture() {
  drag = null;
  Object.assign(shown, { curve: null, stroke: null, loop: null, interval: null });
  redraw();
}

function curveValues(track, depth) {
  return track.series.flatMap((series, index) => {
    const depths = data.axes[series.axis];
    const below = clamp(firstBelow(depths, depth), 1, depths.length - 1);
    const at = below - (depth - depths[below - 1] < depths[below] - depth);
    const [low, high] = series.limits;
    const value = (share) => Number((low + share * (high - low)).toPrecision(3));
    if (series.x[at] === null || !(series.label || series.isBand)) return [];
    if (series.isBand) return [`${track.series[index + 1].label}, low to high, ${value(series.base[at])} to ${value(series.x[at])}`];
    return [`${series.label} ${value(series.x[at] - (series.base?.[at] ?? 0))}`];
  });
}

function readOut(track, event) {
  clearTimeout(readout.timer);
  const depth = depthOf(event.offsetY);
  const parts = [depthText(depth, 3), data.zones.findLast((zone) => zone.top <= depth && depth < zone.bottom)?.name];
  const show = (...more) => (element("readout").textContent = event.offsetY < HEADER ? "" : [...parts, ...more].filter(Boolean).join("  ·  "));
  if (!isImage(track)) return show(...(track ? curveValues(track, depth) : []));
  parts.push(`${(placeOn(track, event)[0] / DEGREE).toFixed(0)}°`);
  show();
  readout.timer = setTimeout(() => Promise.resolve(store.pixelAt(placeOn(track, event))).then(show, () => {}), 40);
}

// A pointer event's offsets are worked out when they are read, so they are copied while they still hold.
const pointerOf = ({ offsetX, offsetY, button, shiftKey }) => ({ offsetX, offsetY, button, shiftKey });

canvas.onpointerdown = (event) => {
  if (event.button === 2) return;
  const [start, track] = [pointerOf(event), trackAt(event.offsetX)];
  drag = { start, track, moved: false, ...gestureAt(track, start) };
  canvas.setPointerCapture(event.pointerId);
  redraw();
};
canvas.onpointermove = (event) => {
  const track = trackAt(event.offsetX);
  readOut(track, (readout.pointer = pointerOf(event)));
  canvas.classList.toggle("gripping", gripAt(track, event) !== null);
  if (!drag) return;
  drag.moved ||= drag.isEdit || Math.hypot(event.offsetX - drag.start.offsetX, event.offsetY - drag.start.offsetY) > LEAST_DRAG;
  if (drag.moved) drag.move(event);
  redraw();
};
canvas.onpointerup = (event) => {
  if (!drag) return;
  const edits = drag.moved || drag.isEdit ? (drag.edits?.() ?? []) : null;
  if (!edits) click(drag.track, pointerOf(event));
  drag = null;
  inTurn(() => save(edits ?? [])).then(() => drag || dropGesture());
};
canvas.onpointerleave = () => {
  clearTimeout(readout.timer);
  readout.pointer = null;
  element("readout").textContent = "";
};
// The log may move, or change, under a pointer that stays.
listen("draw", () => {
  const now = String([view.top, view.length, live.stamp]);
  if (readout.pointer && now !== readout.of) readOut(trackAt(readout.pointer.offsetX), readout.pointer);
  readout.of = now;
});
canvas.onpointercancel = dropGesture;
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  if (drag) return;
  if (event.ctrlKey || event.metaKey) zoom(Math.exp(pixels / 400), depthOf(event.offsetY));
  else setView(view.top + (pixels / bodyHeight()) * view.length);
}, { passive: false });

element("overview").onpointerdown = element("overview").onpointermove = ({ buttons, target, offsetY, pointerId }) => {
  if (buttons !== 1) return;
  target.setPointerCapture(pointerId);
  centreOn(well.top + (well.length * offsetY) / target.clientHeight);
};
