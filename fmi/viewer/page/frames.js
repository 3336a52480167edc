// Edits that were made when the picture had other depths or another crop.
import { clamp, data } from "#geometry";

export const WHOLE_WELL = { top: -1e4, bottom: 1e5 }; // so that it holds for a longer run of the same log too
export const isCroppedAlike = (frame) => !frame || !data.frame || String(frame.crop) === String(data.frame.crop);

/** Edits that were made when the picture had other depths, on their rock. fmi/io/edit_frames.py also follows a crop. */
export function inThisFrame(edits, frame) {
  if (!frame || !data.frame || (frame.top === data.frame.top && frame.bottom === data.frame.bottom)) return edits;
  const stretch = (data.frame.bottom - data.frame.top) / (frame.bottom - frame.top);
  const moved = (depth) => clamp(data.frame.top + (depth - frame.top) * stretch, WHOLE_WELL.top, WHOLE_WELL.bottom);
  const curve = ([depth, cos, sin]) => [moved(depth), cos * stretch, sin * stretch];
  const line = (places) => places.map(([azimuth, depth]) => [azimuth, moved(depth)]);
  const movers = { at: curve, curve, top: moved, bottom: moved, stroke: line, outlines: (lines) => lines.map(line) };
  return edits.map((edit) => {
    const own = Object.fromEntries(Object.entries(edit).map(([key, value]) => [key, movers[key]?.(value) ?? value]));
    return own.top > own.bottom ? { ...own, top: own.bottom, bottom: own.top } : own;
  });
}
