// The sliders that tune the detector.
import { WHOLE_WELL } from "#frames";
import { clamp, data, rounded } from "#geometry";
import { element, inTurn, listen, queue, say } from "#page";
import { intervalsOf, review } from "#picks";
import { save } from "#store";
import { view } from "#view";

const sliders = [...document.querySelectorAll("[data-tune]")];
const showFactor = (slider) => (slider.nextElementSibling.value = `×${(2 ** slider.valueAsNumber).toFixed(2)}`);

/** Less an edge that is signed off: turning the page leaves a strip of the last one in view. */
function onScreen() {
  let [top, bottom] = [view.top, view.top + view.length];
  const middle = (top + bottom) / 2;
  for (const [upper, lower] of intervalsOf("sign_off")) {
    if (upper <= top && top < lower && lower < middle) top = lower;
    if (middle < upper && upper < bottom && bottom <= lower) bottom = upper;
  }
  return { top, bottom };
}

function sliderScope() {
  const { value } = element("scope");
  return value === "well" ? WHOLE_WELL : value === "screen" ? onScreen() : data.zones[value];
}

/** Each shows the factor that holds at the middle of the screen, or as near to it as its scope comes. */
function showSliders() {
  for (const slider of sliders.filter((one) => !one.dataset.isHeld)) {
    const { top, bottom } = sliderScope();
    const depth = clamp(view.top + view.length / 2, top, bottom - data.step);
    const tune = review.edits.findLast((edit) => edit.key === slider.dataset.tune && edit.top <= depth && depth < edit.bottom);
    slider.value = Math.log2(tune?.factor ?? 1);
    showFactor(slider);
  }
}

for (const slider of sliders) {
  slider.oninput = () => {
    slider.dataset.isHeld = "yes";
    showFactor(slider);
  };
  slider.onchange = () => {
    const { top, bottom } = sliderScope();
    const edit = { action: "tune", key: slider.dataset.tune, factor: rounded(2 ** slider.valueAsNumber, 3), top, bottom };
    say("");
    inTurn(() => save([edit])).then(() => {
      if (!queue.waiting) delete slider.dataset.isHeld;
      showSliders();
    });
  };
}
if (data.live) {
  element("scope").append(...data.zones.map((zone, index) => new Option(zone.name, index)));
  element("scope").onchange = showSliders;
}
listen("view", showSliders);
listen("change", showSliders);
