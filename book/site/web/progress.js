// How far the reader has got, and the ways to take their work elsewhere.
import { BOOK, box, button, element, liveRegion, offerFile } from "./dom.js";
import { downloadButton } from "./notebook.js";
import * as store from "./store.js";

const WORDS = { right: "✓ right", wrong: "✗ not right yet", unconfirmed: "right in an imported file, so check it again", started: "started", "not started": "not started" };
const pageOf = (chapter) => new URL(chapter.file.replace(/\.ipynb$/, ".html"), BOOK);
const statusOf = (cell) => store.statusOf(store.get(cell.exercise.id), cell.source);
const link = (href, text) => element("a", { href }, text);

function score(cells) {
  const checked = cells.filter((cell) => cell.exercise?.check);
  return [checked.filter((cell) => statusOf(cell) === "right").length, checked.length];
}

// A line and a bar that stay up to date.
function meter(cells, words) {
  const [text, bar] = [element("span"), element("progress", { ariaHidden: "true" })];
  const update = () => {
    const [right, all] = score(cells);
    const unconfirmed = cells.filter((cell) => cell.exercise?.check && statusOf(cell) === "unconfirmed").length;
    text.textContent = `${right} of ${all} ${words}${unconfirmed ? `, and ${unconfirmed} to check again` : ""}`;
    Object.assign(bar, { max: all || 1, value: right });
  };
  store.listen(update);
  update();
  return element("span", { className: "desim-meter" }, bar, text);
}

const exportButton = () =>
  button("Export all my work", () => offerFile(`desim-work-${new Date().toISOString().slice(0, 10)}.json`, store.exported(), "application/json"));

// Stays in sight for as long as the browser is not keeping what is typed.
export function warnIfNotStoring() {
  const warning = liveRegion("desim-unsaved", "alert");
  const words = "This browser is not saving your work: its storage is blocked or full. Before you leave this page, export it. ";
  const update = () => {
    if (store.isStoring()) warning.replaceChildren();
    else if (!warning.children.length) warning.append(box("desim-bar", words, exportButton()));
  };
  document.querySelector("article.bd-article").append(warning);
  store.listen(update);
  update();
}

export function mountChapterEnd(host, chapter) {
  const more = link(new URL("progress.html", BOOK), "All your progress");
  host.append(box("desim-bar", meter(chapter.cells, "checked answers right"), downloadButton(chapter), more));
}

let contents = null;
const chaptersOfBook = () => (contents ??= fetch(new URL("contents.json", import.meta.url), { cache: "no-cache" }).then((reply) => reply.json()));

// Beside each chapter in the contents, how much of it is done.
export async function markContents() {
  const links = [...document.querySelectorAll(".bd-sidenav a")];
  for (const chapter of await chaptersOfBook()) {
    const mark = element("span", { className: "desim-done" });
    links.find((one) => one.pathname === pageOf(chapter).pathname)?.append(mark);
    const update = () => {
      const [right, all] = score(chapter.cells);
      mark.textContent = right ? (right === all ? " ✓" : ` ${right}/${all}`) : "";
    };
    store.listen(update);
    update();
  }
}

// On the front page: back to the first open question of the last chapter, or on to the next one.
export async function mountContinue(host) {
  const chapters = await chaptersOfBook();
  const last = chapters.findIndex((chapter) => chapter.file === store.lastPlace());
  const open = (chapter) => chapter.cells.find((cell) => cell.exercise.check && statusOf(cell) !== "right");
  const chapter = last >= 0 && chapters.slice(last).find(open);
  if (!chapter) return;
  const place = score(chapter.cells)[0] ? `#answer-${open(chapter).exercise.id}` : "";
  host.replaceChildren(link(`${pageOf(chapter)}${place}`, `Continue with ${chapter.title}`), meter(chapter.cells, "right"));
}

export async function mountProgress(host) {
  host.replaceChildren(transfers());
  const chapters = await chaptersOfBook();
  const cells = chapters.flatMap((chapter) => chapter.cells);
  const others = box("desim-others");
  const listOthers = () => {
    const inBook = new Set(cells.map((cell) => cell.exercise.id));
    const pieces = [...store.all()].filter(([id, piece]) => !inBook.has(id) && store.statusOf(piece) !== "not started");
    const entry = ([id, piece]) => element("details", {}, element("summary", {}, id), element("pre", {}, piece.code));
    const heading = element("p", {}, "Also saved, from the workbench, the explorers, your guesses and edits, or exercises that this edition no longer has:");
    others.replaceChildren(...(pieces.length ? [heading, ...pieces.map(entry)] : []));
  };
  store.listen(listOthers);
  listOthers();
  host.append(element("p", {}, meter(cells, "checked answers right in the whole book")), ...chapters.map(chapterEntry), others);
}

function chapterEntry(chapter) {
  const list = element("ul");
  const line = (cell) =>
    element("li", {}, link(`${pageOf(chapter)}#answer-${cell.exercise.id}`, cell.exercise.title), ": ", element("b", {}, WORDS[statusOf(cell)]), cell.exercise.needs_lab ? " (needs JupyterLab)" : cell.exercise.check ? "" : " (has no check)");
  const update = () => list.replaceChildren(...chapter.cells.map(line));
  store.listen(update);
  update();
  const summary = element("summary", {}, element("span", {}, chapter.title), meter(chapter.cells, "right"));
  const actions = box("desim-bar", downloadButton(chapter), link(pageOf(chapter), "Read the chapter"));
  return element("details", { className: "desim-entry" }, summary, list, actions);
}

function transfers() {
  const said = liveRegion("desim-status");
  const chooser = element("input", { type: "file", accept: ".json,application/json", hidden: true });
  const question = box("desim-bar");

  function finish(pieces, preferTheirs) {
    store.merge(pieces, preferTheirs);
    question.replaceChildren();
    said.textContent = `Imported ${pieces.size} saved ${pieces.size === 1 ? "piece" : "pieces"} of work. None of it runs until you ask.`;
  }

  chooser.onchange = async () => {
    question.replaceChildren();
    try {
      const pieces = store.parse(await chooser.files[0].text());
      const both = [...pieces].filter(([id, piece]) => store.clashes(id, piece)).map(([id]) => id);
      if (!both.length) return finish(pieces, false);
      said.textContent = `The file and this browser have different work for ${both.join(", ")}. Which should be in the editor? The other is kept there under “Earlier versions”.`;
      question.append(button("Keep this browser's", () => finish(pieces, false)), button("Use the file's", () => finish(pieces, true)));
      question.firstChild.focus();
    } catch (error) {
      said.textContent = `${error.message} Nothing was changed.`;
    } finally {
      chooser.value = ""; // so that the same file can be chosen again
    }
  };
  const erase = () => {
    if (!confirm("Erase all your work on this book from this browser? This cannot be undone, so export it first.")) return;
    store.eraseAll();
    said.textContent = "Erased.";
  };
  const buttons = [exportButton(), button("Import a file", () => chooser.click()), button("Erase all my work", erase)];
  return box("", box("desim-bar", ...buttons, chooser), said, question);
}
