// The controls as the user left them, kept through a reload, such as the one that ends Apply.
import { overlay, showOverlay } from "#compare";
import { element } from "#page";
import { select } from "#selection";
import { toggleTable } from "#table";
import { shown, storageKey } from "#view";

const KEY = `${storageKey} controls`;
// The others show the edits or the selection, and follow those.
const controls = () => [...document.querySelectorAll(
  "#scope, #order, #tour-wall, #partial, #brush, #brush-width, #palette, #contrast, #level, #opacity, #quality, [data-layer], #filter :is(input, select)",
)];
const isBox = (control) => control.type === "checkbox";

export function keepControls() {
  const values = controls().map((control) => (isBox(control) ? control.checked : control.value));
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ values, tool: shown.tool, hasTable: !element("table").hidden }));
    sessionStorage.setItem(`${KEY} overlay`, JSON.stringify(overlay.loaded));
  } catch {
    // the browser keeps nothing, or has no room for the overlay
  }
}

function kept(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key));
  } catch {
    return null;
  }
}

export function restoreControls() {
  const [state, loaded] = [kept(KEY), kept(`${KEY} overlay`)];
  if (loaded) showOverlay((overlay.loaded = loaded));
  if (state?.values.length !== controls().length) return;
  controls().forEach((control, at) => {
    const value = state.values[at];
    if (control.options && ![...control.options].some((option) => option.value === value)) return;
    control[isBox(control) ? "checked" : "value"] = value;
    control.dispatchEvent(new Event(isBox(control) ? "change" : "input"));
  });
  if (state.hasTable) toggleTable();
  select({ tool: state.tool });
}
