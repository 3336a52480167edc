// Drawing the tracks. Only the tiles in view are asked for.
const canvas = document.getElementById("log");
const context = canvas.getContext("2d");
const HEADER = 109;
const DEPTH_COLUMN = 62;
const MOST_TILES = 120;
const MOST_SINUSOIDS = 500;
const well = { top: data.top - data.step / 2, length: data.rows * data.step };

const view = { top: well.top, length: Math.min(well.length, 700 * data.step) };
const NOTHING = { pick: null, vug: null, trace: null };
const shown = { layers: {}, quality: 0, points: null, ...NOTHING };
const tiles = new Map();
let frame = 0;

const bodyHeight = () => Math.max(canvas.clientHeight - HEADER, 1);
const yOf = (depth) => HEADER + ((depth - view.top) / view.length) * bodyHeight();
const depthOf = (y) => view.top + ((y - HEADER) / bodyHeight()) * view.length;
const isImage = (track) => track.name === "static" || track.name === "dynamic";
const inUnit = (depth) => depth / data.metresPerUnit;

function layOut() {
  const weight = (track) => track.width * (isImage(track) ? 1.6 : 1);
  const room = (canvas.clientWidth - DEPTH_COLUMN) / data.tracks.reduce((sum, track) => sum + weight(track), 0);
  let left = DEPTH_COLUMN;
  for (const track of data.tracks) {
    Object.assign(track, { left, across: room * weight(track) - 6 });
    left += room * weight(track);
  }
}

function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    draw();
  });
}

function tile(name) {
  const image = tiles.get(name) ?? Object.assign(new Image(), { onload: redraw, src: `report_files/${name}` });
  image.onerror = () => say("A tile is missing: keep the folder report_files beside this page.");
  tiles.delete(name); // so that the map stays in order of last use
  tiles.set(name, image);
  if (tiles.size > MOST_TILES) tiles.delete(tiles.keys().next().value);
  return image;
}

function drawTiles(track, layer, extension) {
  const rowsAPixel = view.length / data.step / bodyHeight();
  const stride = data.strides.findLast((one) => one <= 1.5 * rowsAPixel) ?? 1;
  const length = data.tileRows * stride * data.step;
  const first = Math.max(Math.floor((view.top - well.top) / length), 0);
  const count = Math.ceil(data.rows / (data.tileRows * stride));
  for (let index = first; index < count && well.top + index * length < view.top + view.length; index++) {
    const image = tile(`${layer}-${stride}-${index}.${extension}`);
    const top = well.top + index * length;
    if (image.naturalHeight) {
      const height = yOf(top + image.naturalHeight * stride * data.step) - yOf(top);
      context.drawImage(image, track.left, yOf(top), track.across, height);
    }
  }
}

function stroke(colour, width, dash = []) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dash);
  context.stroke();
}

function picksInView() {
  return picks.filter(({ curve: [depth, cos, sin], row }) => {
    const reach = Math.hypot(cos, sin);
    const wanted = shown.layers[row.type] && Number(row.quality) >= shown.quality;
    return wanted && depth + reach > view.top && depth - reach < view.top + view.length;
  });
}

function traceSinusoid(track, curve, visible = "") {
  context.beginPath();
  for (let step = 0; step <= 72; step++) {
    const hidden = step === 0 || visible[Math.floor((step - 1) / 2)] === "0";
    context[hidden ? "moveTo" : "lineTo"](track.left + (track.across * step) / 72, yOf(depthAt(curve, (TAU * step) / 72)));
  }
}

const pickColour = (pick) => (pick.rejected ? "#8C8C8C" : data.styles[pick.row.type].colour);

function drawSinusoids(track, inView) {
  for (const pick of inView.length <= MOST_SINUSOIDS ? inView : []) {
    traceSinusoid(track, pick.curve);
    if (pick.id === shown.pick) stroke("#FFFFFF", 5);
    stroke(pickColour(pick), 1.4, [2, 4]);
    traceSinusoid(track, pick.curve, pick.visible);
    if (!pick.rejected) stroke(pickColour(pick), pick.id === shown.pick ? 2.6 : 1.4);
  }
}

const tadpoleX = (track, pick) => track.left + 4 + ((track.across - 8) * pick.row.true_dip) / 90;

