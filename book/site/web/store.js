// The reader's work, in this browser's localStorage.
//
// Format 1 keeps each piece under a key of its own, so that two tabs never overwrite each other's:
// "desim:1:<the book's path>:<id>". An id is an exercise's number, "workbench", or an explorer's.
// A piece is { code, starter, verdict: { code, status, html, imported }, earlier: [code, ...] }, and only
// `code` is required. `starter` is the code that the book gave when the work began.
import { BOOK } from "./dom.js";

const VERSION = 1;
const FORMAT = "desim-work";
const PREFIX = `desim:${VERSION}:${BOOK.pathname}:`;
const unsaved = new Map(); // what the browser refused, kept for as long as the page is open
const listeners = new Set();
let persisting = null;
let works = attempt(() => {
  localStorage.setItem(`desim:probe`, "x");
  localStorage.removeItem(`desim:probe`);
  return true;
});

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export const isStoring = () => Boolean(works) && !unsaved.size;

// Calls `listener(id)` when a piece changes, here or in another tab. With no id, any may have.
export const listen = (listener) => listeners.add(listener);
const tell = (id) => listeners.forEach((listener) => listener(id));

const isText = (value) => typeof value === "string";

function tidy(piece) {
  const { verdict } = piece;
  return {
    ...piece,
    starter: isText(piece.starter) ? piece.starter : undefined,
    verdict: [verdict?.code, verdict?.status, verdict?.html].every(isText) ? verdict : undefined,
    earlier: [...new Set([piece.earlier].flat().filter((code) => isText(code) && code.trim() && code !== piece.code))],
  };
}

export function get(id) {
  if (unsaved.has(id)) return unsaved.get(id);
  const text = attempt(() => localStorage.getItem(PREFIX + id));
  if (text === null) return null;
  const piece = attempt(() => JSON.parse(text));
  return tidy(isText(piece?.code) ? piece : { code: text }); // damaged, but still the reader's
}

export function put(id, changes) {
  const piece = tidy({ ...get(id), ...changes });
  try {
    localStorage.setItem(PREFIX + id, JSON.stringify(piece));
    unsaved.delete(id);
    works = true;
    persisting ??= navigator.storage?.persist?.().catch(() => {}); // or a full disk may erase it
  } catch {
    unsaved.set(id, piece);
  }
  tell(id);
}

export function all() {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  return new Map([...ids, ...unsaved.keys()].sort().map((id) => [id, get(id)]));
}

export function eraseAll() {
  for (const id of all().keys()) attempt(() => localStorage.removeItem(PREFIX + id));
  unsaved.clear();
  tell();
}

// "right", "wrong", "unconfirmed", "started" or "not started". A verdict counts only for the code that
// it judged, and anyone can write "right" in a file.
export function statusOf(piece, starter) {
  if (!piece || piece.code === starter || piece.code === piece.starter) return "not started";
  const status = piece.verdict?.code === piece.code && piece.verdict.status;
  if (status === "right" && piece.verdict.imported) return "unconfirmed";
  return status === "right" || status === "wrong" ? status : "started";
}

// The last chapter that was open. It is no part of the reader's work.
const PLACE = `desim:place:${BOOK.pathname}`;
export const lastPlace = () => attempt(() => localStorage.getItem(PLACE));
export const rememberPlace = (file) => attempt(() => localStorage.setItem(PLACE, file));

export const exported = () => JSON.stringify({ format: FORMAT, version: VERSION, work: Object.fromEntries(all()) }, null, 1);

// The pieces in an exported file. Throws, with a sentence for the reader, if it is anything else.
export function parse(text) {
  const file = attempt(() => JSON.parse(text));
  if (Array.isArray(file?.cells)) throw new Error("That is a notebook. Choose a file made by “Export all my work”.");
  if (file?.format !== FORMAT) throw new Error("That is not a file made by “Export all my work”, or it is damaged.");
  if (file.version !== VERSION) throw new Error("That file comes from a newer edition of the book. Import it there.");
  const pieces = Object.entries(file.work ?? {});
  if (!pieces.every(([, piece]) => isText(piece?.code))) throw new Error("That file is damaged.");
  return new Map(pieces.map(([id, piece]) => [id, tidy({ ...piece, verdict: { ...piece.verdict, imported: true } })]));
}

export function clashes(id, theirs) {
  const mine = get(id);
  return [mine, theirs].every((piece) => statusOf(piece) !== "not started") && mine.code !== theirs.code;
}

// Where both have work, the one that is not preferred becomes an earlier version.
export function merge(pieces, preferTheirs) {
  for (const [id, theirs] of pieces) {
    const mine = get(id) ?? theirs;
    const takeTheirs = clashes(id, theirs) ? preferTheirs : statusOf(mine) === "not started";
    const [kept, other] = takeTheirs ? [theirs, mine] : [mine, theirs];
    const displaced = statusOf(other) === "not started" ? [] : [other.code];
    put(id, { ...kept, verdict: kept.verdict ?? other.verdict, earlier: [...kept.earlier, ...other.earlier, ...displaced] });
  }
}

addEventListener("storage", ({ key }) => (key === null || key.startsWith(PREFIX)) && tell(key?.slice(PREFIX.length)));
addEventListener("pageshow", ({ persisted }) => persisted && tell()); // it heard nothing while it was away
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
