// The run's data, and sinusoids: a curve is [depth, cos, sin] in metres, and a place is [theta, depth].
export const data = JSON.parse(document.getElementById("data").textContent);
export const TAU = 2 * Math.PI;
export const DEGREE = TAU / 360;
export const well = { top: data.top - data.step / 2, length: data.rows * data.step };
export const MOST_DIP = 89;
const STEEPEST = MOST_DIP * DEGREE;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const rounded = (value, decimals) => Number(value.toFixed(decimals));
export const inUnit = (depth) => depth / data.metresPerUnit;
export const depthNumber = (depth, decimals = 2) => rounded(inUnit(depth), decimals).toFixed(decimals); // never -0.00
export const depthText = (depth, decimals) => `${depthNumber(depth, decimals)} ${data.unit}`;
export const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;
export const spoken = (name) => name.replaceAll("_", " ");
const wrapped = (angle) => ((angle % TAU) + TAU) % TAU;
export const depthAt = ([depth, cos, sin], theta) => depth + cos * Math.cos(theta) + sin * Math.sin(theta);
export const amplitude = ([, cos, sin]) => Math.hypot(cos, sin);
export const reaches = (curve, { top, length }) => curve[0] + amplitude(curve) > top && curve[0] - amplitude(curve) < top + length;

/** The item with the least `distance`, if that is below `reach`. */
export function closest(items, distance, reach) {
  let best = null;
  for (const item of items) {
    const own = distance(item);
    if (own < reach) [best, reach] = [item, own];
  }
  return best;
}

/** The least-squares sinusoid through some places, or null where they do not fix one. */
export function fitSinusoid(points) {
  const mean = (of) => points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const terms = [([theta]) => Math.cos(theta), ([theta]) => Math.sin(theta), ([, depth]) => depth];
  const [c, s, z] = terms.map(mean);
  const covariance = (i, j) => mean((point) => (terms[i](point) - [c, s, z][i]) * (terms[j](point) - [c, s, z][j]));
  const [cc, cs, ss, cz, sz] = [[0, 0], [0, 1], [1, 1], [0, 2], [1, 2]].map((pair) => covariance(...pair));
  const determinant = cc * ss - cs * cs;
  if (points.length < 3 || determinant < 1e-5) return null;
  const cos = (cz * ss - sz * cs) / determinant;
  const sin = (sz * cc - cz * cs) / determinant;
  return Math.atan2(Math.hypot(cos, sin), data.wallRadius) < STEEPEST ? [z - cos * c - sin * s, cos, sin] : null;
}

function holeAt(depth) {
  const share = clamp((depth - data.top) / ((data.rows - 1) * data.step), 0, 1);
  const [radius, ...attitude] = data.stations[Math.round(share * (data.stations.length - 1))];
  const [tilt, heading, leftEdge] = attitude.map((angle) => angle * DEGREE);
  return { radius, tilt, heading, leftEdge };
}

/** A plane's dip and azimuth in axes that lean by `tilt` toward azimuth 0, as in fmi.true_dip. */
function tilted(dip, azimuth, tilt) {
  const high = -Math.sin(dip) * Math.cos(azimuth);
  const right = -Math.sin(dip) * Math.sin(azimuth);
  const ahead = high * Math.cos(tilt) + Math.cos(dip) * Math.sin(tilt);
  const down = Math.cos(dip) * Math.cos(tilt) - high * Math.sin(tilt);
  return [Math.atan2(Math.hypot(ahead, right), Math.abs(down)), Math.atan2(right, ahead) + (down < 0 ? 0 : Math.PI)];
}

/** The cells of the dips table that follow from a curve. */
export function describeSinusoid(curve) {
  const { radius, tilt, heading, leftEdge } = holeAt(curve[0]);
  const [dip, azimuth] = [Math.atan2(amplitude(curve), radius), Math.atan2(curve[2], curve[1])];
  const [trueDip, bearing] = tilted(dip, azimuth + leftEdge, tilt);
  const degrees = (angle) => rounded(wrapped(angle) / DEGREE, 3) % 360;
  return {
    depth: rounded(inUnit(curve[0]), 4),
    apparent_dip: degrees(dip),
    apparent_azimuth: degrees(azimuth),
    true_dip: degrees(trueDip),
    true_azimuth: degrees(bearing + heading),
  };
}

/** The inverse: from a row's apparent angles, or else its true ones. Null if it has neither. */
export function curveOfRow(row) {
  const depth = row.depth * data.metresPerUnit;
  if (!Number.isFinite(depth)) return null;
  const { radius, tilt, heading, leftEdge } = holeAt(depth);
  let [dip, azimuth] = [row.apparent_dip * DEGREE, row.apparent_azimuth * DEGREE];
  if (Number.isNaN(dip + azimuth)) {
    [dip, azimuth] = tilted(row.true_dip * DEGREE, row.true_azimuth * DEGREE - heading, -tilt);
    azimuth -= leftEdge;
  }
  const height = radius * Math.tan(Math.min(dip, STEEPEST));
  return Number.isFinite(height + azimuth) ? [depth, height * Math.cos(azimuth), height * Math.sin(azimuth)] : null;
}

export function firstBelow(depths, depth) {
  let [low, high] = [0, depths.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = depths[middle] < depth ? [middle + 1, high] : [low, middle];
  }
  return low;
}
