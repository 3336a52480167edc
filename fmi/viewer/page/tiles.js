// The image's tiles, and their colours.
import { clamp, data, well } from "#geometry";
import { live } from "#live";
import { element, make, redraw, say } from "#page";
import { store } from "#store";
import { bodyHeight, shown, view, yOf } from "#view";

const MOST_TILES = 160;
const PALETTE_STEPS = 64;
export const tiles = new Map();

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

export function drawTiles(onto, track, layer) {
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
export function setPalette() {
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
