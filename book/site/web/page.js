// Brings a page to life. Without this script, the text and figures still read.
import { box, dataOf } from "./dom.js";
import { mountExercise } from "./exercise.js";
import { mountChapterExplorer } from "./explorer.js";
import { downloadChapter } from "./notebook.js";
import { mountChapterEnd, mountProgress, warnIfNotStoring } from "./progress.js";
import * as python from "./python.js";
import { mountStepper } from "./stepper.js";
import { mountWorkbench } from "./workbench.js";

const all = (kind) => [...document.querySelectorAll(`.desim-${kind}`)];
const [end] = all("chapter");
const chapter = end && dataOf(end);

const needsPython = document.querySelector(".desim-chapter, .desim-workbench, .desim-stepper");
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
const mounting = [
  ...mountEach("stepper", (host) => mountStepper(host, dataOf(host))),
  ...mountEach("explorer", (host) => mountChapterExplorer(host, dataOf(host), chapter)),
  ...mountEach("exercise", (host) => mountExercise(host, cellOf(host), chapter)),
  ...mountEach("chapter", (host) => mountChapterEnd(host, chapter)),
  ...mountEach("workbench", mountWorkbench),
  ...mountEach("progress", mountProgress),
];
if (chapter || all("workbench").length || all("progress").length) warnIfNotStoring();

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

// Whatever scrolls sideways must be reachable from the keyboard.
const wide = "article pre, article .output, article .math, article .highlight, article table.table";
const markScrollable = () => {
  for (const part of document.querySelectorAll(wide)) {
    if (part.scrollWidth > part.clientWidth) part.tabIndex = 0;
  }
};
new ResizeObserver(markScrollable).observe(document.body);
