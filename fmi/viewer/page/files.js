// Tables and edits, to and from files.
import { inThisFrame, isCroppedAlike } from "#frames";
import { curveOfRow, data, describeSinusoid, reaches, well } from "#geometry";
import { element, inTurn, make, say } from "#page";
import { showReference } from "#panel";
import { TYPES, asClass, changeOf, isRejected, isReviewed, ownStep, pickAt, picks, review } from "#picks";
import { save } from "#store";

const NUMBER_COLUMNS = ["depth", "apparent_dip", "apparent_azimuth", "true_dip", "true_azimuth"];
const FORMULA = /^\s*[=+\-@]/; // a spreadsheet would run such text
const UNMOVED = 1e-4; // metres: rounding in a table

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = FORMULA.test(value) ? `'${value}` : value;
  return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function editedTable() {
  const kept = [...picks.values()].filter((pick) => !isRejected(pick)).sort((a, b) => a.curve[0] - b.curve[0]);
  const lines = [data.dipColumns, ...kept.map((pick) => data.dipColumns.map((name) => pick.row[name]))];
  return lines.map((cells) => `${cells.map(csvCell).join(",")}\n`).join("");
}

export const editsFile = () => JSON.stringify({ format_version: data.editsFormat, image: data.image, frame: data.frame, edits: review.edits }, null, 1);

export function download(name, text, type) {
  make("a", { href: URL.createObjectURL(new Blob([text], { type })), download: name }).click();
}

function csvLines(text) {
  const separator = text.match(/[,;\t]/)?.[0] ?? ",";
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"|([^${separator}\\r\\n]*))(${separator}|\\r\\n?|\\n|$)`, "g");
  const lines = [[]];
  for (const [, quoted, plain, end] of text.matchAll(cell)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end !== separator) lines.push([]);
  }
  return lines;
}

/** The picks of a table that has the columns of dips.csv, with depths in the image's unit. */
function parseTable(name, text) {
  const lines = csvLines(text).map((cells, index) => ({ cells, line: index + 1 })).filter(({ cells }) => cells.some(Boolean));
  const names = (lines.shift()?.cells ?? []).map((one) => one.toLowerCase().replaceAll(" ", "_"));
  if (!names.includes("depth") || !names.includes("type")) {
    throw new Error(`${name} lacks the columns of dips.csv. To convert it, use fmi compare dips.csv ${name} -o DIR, and load DIR/reference.csv.`);
  }
  return lines.map(({ cells, line }) => {
    const row = Object.fromEntries(names.map((one, at) => [one, (cells[at] ?? "").replace(/^'(?=\s*[=+\-@])/, "")]));
    for (const one of NUMBER_COLUMNS) row[one] = row[one] ? Number(row[one].replace(",", ".")) : NaN;
    const curve = [row.apparent_dip, row.true_dip].some((dip) => dip < 0 || dip > 90) ? null : curveOfRow(row);
    if (!TYPES.includes(row.type)) throw new Error(`${name}, line ${line}: the type must be one of ${TYPES.join(", ")}.`);
    if (!curve) throw new Error(`${name}, line ${line}: a pick needs a depth, a dip from 0 to 90 and an azimuth, apparent or true.`);
    return { curve, visible: "", row: { ...row, ...describeSinusoid(curve), class: row.class || row.type, comment: row.comment ?? "" } };
  });
}

function picksOfTable(name, text) {
  const all = parseTable(name, text);
  const inside = all.filter(({ curve }) => reaches(curve, well));
  if (all.length && !inside.length) throw new Error(`${name}: its picks lie outside the image. Its depths must be in ${data.unit}.`);
  return inside;
}

function changeToward(pick, { curve, row }) {
  const change = {};
  if (curveOfRow(pick.row).some((part, at) => Math.abs(part - curve[at]) > UNMOVED)) change.curve = curve;
  if (row.type !== pick.row.type || row.class !== pick.row.class) Object.assign(change, asClass(row));
  if (row.comment !== pick.row.comment) change.comment = row.comment;
  if (isRejected(pick) || (["accepted", "edited"].includes(row.status) && !isReviewed(pick))) change.status = "accepted";
  return Object.keys(change).length ? [changeOf(pick, change)] : [];
}

/** The edits that turn the picks into those of a table. */
function editsToward(wanted) {
  const free = new Map([...picks.values()].map((pick) => [pick, curveOfRow(pick.row)]));
  const edits = wanted.flatMap((one) => {
    const pick = pickAt(one.curve, one.row.type, free.keys(), (own) => free.get(own));
    free.delete(pick);
    return pick ? changeToward(pick, one) : [{ action: "add", curve: one.curve, comment: one.row.comment, ...asClass(one.row) }];
  });
  return [...[...free.keys()].filter((pick) => !isRejected(pick)).map((pick) => changeOf(pick, { status: "rejected" })), ...edits];
}

/** Enough for the replay; the program checks the rest when it reads them. */
function isSoundEdit(edit) {
  const isCurve = (curve) => Array.isArray(curve) && curve.length === 3 && curve.every(Number.isFinite);
  const optional = (value, test) => value === undefined || test(value);
  const hasPlace = { pick: isCurve(edit?.at) && TYPES.includes(edit.was), add: edit?.curve && edit.type }[edit?.action] ?? edit?.action;
  const isArcs = (arcs) => Array.isArray(arcs) && arcs.every((arc) => arc?.length === 2 && arc.every?.(Number.isFinite));
  return hasPlace && optional(edit.arcs, isArcs) && optional(edit.curve, isCurve) && optional(edit.type, (type) => TYPES.includes(type)) &&
    [edit.class_name, edit.comment, edit.status, edit.step].every((text) => optional(text, (one) => typeof one === "string"));
}

function parseEdits(name, text) {
  let file = null;
  try {
    file = JSON.parse(text);
  } catch {
    // refused below
  }
  if (file?.format_version !== data.editsFormat || !Array.isArray(file.edits) || !file.edits.every(isSoundEdit)) {
    throw new Error(`${name} is not an edits.json that this version can read.`);
  }
  if (!isCroppedAlike(file.frame)) throw new Error(`${name} was made with another crop. Give it to fmi run with --edits.`);
  const known = new Set(review.steps.map(ownStep)); // a copy that was sent on comes back with the edits that it left with
  return inThisFrame(file.edits, file.frame).filter((edit) => !edit.step || !known.has(ownStep(edit.step)));
}

/** Excel saves text in the system's code page, or as UTF-16. */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${file.name} is not in UTF-8. Save it as "CSV UTF-8".`);
  }
}

function whenChosen(id, use) {
  element(id).onchange = ({ target }) => {
    const [file] = target.files;
    target.value = "";
    if (file) inTurn(async () => use(file.name, await textOf(file)));
  };
}

whenChosen("load", async (name, text) => {
  const edits = text.trimStart().startsWith("{") ? parseEdits(name, text) : editsToward(picksOfTable(name, text));
  await save(edits);
  say(edits.length ? `${name} made ${edits.length} edits. Undo takes them all back.` : `${name} changes nothing.`);
});
whenChosen("load-reference", (name, text) => showReference(name, picksOfTable(name, text)));
