// Drawing the tracks. The images lie on a canvas of their own, under this one.
import { drawLoop, drawOverview, drawSinusoids, drawStereonet, drawTadpoles, drawWork } from "#draw_picks";
import { data, firstBelow, inUnit } from "#geometry";
import { element, listen } from "#page";
import { BAD_COLOUR, FLAG_COLOUR, SIGNED_COLOUR, begin, context, stroke, write } from "#pen";
import { intervalsOf } from "#picks";
import { drawTiles } from "#tiles";
import { DEPTH_COLUMN, HEADER, bodyHeight, canvas, isImage, layOut, picksInView, shown, showScale, view, yOf } from "#view";

const rockContext = element("rock").getContext("2d");

function drawSeries(track, series) {
  const depths = data.axes[series.axis];
  const last = Math.min(firstBelow(depths, view.top + view.length), depths.length - 1);
  const place = (values, index) => [track.left + track.across * values[index], yOf(depths[index])];
  let run = [];
  for (let index = Math.max(firstBelow(depths, view.top) - 1, 0); index <= last + 1; index++) {
    if (index <= last && series.x[index] !== null && series.base?.[index] !== null) {
      run.push(index);
    } else if (run.length) {
      context.beginPath();
      for (const one of run) context.lineTo(...place(series.x, one));
      for (const one of series.base ? run.reverse() : []) context.lineTo(...place(series.base, one));
      context.fillStyle = series.colour;
      if (series.base) context.fill();
      else stroke(series.colour, 1.2, series.dashed ? [4, 3] : []);
      run = [];
    }
  }
}

/** A band from a low case to a high one is shown under the scale of its curve, which follows it. */
function drawHeader({ left, across, title, marks, series: all }) {
  const series = all.filter((one) => one.label);
  title.forEach((line, index) => {
    Object.assign(context, { fillStyle: "#111", textAlign: "center", font: `${index ? "10px" : "bold 11px"} system-ui, sans-serif` });
    context.fillText(line, left + across / 2, 14 + 12 * index, across - 4);
  });
  marks.forEach((mark, index) => {
    const align = index === 0 ? "left" : index === marks.length - 1 ? "right" : "center";
    write(mark, left + (across * index) / (marks.length - 1), HEADER - 4, align);
  });
  series.forEach((one, index) => {
    const y = HEADER - 5 - 17 * (series.length - 1 - index);
    context.beginPath();
    context.rect(left, y, across, 0);
    const band = all[all.indexOf(one) - 1];
    if (band?.isBand) stroke(band.colour, 5);
    stroke(one.colour, one.base ? 4 : 1.2, one.dashed ? [4, 3] : []);
    const [low, high] = one.limits.map((limit) => String(Number(limit.toPrecision(3))));
    write(low, left, y - 4, "left");
    write(high, left + across, y - 4, "right");
    const [before, after] = [low, high].map((text) => context.measureText(text).width + 3);
    context.textAlign = "center";
    context.fillText(one.label, left + (across + before - after) / 2, y - 4, Math.max(across - before - after, 1));
  });
}

function depthTicks() {
  const rough = inUnit(view.length) / 12;
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((one) => one >= rough);
  const first = Math.ceil(inUnit(view.top) / step);
  const count = Math.floor(inUnit(view.top + view.length) / step) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toFixed(5)));
}

function shade(intervals, left, across, colour) {
  context.fillStyle = colour;
  for (const [top, bottom] of intervals.filter(([upper, lower]) => lower > view.top && upper < view.top + view.length)) {
    const y = Math.max(yOf(top), HEADER);
    context.fillRect(left, y, across, Math.max(Math.min(yOf(bottom), canvas.clientHeight) - y, 2));
  }
}

function drawDepths(ticks) {
  write("Depth", DEPTH_COLUMN - 18, 14, "right", "bold 11px system-ui, sans-serif");
  write(`(${data.unit})`, DEPTH_COLUMN - 18, 28, "right");
  for (const tick of ticks) {
    write(String(tick), DEPTH_COLUMN - 16, Math.min(yOf(tick * data.metresPerUnit) + 3, canvas.clientHeight - 2), "right");
  }
  shade(intervalsOf("sign_off"), DEPTH_COLUMN - 13, 5, SIGNED_COLOUR);
  shade(data.flags, DEPTH_COLUMN - 7, 5, FLAG_COLOUR);
  shade(intervalsOf("bad"), DEPTH_COLUMN - 7, 5, BAD_COLOUR);
}

function drawTops() {
  for (const { name, top } of data.zones.filter((zone) => zone.top >= view.top && zone.top <= view.top + view.length)) {
    context.beginPath();
    context.rect(DEPTH_COLUMN, yOf(top), canvas.clientWidth - DEPTH_COLUMN - 6, 0);
    stroke("#FFFFFF", 3);
    stroke("#B00020", 1.5);
    Object.assign(context, { font: "bold 11px system-ui, sans-serif", fillStyle: "#FFFFFFE0" });
    context.fillRect(DEPTH_COLUMN + 1, yOf(top) + 1.5, context.measureText(name).width + 6, 14);
    write(name, DEPTH_COLUMN + 4, yOf(top) + 12, "left", context.font);
  }
}

const showsColour = (track) => track.name === "static" && shown.palette === "colour";

function drawImage(track, inView) {
  if (showsColour(track)) {
    context.filter = shown.colourFilter;
    drawTiles(context, track, "colour");
    context.filter = "none";
  } else {
    drawTiles(rockContext, track, track.name);
    drawTiles(context, track, "gaps");
  }
  if (track.name === "dynamic" && shown.layers.picks) drawSinusoids(track, inView);
  if (track.name === "static" && shown.layers.mask) {
    context.globalAlpha = shown.opacity;
    drawTiles(context, track, "mask");
    context.globalAlpha = 1;
  }
  drawWork(track);
}

function drawTrack(track, ticks, inView) {
  drawHeader(showsColour(track) ? { ...track, title: ["True colour"] } : track);
  context.save();
  context.beginPath();
  context.rect(track.left, HEADER, track.across, bodyHeight());
  stroke("#555", 1.5);
  context.clip();
  if (isImage(track)) {
    drawImage(track, inView);
  } else {
    context.beginPath();
    for (const tick of ticks) context.rect(track.left, yOf(tick * data.metresPerUnit), track.across, 0);
    stroke("#E4E4E4", 1);
    if (track.name === "tadpoles") drawTadpoles(track, inView);
    for (const series of track.series) drawSeries(track, series);
  }
  context.restore();
}

function draw() {
  [context, rockContext].forEach(begin);
  layOut();
  const [ticks, inView] = [depthTicks(), picksInView()];
  drawDepths(ticks);
  for (const track of data.tracks) drawTrack(track, ticks, inView);
  rockContext.clearRect(0, 0, canvas.clientWidth, HEADER);
  if (shown.layers.tops) drawTops();
  if (shown.interval) shade([shown.interval.toSorted((a, b) => a - b)], 0, canvas.clientWidth, `${BAD_COLOUR}60`);
  if (shown.loop) drawLoop();
  showScale();
  drawStereonet(inView);
  drawOverview();
}

listen("draw", draw);
