// A chapter as a notebook, with the reader's answers in it.
import { BOOK, button, offerFile } from "./dom.js";
import * as store from "./store.js";

// The code of an exercise's cell. A closing check that the reader has deleted is put back.
export function answerTo({ source, exercise }) {
  const piece = store.get(exercise.id);
  if (store.statusOf(piece, source) === "not started") return source;
  const isChecked = !exercise.check || /^[^#\n]*\bcheck\s*\(/m.test(piece.code);
  return isChecked ? piece.code : `${piece.code.trimEnd()}\n\n\n${exercise.check}`;
}

async function download({ file, cells }) {
  const reply = await fetch(new URL(`_sources/${file}`, BOOK), { cache: "no-cache" });
  if (!reply.ok) throw new Error(`the server answered ${reply.status}`);
  const notebook = await reply.json();
  for (const cell of cells.filter((one) => one.exercise)) {
    const target = notebook.cells[cell.index];
    if ([target?.source].flat().join("") !== cell.source) throw new Error("the book has a new edition, so reload this page");
    const code = answerTo(cell);
    const unrun = cell.exercise.written ? {} : { outputs: [], execution_count: null };
    if (code !== cell.source) Object.assign(target, { source: code.split(/(?<=\n)/), ...unrun });
  }
  offerFile(file, `${JSON.stringify(notebook, null, 1)}\n`, "application/x-ipynb+json");
}

export const downloadChapter = (chapter) =>
  download(chapter).catch((error) => alert(`The notebook could not be downloaded: ${error.message}. Your work is still here.`));

export const downloadButton = (chapter, label = "Download notebook with my answers") => button(label, () => downloadChapter(chapter));
