// The page's side of `fmi review`. The server saves each edit before it answers, and every tab asks it what is new.
import { DEGREE, counted, data, depthText } from "#geometry";
import { element, listen, redraw, say, update, warn } from "#page";
import { asPick, picks, replayEdits, review } from "#picks";
import { shown, view } from "#view";

const token = new URLSearchParams(location.search).get("token");
const [POLL_MS, RETRY_MS] = [400, 3000];
const SCROLL_REST_MS = 60;
const GONE = "The server does not answer, so nothing more can be saved. Edits so far are safe. Start fmi review again and open its new address.";
/** `stamp` counts the server's redrawings of the mask. `wanted` is whether the view must be asked for again. */
export const live = { revision: -1, stamp: 0, wanted: false, asking: false, timer: 0, job: null, drawing: null, isApplied: true, outputs: null, preview: "" };

const withToken = (path, query = {}) => `${path}?${new URLSearchParams({ token, ...query })}`;

export async function ask(name, query = {}, body = undefined) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(withToken(`api/${name}`, query), options).catch(() => null);
  if (!response || response.status === 403) {
    warn(GONE);
    throw new Error(body ? "Not saved: the server does not answer." : ""); // the warning says the rest
  }
  const answer = await response.json().catch(() => ({ error: "The server failed; its terminal says why." }));
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function takeState(state) {
  warn(state.problem);
  if (state.revision < live.revision) return; // overtaken by a later answer
  if (live.outputs !== null && state.outputs !== live.outputs) location.reload(); // for the new summary and warnings
  const isNews = state.job !== live.job || state.drawing !== live.drawing || state.isApplied !== live.isApplied;
  Object.assign(live, { job: state.job, drawing: state.drawing, isApplied: state.isApplied, outputs: state.outputs, preview: state.preview });
  if (state.revision === live.revision) return isNews && update();
  const signedOff = (some) => some.filter((edit) => edit.action === "sign_off").length;
  const more = signedOff(state.review.reopened) - signedOff(review.reopened);
  if (more > 0 && live.revision >= 0) say(`That reopened ${counted(more, "sign-off")}. Look again and press S, or undo.`);
  live.revision = state.revision;
  for (const pick of state.picks.map(asPick)) picks.set(pick.key, pick);
  for (const key of picks.keys()) if (key >= state.pickCount) picks.delete(key);
  Object.assign(review, state.review);
  wantView(0);
  update();
}

async function send(name, body) {
  const state = await ask(name, { since: live.revision }, body);
  takeState(state);
  return state.moved;
}

async function poll() {
  try {
    takeState(await ask("state", { since: live.revision }));
    setTimeout(poll, POLL_MS);
  } catch (error) {
    if (error.message) warn(error.message);
    setTimeout(poll, RETRY_MS);
  }
}

function takeView({ stamp, pending, tracks, idle, renamed }) {
  for (const track of data.tracks) {
    track.series.forEach((series, index) => {
      const { first, x, base } = tracks[track.name]?.[index] ?? { x: [] };
      x.forEach((value, at) => (series.x[first + at] = value));
      base?.forEach((value, at) => (series.base[first + at] = value));
    });
  }
  live.stamp = stamp;
  shown.renamed = renamed?.outlines ?? [];
  element("renamed").textContent = renamed ? `It renames ${counted(renamed.count, "feature")} on screen; Whole well counts them all.` : "Counting…";
  live.wanted ||= pending > 0;
  element("redrawing").textContent = pending > 0 ? `Redrawing: ${depthText(pending, 0)} to go` : "";
  const isNews = JSON.stringify(idle) !== JSON.stringify(review.idle);
  review.idle = idle;
  (isNews ? update : redraw)();
}

/** One request at a time, for wherever the view is by then. */
async function askView() {
  if (live.asking) return;
  live.asking = true;
  while (live.wanted) {
    live.wanted = false;
    await ask("view", { top: view.top, bottom: view.top + view.length }).then(takeView, (error) => error.message && say(error.message));
  }
  live.asking = false;
}

function wantView(delay) {
  live.wanted = true;
  clearTimeout(live.timer);
  live.timer = setTimeout(askView, delay);
}

export const liveStore = {
  async start() {
    replayEdits([]);
    listen("view", () => wantView(SCROLL_REST_MS));
    await poll();
  },
  add: (edits) => send("edits", { format_version: data.editsFormat, edits }),
  undo: () => send("undo", {}),
  redo: () => send("redo", {}),
  apply: () => send("apply", {}),
  learn: () => send("learn", {}),
  featureAt: ([theta, depth], reach) => ask("feature", { azimuth: theta / DEGREE, depth, reach }),
  pixelAt: ([theta, depth]) => ask("pixel", { azimuth: theta / DEGREE, depth }),
  address: withToken,
};
