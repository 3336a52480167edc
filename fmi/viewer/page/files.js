// Tables and edits, to and from files.
import { overlay, showOverlay } from "#compare";
import { inThisFrame, isCroppedAlike } from "#frames";
import { counted, curveOfRow, data, describeSinusoid, reaches, well } from "#geometry";
import { element, inTurn, make, say } from "#page";
import { TYPES, additionOf, asClass, changeOf, isRejected, ownStep, pickAt, picks, review } from "#picks";
import { save } from "#store";

const NUMBER_COLUMNS = ["depth", "apparent_dip", "apparent_azimuth", "true_dip", "true_azimuth"];
const FORMULA = /^\s*[=+\-@]/; // a spreadsheet would run such text
const UNMOVED = 1e-4; // metres: rounding in a table
const SAME_ANGLE = 0.006; // degrees, likewise
const STATUSES = ["", "auto", "accepted", "edited", "rejected"];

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
function parseTable(name, text, typeOf) {
  const lines = csvLines(text).map((cells, index) => ({ cells, line: index + 1 })).filter(({ cells }) => cells.some(Boolean));
  const names = (lines.shift()?.cells ?? []).map((one) => one.toLowerCase().replaceAll(" ", "_"));
  if (!names.includes("depth") || !names.includes("type")) {
    throw new Error(`${name} lacks the columns of dips.csv. To convert it, use fmi compare dips.csv ${name} -o DIR, and load DIR/reference.csv.`);
  }
  return lines.map(({ cells, line }) => {
    const row = Object.fromEntries(names.map((one, at) => [one, (cells[at] ?? "").replace(/^'(?=\s*[=+\-@])/, "")]));
    for (const one of NUMBER_COLUMNS) row[one] = row[one] ? Number(row[one].replace(",", ".")) : NaN;
    const curve = [row.apparent_dip, row.true_dip].some((dip) => dip < 0 || dip > 90) ? null : curveOfRow(row);
    row.type = TYPES.includes(row.type) ? row.type : typeOf(row.type);
    row.status = row.status?.toLowerCase() ?? "";
    if (!row.type) throw new Error(`${name}, line ${line}: the type must be one of ${TYPES.join(", ")}.`);
    if (!STATUSES.includes(row.status)) throw new Error(`${name}, line ${line}: the status must be one of ${STATUSES.slice(1).join(", ")}.`);
    if (!curve) throw new Error(`${name}, line ${line}: a pick needs a depth, a dip from 0 to 90 and an azimuth, apparent or true.`);
    return { curve, visible: "", cells: row, row: { ...row, ...describeSinusoid(curve), class: row.class || row.type, comment: row.comment ?? "" } };
  });
}

function picksOfTable(name, text, typeOf = () => null) {
  const all = parseTable(name, text, typeOf);
  if (!all.length) throw new Error(`${name} has headings but no picks, so nothing was changed.`);
  const inside = all.filter(({ curve }) => reaches(curve, well));
  if (!inside.length) throw new Error(`${name}: its picks lie outside the image. Its depths must be in ${data.unit}.`);
  return inside;
}

const arcsOf = (text) => [...text.matchAll(/([\d.]+)\s*-\s*([\d.]+)/g)].map(([, from, to]) => [Number(from), Number(to)]);
const trueCurve = (cells) => curveOfRow({ ...cells, apparent_dip: NaN });
const isMoved = (curve, other) => curve.some((part, at) => Math.abs(part - other[at]) > UNMOVED);

/** A table gives each plane twice, by its apparent and its true angles. The pair that was edited holds. */
function editedCurve(pick, { curve, cells }) {
  const differs = (...names) => names.some((name) => Math.abs(cells[name] - pick.row[name]) > SAME_ANGLE);
  if (differs("true_dip", "true_azimuth") && !differs("apparent_dip", "apparent_azimuth")) return trueCurve(cells) ?? curve;
  return isMoved(curveOfRow(pick.row), curve) ? curve : null;
}

function changeToward(pick, wanted) {
  const [change, { row }, curve] = [{}, wanted, editedCurve(pick, wanted)];
  if (curve) change.curve = curve;
  if (row.type !== pick.row.type || row.class !== pick.row.class) Object.assign(change, asClass(row));
  if (row.comment !== pick.row.comment) change.comment = row.comment;
  const [arcs, own] = [row, pick.row].map((one) => arcsOf(one.visible_azimuths ?? pick.row.visible_azimuths));
  if (String(arcs) !== String(own)) change.arcs = arcs;
  const status = { "": isRejected(pick) ? "accepted" : pick.row.status, edited: "accepted" }[row.status] ?? row.status;
  const stays = status === pick.row.status || (pick.row.status === "edited" && status !== "rejected");
  if (!stays || (status === "rejected" && Object.keys(change).length)) change.status = status;
  return Object.keys(change).length ? [changeOf(pick, change)] : [];
}

/** The edits that turn the picks into those of a table. */
function editsToward(wanted) {
  const free = new Map([...picks.values()].map((pick) => [pick, curveOfRow(pick.row)]));
  const find = (curve, { type }) => curve && pickAt(curve, type, free.keys(), (own) => free.get(own));
  const edits = wanted.flatMap((one) => {
    const { curve, row } = one;
    const pick = find(curve, row) ?? find(trueCurve(one.cells), row);
    free.delete(pick);
    if (pick) return changeToward(pick, one);
    return row.status === "rejected" ? [] : [additionOf(curve, { comment: row.comment, arcs: arcsOf(row.visible_azimuths ?? ""), ...asClass(row) })];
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
  if (file.image && file.image !== data.image) throw new Error(`${name} was made on ${file.image}, and this is ${data.image}, so nothing was changed.`);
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
  say(edits.length ? `${name} made ${counted(edits.length, "edit")}. Undo takes them all back.` : `${name} changes nothing.`);
});
// An overlay changes nothing, so it takes any name that has one of our types in it, such as faint_bed.
const likeType = (name) => TYPES.find((type) => name.toLowerCase().replaceAll(" ", "_").includes(type));
whenChosen("load-reference", (name, text) => showOverlay((overlay.loaded = { name, planes: picksOfTable(name, text, likeType) })));
