// A second set of picks, laid over the run's: which of them are missed, and which of the run's are extra.
import { DEGREE, data, depthText, firstBelow } from "#geometry";
import { element, listen, make, say, update } from "#page";
import { isRejected, picks } from "#picks";
import { goTo, select } from "#selection";
import { NOTHING, reveal, shown } from "#view";

const [MOST_APART, MOST_ANGLE] = [0.1, 10 * DEGREE]; // metres and radians, as in fmi compare
const MOST_LISTED = 200;
/** `loaded` is the set that came from a file chosen on the page. */
export const overlay = { loaded: null, unpaired: [], at: -1 };

function arePair({ row: a }, { row: b }) {
  const [dip, other, turn] = [a.true_dip, b.true_dip, a.true_azimuth - b.true_azimuth].map((angle) => angle * DEGREE);
  const cosine = Math.cos(dip) * Math.cos(other) + Math.sin(dip) * Math.sin(other) * Math.cos(turn);
  return a.type === b.type && Math.abs(cosine) >= Math.cos(MOST_ANGLE);
}

/** For each of `theirs`, its partner among `ours`: as many pairs as can be had. `theirs` run downward. */
function partners(ours, theirs) {
  const depths = theirs.map((pick) => pick.curve[0]);
  const near = (pick) => theirs.slice(firstBelow(depths, pick.curve[0] - MOST_APART), firstBelow(depths, pick.curve[0] + MOST_APART));
  const partner = new Map();
  const place = (pick, tried) => {
    const fitting = near(pick).filter((other) => arePair(pick, other));
    const free = fitting.find((other) => !partner.has(other)) ??
      fitting.find((other) => !tried.has(other) && tried.size < MOST_LISTED && place(partner.get(other), tried.add(other)));
    return free && partner.set(free, pick);
  };
  for (const pick of ours) place(pick, new Set());
  return partner;
}

const isMissed = (pick) => pick.key === undefined;
const describe = (pick) => `${isMissed(pick) ? "Missed" : "Extra"}: ${data.styles[pick.row.type].label.toLowerCase()} at ${depthText(pick.curve[0])}`;

function visit(at) {
  const pick = overlay.unpaired[(overlay.at = at)];
  if (!pick) return say("Every pick has its pair.");
  if (isMissed(pick)) {
    select(NOTHING);
    reveal(pick.curve);
  } else goTo(pick);
  say(`${at + 1} of ${overlay.unpaired.length}. ${describe(pick)}`);
}

function showUnpaired() {
  if (!shown.reference.length) return;
  const ours = [...picks.values()].filter((pick) => !isRejected(pick));
  const partner = partners(ours, shown.reference);
  const paired = new Set(partner.values());
  const [missed, extra] = [shown.reference.filter((pick) => !partner.has(pick)), ours.filter((pick) => !paired.has(pick))];
  overlay.unpaired = [...missed, ...extra].sort((a, b) => a.curve[0] - b.curve[0]);
  element("compare-count").textContent = `${paired.size} paired, ${missed.length} missed, ${extra.length} extra`;
  const item = (pick, at) => make("li", {}, make("button", { className: "link", onclick: () => visit(at) }, describe(pick)));
  element("compare-list").replaceChildren(...overlay.unpaired.slice(0, MOST_LISTED).map(item));
}

export function showOverlay({ name, planes }) {
  shown.reference = planes.toSorted((a, b) => a.curve[0] - b.curve[0]);
  element("reference-layer").hidden = element("compare").hidden = false;
  element("reference-name").textContent = `${name} (${planes.length}), in black`;
  update();
}

listen("change", showUnpaired);
element("compare-next").onclick = () => visit((overlay.at + 1) % overlay.unpaired.length);
element("compare-previous").onclick = () => visit(overlay.at > 0 ? overlay.at - 1 : overlay.unpaired.length - 1);
