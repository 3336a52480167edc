// Where edits go: to the server of `fmi review`, or else into the browser.
import { data } from "#geometry";
import { liveStore } from "#live";
import { offlineStore } from "#offline";
import { ownStep } from "#picks";

export const store = data.live ? liveStore : offlineStore;

/** Make these edits, as one step of undo. */
export async function save(edits) {
  const step = Date.now().toString(36) + Math.random().toString(36).slice(2, 6);
  if (edits.length) await store.add(edits.map((edit) => ({ ...edit, step: edit.step ? `${step}/${ownStep(edit.step)}` : step })));
}
