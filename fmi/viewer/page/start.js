// With everything defined, open the page where it was, or else at the last edit.
import "#actions";
import "#check";
import "#draw";
import "#files";
import { data, describeSinusoid } from "#geometry";
import { inTurn } from "#page";
import { showReference } from "#panel";
import { depthOfEdit, review } from "#picks";
import "#pointer";
import "#sliders";
import { store } from "#store";
import "#table";
import { setPalette } from "#tiles";
import "#typed";
import { canvas, centreOn, keepViewInAddress, restoreView, setView, view } from "#view";

inTurn(async () => {
  setPalette();
  const wasRestored = restoreView();
  await store.start();
  if (!wasRestored && review.last && review.last.action !== "tune") centreOn(depthOfEdit(review.last));
  if (data.reference) showReference(data.reference.name, data.reference.picks.map(([curve, type]) => ({ curve, row: { type, ...describeSinusoid(curve) } })));
  new ResizeObserver(() => setView(view.top)).observe(canvas);
  addEventListener("pagehide", keepViewInAddress);
  canvas.focus();
});
