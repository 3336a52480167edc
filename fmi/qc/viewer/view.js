// What is on screen: the interval, the tracks' places, the tiles and their colours.
const canvas = element("log");
const HEADER = 109;
const DEPTH_COLUMN = 70;
const MOST_TILES = 160;
const PALETTE_STEPS = 64;
const USUAL_LENGTH = Math.min(well.length, Math.max(700 * data.step, 8 * data.wallRadius));

const view = { top: well.top, length: USUAL_LENGTH };
const NOTHING = { pick: null, feature: null, group: null };
/** `tool` is what a click does. `points`, `curve`, `stroke`, `loop` and `interval` are still in the making. */
const shown = { layers: {}, quality: 0, opacity: 1, palette: "", colourFilter: "none", tool: "select", reference: [], points: [], curve: null, stroke: null, loop: null, interval: null, ...NOTHING };
const tiles = new Map();
let frame = 0;
let addressTimer = 0;

const bodyHeight = () => Math.max(canvas.clientHeight - HEADER, 1);
const yOf = (depth) => HEADER + ((depth - view.top) / view.length) * bodyHeight();
const depthOf = (y) => view.top + ((y - HEADER) / bodyHeight()) * view.length;
const xOf = (track, theta) => track.left + (track.across * theta) / TAU;
const isImage = (track) => track?.name === "static" || track?.name === "dynamic";
const trackAt = (x) => data.tracks.find(({ left, across }) => x >= left && x <= left + across);
const reachesView = (curve) => reaches(curve, view);
const isWanted = (pick) => pick.key === shown.pick || (shown.layers[pick.row.type] && pick.row.quality >= shown.quality);
const picksInView = () => [...picks.values()].filter((pick) => reachesView(pick.curve) && isWanted(pick));

function setView(top, length = view.length) {
  view.length = clamp(length, Math.min(20 * data.step, well.length), well.length);
  view.top = clamp(top, well.top, well.top + (well.length - view.length)); // in this order, rounding cannot go above the top
  clearTimeout(addressTimer); // browsers ration changes of address
  addressTimer = setTimeout(keepViewInAddress, 200);
  store.viewChanged();
  showSliders();
  redraw();
}

function keepViewInAddress() {
  history.replaceState(null, "", `#${view.top.toFixed(5)},${view.length.toFixed(5)}`);
  try {
    sessionStorage.setItem(storageKey, location.hash); // a reload takes its address before the page can change it
  } catch {
    // the address will do
  }
}

/** Whether the page had a view before it was loaded again. */
function restoreView() {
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

function zoom(factor, depth = view.top + view.length / 2) {
  const share = (depth - view.top) / view.length;
  setView(view.top, view.length * factor);
  setView(depth - share * view.length);
}

const centreOn = (depth, length = view.length) => setView(depth - length / 2, length);

/** Bring all of a curve on screen, at a scale at which it can be judged. */
function reveal(curve) {
  const height = 2.4 * amplitude(curve);
  const length = Math.max(view.length > 3 * USUAL_LENGTH ? USUAL_LENGTH : view.length, height);
  const isInside = Math.abs(curve[0] - view.top - view.length / 2) < 0.45 * view.length - height / 2;
  if (length !== view.length || !isInside) centreOn(curve[0], length);
}

function layOut() {
  const weight = (track) => track.width * (isImage(track) ? 1.8 : 1);
  const room = (canvas.clientWidth - DEPTH_COLUMN) / data.tracks.reduce((sum, track) => sum + weight(track), 0);
  let left = DEPTH_COLUMN;
  for (const track of data.tracks) {
    Object.assign(track, { left, across: room * weight(track) - 6 });
    left += room * weight(track);
  }
}

/** As on a screen of 96 pixels to the inch. The wall is seldom drawn as wide as it is tall. */
function showScale() {
  const down = view.length / bodyHeight();
  const taller = (TAU * data.wallRadius) / (data.tracks.find(isImage)?.across ?? NaN) / down;
  const shape = taller ? `, and the wall ${Number(taller.toPrecision(2))} times its true height` : "";
  element("scale").textContent = `About 1:${Number(((down * 96) / 0.0254).toPrecision(2))}${shape}`;
}

function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    draw();
  });
}

/** A tile's picture. While a newer mask loads, the last one stands in for it. */
function tile(name) {
  const stamp = name.startsWith("mask") ? live.stamp : 0;
  let own = tiles.get(name);
  if (own?.stamp !== stamp) {
    const image = make("img", { onload: redraw, src: store.address(`report_files/${name}`, { stamp }) });
    image.onerror = () => data.live || say("A tile is missing: keep the folder report_files beside this page.");
    own = { stamp, image, before: own?.image.naturalHeight ? own.image : own?.before };
  }
  tiles.delete(name); // so that the map stays in order of last use
  tiles.set(name, own);
  if (tiles.size > MOST_TILES) tiles.delete(tiles.keys().next().value);
  return own.image.naturalHeight ? own.image : own.before;
}

function drawTiles(onto, track, layer) {
  const rowsAPixel = view.length / data.step / bodyHeight();
  const stride = data.strides.findLast((one) => one <= 1.5 * rowsAPixel) ?? 1;
  const length = data.tileRows * stride * data.step;
  const count = Math.ceil(data.rows / (data.tileRows * stride));
  onto.imageSmoothingEnabled = data.layers[layer] === "jpg" || rowsAPixel > 1;
  for (let index = Math.floor((view.top - well.top) / length); index < count; index++) {
    const top = well.top + index * length;
    if (top >= view.top + view.length) break;
    const image = tile(`${layer}-${stride}-${index}.${data.layers[layer]}`);
    if (!image) continue;
    const [upper, lower] = [top, top + image.naturalHeight * stride * data.step].map((depth) => Math.round(yOf(depth)));
    onto.drawImage(image, track.left, upper, track.across, lower - upper);
  }
}

/** Tiles are grey, and a filter colours them: a page opened from disk may draw their pixels but not read them. */
function setPalette() {
  const [contrast, level] = ["contrast", "level"].map((id) => element(id).valueAsNumber);
  const stretched = (grey) => clamp(0.5 + (grey - 0.5 + level) * 2 ** contrast, 0, 1);
  shown.palette = element("palette").value;
  shown.colourFilter = contrast || level ? `brightness(${2 ** (2 * level)}) contrast(${2 ** contrast})` : "none";
  const colours = data.palettes[shown.palette] ?? Object.values(data.palettes)[0];
  element("colouring").querySelectorAll("[tableValues]").forEach((channel, part) => {
    const table = Array.from({ length: PALETTE_STEPS + 1 }, (_, step) => {
      const place = stretched(step / PALETTE_STEPS) * (colours.length - 1);
      const below = Math.min(Math.floor(place), colours.length - 2);
      return colours[below][part] + (place - below) * (colours[below + 1][part] - colours[below][part]);
    });
    channel.setAttribute("tableValues", table.join(" "));
  });
  redraw();
}
