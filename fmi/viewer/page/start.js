// With everything defined, open the page where it was, or else at the last edit.
import "#actions";
import "#check";
import { showOverlay } from "#compare";
import "#draw";
import "#files";
import { data, describeSinusoid } from "#geometry";
import { inTurn } from "#page";
import "#panel";
import { depthOfEdit, review } from "#picks";
import "#pointer";
import { keepControls, restoreControls } from "#session";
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
  if (data.reference) showOverlay({ ...data.reference, planes: data.reference.picks.map(([curve, type]) => ({ curve, row: { type, ...describeSinusoid(curve) } })) });
  restoreControls();
  new ResizeObserver(() => setView(view.top)).observe(canvas);
  for (const keep of [keepViewInAddress, keepControls]) addEventListener("pagehide", keep);
  canvas.focus();
});
