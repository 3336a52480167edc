// What is selected: a pick, a feature of the wall, or a group of either.
import { element, say, update } from "#page";
import { picks } from "#picks";
import { NOTHING, reachesView, reveal, shown, view } from "#view";

export const WALL_KINDS = ["vug", "fracture", "artefact"];

/** Those of a kind, unless the user has unticked it. */
export const groupOf = (kind) => (shown.group && element(`with-${kind}`).checked ? shown.group.members.filter((one) => one.kind === kind) : []);

export const groupHas = (...kinds) => shown.group?.members.some(({ kind }) => kinds.includes(kind)) ?? false;
export const isInGroup = (pick) => groupOf("pick").some(({ key }) => key === pick.key);
export const groupOutlines = (kind) => groupOf(kind).flatMap(({ outlines }) => outlines);
export const isOnWall = () => Boolean(shown.feature) || groupHas(...WALL_KINDS);

export function select(what) {
  Object.assign(shown, NOTHING, { tool: "select", points: [] }, what);
  update();
}

export function goTo(pick) {
  select({ pick: pick.key });
  reveal(pick.curve);
}

/** Nothing is changed unseen: a selection that is off screen is only brought back. */
export function selectionIsInView() {
  const pick = picks.get(shown.pick);
  const depths = shown.feature?.outlines.flat().map(([, depth]) => depth) ?? [];
  if (pick ? reachesView(pick.curve) : depths.some((depth) => depth > view.top && depth < view.top + view.length)) return true;
  if (pick || shown.feature) reveal(pick?.curve ?? [depths[0], 0, 0]);
  say(pick || shown.feature ? "That was off screen, so nothing was changed. Here it is." : "Select something first.");
  update();
  return false;
}
