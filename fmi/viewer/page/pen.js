// Strokes and text on a canvas.
import { canvas } from "#view";

export const context = canvas.getContext("2d");
export const [SIGNED_COLOUR, FLAG_COLOUR, BAD_COLOUR] = ["#009E73", "#E69F00", "#9B6BFF"];

export function stroke(colour, width, dash = [], onto = context) {
  Object.assign(onto, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  onto.setLineDash(dash);
  onto.stroke();
}

export function write(text, x, y, align, font = "10px system-ui, sans-serif", onto = context) {
  Object.assign(onto, { fillStyle: "#111", textAlign: align, font });
  onto.fillText(text, x, y);
}

/** Clear a canvas and size it to the screen's pixels. */
export function begin(onto) {
  onto.canvas.width = onto.canvas.clientWidth * devicePixelRatio;
  onto.canvas.height = onto.canvas.clientHeight * devicePixelRatio;
  onto.scale(devicePixelRatio, devicePixelRatio);
}

export function strokeClearly(width = 1.5, dash = []) {
  stroke("#FFFFFF", width + 2.5, dash);
  stroke("#000000", width, dash);
}
