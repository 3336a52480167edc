// What is on screen: the interval, and the tracks' places.
import { TAU, amplitude, clamp, data, reaches, well } from "#geometry";
import { announce, element, redraw } from "#page";
import { picks } from "#picks";

export const canvas = element("log");
export const HEADER = 109;
export const DEPTH_COLUMN = 70;
const USUAL_LENGTH = Math.min(well.length, Math.max(700 * data.step, 8 * data.wallRadius));

export const view = { top: well.top, length: USUAL_LENGTH };
export const NOTHING = { pick: null, feature: null, group: null };
/** `tool` is what a click does. `points`, `curve`, `stroke`, `loop` and `interval` are still in the making. */
export const shown = { layers: {}, quality: 0, opacity: 1, palette: "", colourFilter: "none", tool: "select", reference: [], renamed: [], points: [], curve: null, stroke: null, loop: null, interval: null, ...NOTHING };
export const storageKey = `fmi-petro edits ${location.pathname} ${data.image}`;
let addressTimer = 0;

export const bodyHeight = () => Math.max(canvas.clientHeight - HEADER, 1);
export const yOf = (depth) => HEADER + ((depth - view.top) / view.length) * bodyHeight();
export const depthOf = (y) => view.top + ((y - HEADER) / bodyHeight()) * view.length;
export const xOf = (track, theta) => track.left + (track.across * theta) / TAU;
export const isImage = (track) => track?.name === "static" || track?.name === "dynamic";
export const trackAt = (x) => data.tracks.find(({ left, across }) => x >= left && x <= left + across);
export const reachesView = (curve) => reaches(curve, view);
export const isWanted = (pick) => pick.key === shown.pick || (shown.layers[pick.row.type] && pick.row.quality >= shown.quality);
export const picksInView = () => [...picks.values()].filter((pick) => reachesView(pick.curve) && isWanted(pick));

export function setView(top, length = view.length) {
  view.length = clamp(length, Math.min(20 * data.step, well.length), well.length);
  view.top = clamp(top, well.top, well.top + (well.length - view.length)); // in this order, rounding cannot go above the top
  clearTimeout(addressTimer); // browsers ration changes of address
  addressTimer = setTimeout(keepViewInAddress, 200);
  announce("view");
  redraw();
}

export function keepViewInAddress() {
  history.replaceState(null, "", `#${view.top.toFixed(5)},${view.length.toFixed(5)}`);
  try {
    sessionStorage.setItem(storageKey, location.hash); // a reload takes its address before the page can change it
  } catch {
    // the address will do
  }
}

/** Whether the page had a view before it was loaded again. */
export function restoreView() {
  let kept = location.hash;
  try {
    if (performance.getEntriesByType("navigation")[0]?.type === "reload") kept = sessionStorage.getItem(storageKey) ?? kept;
  } catch {
    // as above
  }
  const [top, length] = kept.slice(1).split(",").map(parseFloat);
  if (Number.isFinite(top + length)) setView(top, length);
  return Number.isFinite(top + length);
}

export function zoom(factor, depth = view.top + view.length / 2) {
  const share = (depth - view.top) / view.length;
  setView(view.top, view.length * factor);
  setView(depth - share * view.length);
}

export const centreOn = (depth, length = view.length) => setView(depth - length / 2, length);

/** Bring all of a curve on screen, at a scale at which it can be judged. */
export function reveal(curve) {
  const height = 2.4 * amplitude(curve);
  const length = Math.max(view.length > 3 * USUAL_LENGTH ? USUAL_LENGTH : view.length, height);
  const isInside = Math.abs(curve[0] - view.top - view.length / 2) < 0.45 * view.length - height / 2;
  if (length !== view.length || !isInside) centreOn(curve[0], length);
}

export function layOut() {
  const weight = (track) => track.width * (isImage(track) ? 1.8 : 1);
  const room = (canvas.clientWidth - DEPTH_COLUMN) / data.tracks.reduce((sum, track) => sum + weight(track), 0);
  let left = DEPTH_COLUMN;
  for (const track of data.tracks) {
    Object.assign(track, { left, across: room * weight(track) - 6 });
    left += room * weight(track);
  }
}

/** As on a screen of 96 pixels to the inch. The wall is seldom drawn as wide as it is tall. */
export function showScale() {
  const down = view.length / bodyHeight();
  const taller = (TAU * data.wallRadius) / (data.tracks.find(isImage)?.across ?? NaN) / down;
  const shape = taller ? `, and the wall ${Number(taller.toPrecision(2))} times its true height` : "";
  element("scale").textContent = `About 1:${Number(((down * 96) / 0.0254).toPrecision(2))}${shape}`;
}
