// The page's elements and messages, and when things happen on it.
export const queue = { last: Promise.resolve(), waiting: 0, frame: 0 };
const listeners = { change: [], view: [], draw: [] };

export const element = (id) => document.getElementById(id);

export const make = (tag, properties = {}, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

/** What keeps the state tells what shows it in this way, and so need not import it. */
export const listen = (event, ...some) => listeners[event].push(...some);
export const announce = (event) => listeners[event].forEach((listener) => listener());

export function redraw() {
  queue.frame ||= requestAnimationFrame(() => {
    queue.frame = 0;
    announce("draw");
  });
}

/** The picks, the edits or the selection have changed. */
export function update() {
  announce("change");
  redraw();
}

/** Actions run one after another, so that a quick key acts on the picks as the one before it left them. */
export function inTurn(action) {
  queue.waiting++;
  queue.last = queue.last.then(action).catch((error) => say(error.message)).finally(() => queue.waiting--);
  return queue.last;
}

export function say(text) {
  Object.assign(element("status"), { textContent: text, title: text });
}

/** A message that stays while its cause does. */
export function warn(text) {
  Object.assign(element("warning"), { textContent: text, hidden: !text });
}
