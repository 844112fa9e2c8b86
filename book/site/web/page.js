// Brings a page to life. Without this script, the text and figures still read.
import { BOOK, box, dataOf, element } from "./dom.js";
import { mountExercise } from "./exercise.js";
import { mountChapterExplorer } from "./explorer.js";
import { mountGuess, mountLessonCell } from "./lesson.js";
import { linkTo } from "./links.js";
import { downloadChapter } from "./notebook.js";
import { markContents, mountChapterEnd, mountContinue, mountProgress, warnIfNotStoring } from "./progress.js";
import * as python from "./python.js";
import { mountScene } from "./scene.js";
import { mountStepper } from "./stepper.js";
import * as store from "./store.js";
import { mountWorkbench } from "./workbench.js";

const all = (kind) => [...document.querySelectorAll(`.desim-${kind}`)];
const [end] = all("chapter");
const chapter = end && dataOf(end);

const needsPython = document.querySelector(".desim-chapter, .desim-workbench, .desim-scene");
if (needsPython && !navigator.connection?.saveData) python.preload();

// One part that fails must not take the others with it.
const mountEach = (kind, mount) =>
  all(kind).map(async (host) => {
    try {
      await mount(host);
    } catch (error) {
      host.append(box("desim-problem", `This part of the page did not load (${error.message}). Try reloading.`));
      reportError(error);
    }
  });

const cellOf = (host) => chapter.cells.find((cell) => cell.exercise?.id === host.dataset.exercise);
function play(host) {
  const data = dataOf(host);
  mountScene(host, data);
  if (data.model) host.append(element("a", { href: linkTo(data.model) }, "See this model, and change it"));
}

const mounting = [
  ...mountEach("scene", play),
  ...mountEach("guess", (host) => mountGuess(host, chapter)),
  ...mountEach("continue", mountContinue),
  ...(chapter?.cells ?? []).filter((cell) => cell.editable).map((cell) => mountLessonCell(cell, chapter)),
  ...mountEach("stepper", (host) => mountStepper(host, dataOf(host))),
  ...mountEach("explorer", (host) => mountChapterExplorer(host, dataOf(host), chapter)),
  ...mountEach("exercise", (host) => mountExercise(host, cellOf(host), chapter)),
  ...mountEach("chapter", (host) => mountChapterEnd(host, chapter)),
  ...mountEach("workbench", mountWorkbench),
  ...mountEach("progress", mountProgress),
];
if (chapter || all("workbench").length || all("progress").length) warnIfNotStoring();

if (chapter) store.rememberPlace(chapter.file);
markContents().catch(() => {}); // the contents still lead everywhere

// Once this page has what it needs, fetch the rest of the book for reading offline.
if (!navigator.connection?.saveData) setTimeout(() => navigator.serviceWorker?.register(new URL("offline.js", BOOK)).catch(() => {}), 4000);

// The theme's own download button gives the reader's answers too.
for (const link of document.querySelectorAll("a.btn-download-source-button[href$='.ipynb']")) {
  link.onclick = (event) => {
    event.preventDefault();
    downloadChapter(chapter);
  };
}

// The theme gives every fold one name, which hides the fold's own words from a screen reader.
for (const fold of document.querySelectorAll(".cell > details > summary")) fold.removeAttribute("aria-label");

await Promise.all(mounting);
if (/^#(answer|explorer)-/.test(location.hash)) document.getElementById(location.hash.slice(1))?.scrollIntoView();

// A figure gets a frame, in which it can scroll on a phone.
for (const figure of document.querySelectorAll(".cell_output > img")) {
  const frame = box("desim-figure");
  figure.replaceWith(frame);
  frame.append(figure);
}

// Whatever scrolls sideways must be reachable from the keyboard.
const wide = ".desim-figure, article pre, article .output, article .math, article .highlight, article table.table";
const markScrollable = () => {
  for (const part of document.querySelectorAll(wide)) {
    if (part.scrollWidth > part.clientWidth) part.tabIndex = 0;
  }
};
new ResizeObserver(markScrollable).observe(document.body);
