// The lists in which a pick's class is chosen.
import { element } from "#page";
import { CLASS_KEYS, className, knownClasses } from "#picks";

const NEW_CLASS = "new";
const classValue = (one) => (one.class === one.type ? one.type : `${one.type} ${one.class}`);

export function classIn(id) {
  const [, type, name] = element(id).value.match(/^(\S*) ?(.*)$/s);
  return { type, class: name || type };
}

export function classOptions(also) {
  const classes = knownClasses();
  if (also && !classes.some((one) => classValue(one) === classValue(also))) classes.push(also);
  const option = (one, index) => new Option(`${index < CLASS_KEYS ? `${index + 1} ` : ""}${className(one)}`, classValue(one));
  return [...classes.map(option), new Option("New class…", NEW_CLASS)];
}

export function showClasses(chosen) {
  element("type").replaceChildren(...classOptions(chosen));
  element("type").value = chosen ? classValue(chosen) : "";
}

/** The class chosen in a list, which for a new one is asked for, with `type` offered. Null if the user thinks better of it. */
export async function askClass(id, type) {
  if (element(id).value !== NEW_CLASS) return classIn(id);
  const dialog = element("new-class");
  element("class-type").value = type ?? ""; // with none, the form asks for one
  Object.assign(dialog, { returnValue: "" }).showModal();
  element("class-name").select();
  await new Promise((done) => (dialog.onclose = done));
  const name = element("class-name").value.trim();
  return dialog.returnValue === "use" && name ? { class: name, type: element("class-type").value } : null;
}
