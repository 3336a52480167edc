// Stepping through what waits for review: picks, and under `fmi review` traces with no plane and large vugs too.
import { ask } from "#live";
import { element, listen, say } from "#page";
import { isReviewed, picks } from "#picks";
import { goTo, select } from "#selection";
import { isWanted, reveal, shown, view } from "#view";

const isDownward = () => element("order").value === "depth";
const rankOf = (pick) => [isDownward() ? 0 : pick.row.quality, pick.curve[0], -1 - pick.key];
const compare = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
const FIRST = [-1, 0, 0];
/** The selected pick as it was when selected. An edit may change its rank, but not the place in the queue. */
let reached = null;

listen("change", () => {
  const pick = picks.get(shown.pick);
  if (pick?.key !== reached?.key) reached = structuredClone(pick);
});

/** The nearest beyond a rank, one way or the other. Going back, picks that have been reviewed count too. */
async function stopBeyond(rank, way) {
  const own = [...picks.values()].filter((pick) => isWanted(pick) && (way < 0 || !isReviewed(pick)));
  const stops = own.map((pick) => ({ pick, rank: rankOf(pick) })).filter((stop) => way * compare(stop.rank, rank) > 0);
  if (element("tour-wall")?.checked) {
    const [confidence, depth, azimuth] = rank;
    const feature = await ask("waiting", { confidence, depth, azimuth, way, downward: Number(isDownward()) });
    if (feature) stops.push({ feature, rank: feature.rank });
  }
  return stops.sort((a, b) => way * compare(a.rank, b.rank))[0];
}

/** From the selection, or from a `feature` that has just been relabelled. */
export async function step(way, feature = shown.feature) {
  const start = isDownward() ? [0, view.top, 0] : FIRST;
  const own = feature?.rank && [isDownward() ? 0 : feature.row.confidence, ...feature.rank.slice(1)];
  const rank = reached ? rankOf(reached) : (own ?? start);
  const next = (await stopBeyond(rank, way)) ?? (way > 0 && (await stopBeyond(FIRST, way)));
  if (!next) return say(way < 0 ? "This is the first." : "Everything that is shown has been reviewed.");
  if (next.pick) return goTo(next.pick);
  const depths = next.feature.outlines.flat().map(([, depth]) => depth);
  const [top, bottom] = [Math.min(...depths), Math.max(...depths)];
  select({ feature: next.feature });
  reveal([(top + bottom) / 2, (bottom - top) / 2, 0]);
}
