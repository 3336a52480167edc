// Drawing picks, the selection and unfinished edits; the stereonet; and the strip that stands for the whole well.
import { DEGREE, TAU, data, depthAt, fitSinusoid, well } from "#geometry";
import { element } from "#page";
import { BAD_COLOUR, SIGNED_COLOUR, begin, context, stroke, strokeClearly, write } from "#pen";
import { intervalsOf, isRejected, isReviewed, picks } from "#picks";
import { WALL_KINDS, groupOutlines, isInGroup } from "#selection";
import { bodyHeight, reachesView, shown, view, xOf, yOf } from "#view";

export const MOST_SINUSOIDS = 500;
const MARKERS = { o: [12, 0], s: [4, TAU / 8], D: [4, 0] }; // corners, and the angle of the first

const pickColour = (pick) => (isRejected(pick) ? "#8C8C8C" : data.styles[pick.row.type].colour);
const referenceInView = () =>
  shown.layers.reference ? shown.reference.filter((pick) => reachesView(pick.curve) && shown.layers[pick.row.type]) : [];
export const tadpoleX = (track, pick) => track.left + 4 + ((track.across - 8) * pick.row.true_dip) / 90;

/** The three places by which a curve is dragged: clear of the image's edges. */
export const handlesOf = (curve) => [1, 3, 5].map((sixths) => (sixths * TAU) / 6).map((theta) => [theta, depthAt(curve, theta)]);

function traceSinusoid(track, curve, visible = "") {
  context.beginPath();
  for (let step = 0; step <= 72; step++) {
    const [hidden, theta] = [step === 0 || visible[Math.floor((step - 1) / 2)] === "0", (TAU * step) / 72];
    context[hidden ? "moveTo" : "lineTo"](xOf(track, theta), yOf(depthAt(curve, theta)));
  }
}

export function drawSinusoids(track, inView) {
  const reference = referenceInView();
  for (const pick of reference.length <= MOST_SINUSOIDS ? reference : []) {
    traceSinusoid(track, pick.curve);
    strokeClearly(1, [7, 7]);
  }
  for (const pick of inView.length <= MOST_SINUSOIDS ? inView : []) {
    const isSelected = pick.key === shown.pick || isInGroup(pick);
    traceSinusoid(track, pick.curve);
    if (isSelected) stroke("#FFFFFF", 4.5);
    stroke(pickColour(pick), 1.4, [2, 4]);
    traceSinusoid(track, pick.curve, pick.visible);
    if (!isRejected(pick)) stroke(pickColour(pick), isSelected ? 2.2 : 1.4);
  }
}

function traceMarker(onto, type, x, y, size) {
  const [corners, start] = MARKERS[data.styles[type].marker];
  onto.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = start + (TAU * corner) / corners;
    onto.lineTo(x + size * Math.cos(angle), y + size * Math.sin(angle));
  }
  onto.closePath();
}

/** A pick that waits for review is hollow, and one of the second set is black. */
function drawMarker(onto, pick, x, y, size) {
  const colour = pick.key === undefined ? "#000000" : pickColour(pick);
  traceMarker(onto, pick.row.type, x, y, size);
  onto.fillStyle = pick.key !== undefined && isReviewed(pick) ? colour : "#FFFFFF80";
  onto.fill();
  stroke(colour, 1.2, [], onto);
  return colour;
}

const markerSize = (pick, count) => (pick.key === shown.pick || isInGroup(pick) ? 6.5 : count > MOST_SINUSOIDS ? 1.5 : 3.8);

export function drawTadpoles(track, inView) {
  for (const pick of [...referenceInView(), ...inView]) {
    const [x, y, turn] = [tadpoleX(track, pick), yOf(pick.curve[0]), pick.row.true_azimuth * DEGREE];
    const size = markerSize(pick, inView.length);
    const colour = drawMarker(context, pick, x, y, size);
    context.beginPath();
    for (const reach of [size, 4 * size]) context.lineTo(x + reach * Math.sin(turn), y - reach * Math.cos(turn));
    stroke(colour, 1.2);
  }
}