function drawTadpoles(track, inView) {
  for (const pick of inView) {
    const [x, y, turn] = [tadpoleX(track, pick), yOf(pick.curve[0]), pick.row.true_azimuth * DEGREE];
    const size = pick.id === shown.pick ? 6 : inView.length > MOST_SINUSOIDS ? 1.5 : 3.5;
    const [corners, start] = { o: [12, 0], s: [4, TAU / 8], D: [4, 0] }[data.styles[pick.row.type].marker];
    context.beginPath();
    for (let corner = 0; corner < corners; corner++) {
      const angle = start + (TAU * corner) / corners;
      context.lineTo(x + size * Math.cos(angle), y + size * Math.sin(angle));
    }
    context.fillStyle = pickColour(pick);
    context.fill();
    context.moveTo(x, y);
    context.lineTo(x + 4 * size * Math.sin(turn), y - 4 * size * Math.cos(turn));
    stroke(pickColour(pick), 1.2);
  }
}

function drawMarks(track) {
  const ring = (theta, depth, across, down) => {
    context.beginPath();
    context.ellipse(track.left + (track.across * theta) / TAU, yOf(depth), across, down, 0, 0, TAU);
    stroke("#FFFFFF", 4);
    stroke("#000000", 1.5);
  };
  if (shown.vug) {
    const radius = shown.vug.diameter_mm / 2000;
    const across = (radius / (TAU * data.wallRadius)) * track.across;
    ring(shown.vug.azimuth * DEGREE, shown.vug.depth, across + 5, (radius / view.length) * bodyHeight() + 5);
  }
  for (const [theta, depth] of shown.trace?.marks ?? []) ring(theta, depth, 2, 2);
  for (const [theta, depth] of shown.points ?? []) ring(theta, depth, 4, 4);
  const curve = shown.points && fitSinusoid(shown.points);
  if (curve) {
    traceSinusoid(track, curve);
    stroke("#FFFFFF", 4);
    stroke("#000000", 1.5);
  }
}

function firstBelow(depths, depth) {
  let [low, high] = [0, depths.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = depths[middle] < depth ? [middle + 1, high] : [low, middle];
  }
  return low;
}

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

function write(text, x, y, align, font = "10px system-ui, sans-serif") {
  Object.assign(context, { fillStyle: "#111", textAlign: align, font });
  context.fillText(text, x, y);
}

function drawHeader({ left, across, title, marks, series }) {
  Object.assign(context, { fillStyle: "#111", textAlign: "center", font: "bold 11px system-ui, sans-serif" });
  context.fillText(title, left + across / 2, 14, across - 4);
  marks.forEach((mark, index) => {
    const align = index === 0 ? "left" : index === marks.length - 1 ? "right" : "center";
    write(mark, left + (across * index) / (marks.length - 1), HEADER - 4, align);
  });
  series.forEach((one, index) => {
    const y = HEADER - 5 - 17 * (series.length - 1 - index);
    context.beginPath();
    context.rect(left, y, across, 0);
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

function draw() {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  layOut();
  const [ticks, inView] = [depthTicks(), picksInView()];
  write("Depth", DEPTH_COLUMN - 14, 14, "right", "bold 11px system-ui, sans-serif");
  write(`(${data.unit})`, DEPTH_COLUMN - 14, 28, "right");
  for (const tick of ticks) {
    write(String(tick), DEPTH_COLUMN - 10, Math.min(yOf(tick * data.metresPerUnit) + 3, canvas.clientHeight - 2), "right");
  }
  context.fillStyle = "#E69F00";
  for (const [top, bottom] of data.flags.filter(([, bottom]) => bottom > view.top)) {
    const y = Math.max(yOf(top), HEADER);
    context.fillRect(DEPTH_COLUMN - 7, y, 5, Math.max(yOf(bottom) - y, 2));
  }
  for (const track of data.tracks) {
    drawHeader(track);
    context.save();
    context.beginPath();
    context.rect(track.left, HEADER, track.across, bodyHeight());
    stroke("#555", 1.5);
    context.clip();
    if (isImage(track)) {
      drawTiles(track, track.name, "jpg");
      if (track.name === "dynamic") drawSinusoids(track, inView);
      else if (shown.layers.mask) drawTiles(track, "mask", "png");
      drawMarks(track);
    } else {
      context.beginPath();
      for (const tick of ticks) context.rect(track.left, yOf(tick * data.metresPerUnit), track.across, 0);
      stroke("#E4E4E4", 1);
      if (track.name === "tadpoles") drawTadpoles(track, inView);
      for (const series of track.series) drawSeries(track, series);
    }
    context.restore();
  }
}
