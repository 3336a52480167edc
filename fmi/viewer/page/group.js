// Many things selected at once, by a box or a lasso: vugs and traces on the static image, and picks on the others.
import { tadpoleX } from "#draw_picks";
import { DEGREE, TAU, clamp, closest, counted, data, depthAt } from "#geometry";
import { ask } from "#live";
import { element, inTurn, listen, make, redraw, say } from "#page";
import { changesOf, picks } from "#picks";
import { WALL_KINDS, groupOf, groupOutlines, isInGroup, select } from "#selection";
import { save } from "#store";
import { HEADER, NOTHING, canvas, centreOn, depthOf, isImage, picksInView, shown, view, xOf, yOf } from "#view";

const GROUP_KINDS = { fracture: "trace", vug: "vug", artefact: "artefact", pick: "pick" };
const CURVE_PLACES = Array.from({ length: 24 }, (_, step) => (TAU * (step + 0.5)) / 24);

const canEnclose = (track) => (track.name === "static" ? data.live : ["dynamic", "tadpoles"].includes(track.name));

/** The track that holds most of a loop, which may have begun beside it. */
function trackOf(loop) {
  const [left, right] = [Math.min, Math.max].map((end) => end(...loop.map(([x]) => x)));
  const shared = (track) => Math.min(right, track.left + track.across) - Math.max(left, track.left);
  return closest(data.tracks.filter(canEnclose), (track) => -shared(track) / track.across, 0);
}

export function enclosing(start, isBox) {
  const first = [start.offsetX, start.offsetY];
  const corners = [first];
  return {
    move({ offsetX: x, offsetY: y }) {
      corners.push([x, y]);
      shown.loop = isBox ? [first, [x, first[1]], [x, y], [first[0], y]] : corners;
    },
    edits() {
      const loop = shown.loop ?? corners;
      const track = trackOf(loop);
      inTurn(() => (track ? selectWithin(track, loop) : say("Draw over an image, or the tadpoles.")));
      return [];
    },
  };
}

/** Whatever lies mostly inside a loop on the screen. */
async function selectWithin(track, loop) {
  const path = new Path2D();
  for (const [x, y] of loop) path.lineTo(x, clamp(y, HEADER, canvas.clientHeight));
  const probe = make("canvas").getContext("2d"); // it has no scale of its own
  const isInside = ({ places }) => places.filter(([x, y]) => probe.isPointInPath(path, x, y)).length > places.length / 2;
  const depths = loop.map(([, y]) => clamp(depthOf(y), view.top, view.top + view.length));
  const near = track.name === "static" ? await featuresOn(track, Math.min(...depths), Math.max(...depths)) : picksOn(track);
  const members = near.filter(isInside);
  const hasOthers = members.some(({ kind }) => kind !== "artefact"); // then it is those that are meant
  for (const kind of Object.keys(GROUP_KINDS)) element(`with-${kind}`).checked = kind !== "artefact" || !hasOthers;
  select(members.length ? { group: { members, top: Math.min(...depths), bottom: Math.max(...depths) } } : NOTHING);
  if (!members.length) say("Nothing lies mostly inside that.");
}

async function featuresOn(track, top, bottom) {
  const onScreen = ([azimuth, depth]) => [xOf(track, azimuth * DEGREE), yOf(depth)];
  const found = await ask("features", { top, bottom });
  return found.map(({ label, outlines }) => ({ kind: label, outlines, places: outlines.flat().map(onScreen) }));
}

function picksOn(track) {
  const placesOf = (pick) =>
    isImage(track) ? CURVE_PLACES.map((theta) => [xOf(track, theta), yOf(depthAt(pick.curve, theta))]) : [[tadpoleX(track, pick), yOf(pick.curve[0])]];
  return picksInView().map((pick) => ({ kind: "pick", key: pick.key, places: placesOf(pick) }));
}

/** Save what `editsOf` makes of the group, as one step. Nothing is changed unseen. */
async function changeGroup(editsOf) {
  const { top, bottom } = shown.group;
  if (bottom < view.top || top > view.top + view.length) {
    centreOn((top + bottom) / 2);
    return say("That was off screen, so nothing was changed. Here it is.");
  }
  const edits = editsOf();
  if (!edits.length) return say("That changes nothing of what is selected.");
  await save(edits);
  select(NOTHING);
  say("Changed. Undo takes them all back.");
}

/** With no label, each is confirmed as what it is. */
export const relabelGroup = (label) => changeGroup(() => WALL_KINDS
  .filter((was) => was !== label && groupOf(was).length)
  .map((was) => ({ action: "relabel", outlines: groupOutlines(was), was, label: label ?? was })));
export const changeGroupPicks = (change) => changeGroup(() => changesOf([...picks.values()].filter(isInGroup), change));

function showGroup() {
  element("for-group").hidden = !shown.group;
  for (const [kind, name] of Object.entries(GROUP_KINDS)) {
    const count = shown.group?.members.filter((one) => one.kind === kind).length ?? 0;
    element(`with-${kind}`).parentElement.hidden = !count;
    element(`with-${kind}`).nextElementSibling.textContent = counted(count, name);
  }
}

listen("change", showGroup);
element("for-group").onchange = () => {
  canvas.focus();
  redraw();
};