function drawOutlines(track, outlines) {
  context.beginPath();
  for (const outline of outlines) {
    const corners = outline.map(([azimuth, depth]) => [xOf(track, azimuth * DEGREE), yOf(depth)]);
    if (corners.length === 1) context.rect(corners[0][0] - 1, corners[0][1] - 1, 2, 2);
    context.moveTo(...corners.at(-1));
    for (const corner of corners) context.lineTo(...corner);
  }
  strokeClearly(1);
}

/** In metres on the wall, so that the brush shows the pixels that it will mark. */
function drawStroke(track, { points, radius, label }) {
  context.save();
  context.translate(track.left, yOf(points[0][1]));
  context.scale(track.across / (TAU * data.wallRadius), bodyHeight() / view.length);
  context.beginPath();
  for (const [theta, depth] of [points[0], ...points]) context.lineTo(theta * data.wallRadius, depth - points[0][1]);
  context.lineTo(points.at(-1)[0] * data.wallRadius + 1e-5, points.at(-1)[1] - points[0][1]);
  context.lineCap = "round";
  stroke(`${data.labelColours[label]}B0`, 2 * radius);
  context.restore();
}

export function drawWork(track) {
  const selected = track.name === "dynamic" && shown.layers.picks && picks.get(shown.pick);
  const curve = shown.curve ?? fitSinusoid(shown.points);
  if (curve) {
    traceSinusoid(track, curve);
    strokeClearly();
  }
  for (const [theta, depth] of selected ? handlesOf(curve ?? selected.curve) : shown.points) {
    context.beginPath();
    context.arc(xOf(track, theta), yOf(depth), 5, 0, TAU);
    strokeClearly();
  }
  drawOutlines(track, shown.renamed);
  if (shown.feature) drawOutlines(track, shown.feature.outlines);
  if (shown.group) drawOutlines(track, WALL_KINDS.flatMap(groupOutlines));
  if (shown.stroke) drawStroke(track, shown.stroke);
}

/** Poles on an equal-area net, lower hemisphere, as in qc/stereonet.png. */
export function drawStereonet(inView) {
  const net = element("net").getContext("2d");
  const [middle, radius] = [net.canvas.clientWidth / 2, net.canvas.clientWidth / 2 - 14];
  if (radius <= 0) return;
  const reach = (dip) => radius * Math.SQRT2 * Math.sin((dip * DEGREE) / 2);
  const isCentred = ({ curve }) => curve[0] >= view.top && curve[0] <= view.top + view.length;
  const kept = inView.filter((pick) => !isRejected(pick) && isCentred(pick));
  begin(net);
  for (const dip of [30, 60, 90]) {
    net.beginPath();
    net.arc(middle, middle, reach(dip), 0, TAU);
    stroke(dip === 90 ? "#555" : "#DDD", 1, [], net);
  }
  [..."NESW"].forEach((letter, quarter) => {
    const turn = (quarter * TAU) / 4;
    write(letter, middle + (radius + 8) * Math.sin(turn), middle + 4 - (radius + 8) * Math.cos(turn), "center", undefined, net);
  });
  for (const pick of [...referenceInView().filter(isCentred), ...kept]) {
    const [out, turn] = [reach(pick.row.true_dip), pick.row.true_azimuth * DEGREE];
    drawMarker(net, pick, middle - out * Math.sin(turn), middle + out * Math.cos(turn), 0.8 * markerSize(pick, kept.length));
  }
  element("net-count").textContent = kept.length;
}

export function drawOverview() {
  const strip = element("overview").getContext("2d");
  const { clientWidth: across, clientHeight: height } = strip.canvas;
  const bar = (top, bottom, left, width, colour, least = 1) => {
    strip.fillStyle = colour;
    strip.fillRect(left, ((top - well.top) / well.length) * height, width, Math.max(((bottom - top) / well.length) * height, least));
  };
  begin(strip);
  for (const [top, bottom] of intervalsOf("sign_off")) bar(top, bottom, 0, across, SIGNED_COLOUR);
  for (const [top, bottom] of intervalsOf("bad")) bar(top, bottom, 0, across / 2, BAD_COLOUR);
  for (const { top } of data.zones) bar(top, top, 0, across, "#B00020");
  bar(view.top, view.top + view.length, 2, across - 4, "#00000055", 6);
}

export function drawLoop() {
  context.beginPath();
  for (const corner of shown.loop) context.lineTo(...corner);
  context.closePath();
  strokeClearly(1, [4, 4]);
}
