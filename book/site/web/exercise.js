// An exercise on the page: its editor, its Check button and its verdict.
import { box, button, element, liveRegion } from "./dom.js";
import { mountEditor } from "./editor.js";
import { mountExplorer } from "./explorer.js";
import { answerTo, downloadButton } from "./notebook.js";
import { makeRunner, verdictNodes } from "./running.js";
import * as store from "./store.js";

export async function mountExercise(host, cell, chapter) {
  const { id, title, check, needs_lab: needsLab, written } = cell.exercise;
  host.id = `answer-${id}`;
  if (written) return mountWriting(host, cell);
  const runner = makeRunner(host, mountExplorer);
  const stored = host.querySelector(".desim-html");
  if (stored?.children.length) runner.outputs.append(stored);
  const verdict = liveRegion("desim-verdict");
  const pane = box("desim-editor");
  const label = `Your Python code for ${title}`;
  const editor = await mountEditor(pane, { id, starter: cell.source, label, run, changed: () => update() });

  // As in a notebook, the cells above are in scope, with the reader's own answers in them.
  const earlier = () =>
    chapter.cells
      .filter((other) => other.index < cell.index && !other.exercise?.written)
      .map((other) =>
        other.exercise
          ? [`your answer to ${other.exercise.id}`, answerTo(other)]
          : [`the chapter's cell ${other.index + 1}`, other.source],
      );

  function run() {
    if (needsLab) return;
    const code = editor.code();
    verdict.replaceChildren();
    delete host.dataset.status;
    runner.run({ code: answerTo(cell), earlier: earlier() }, (reply) => {
      const own = reply.verdicts.findLast((one) => one.exercise === id);
      verdict.replaceChildren(...reply.verdicts.flatMap(verdictNodes));
      judged = code;
      if (editor.code() === code) editor.mark(reply.line);
      if (store.get(id)) store.put(id, { verdict: own && { code, status: own.status, html: own.html } });
      update();
    });
  }

  function startAgain() {
    if (editor.code() === cell.source) return;
    if (!confirm("Go back to the starting code? Yours will be kept under “Earlier versions”.")) return;
    editor.replace(cell.source);
    runner.clear();
    verdict.replaceChildren();
  }

  const revised = element("details", {}, element("summary", {}, "The book's starting code has changed since you began"));
  revised.append(element("pre", {}, cell.source));
  const stale = box("desim-note", "You have changed the code since this verdict.");
  let judged = null; // the code that the verdict on show is about

  function update() {
    const piece = store.get(id);
    host.dataset.status = store.statusOf(piece, cell.source);
    revised.hidden = host.dataset.status === "not started" || (piece.starter ?? cell.source) === cell.source;
    if (piece?.verdict?.code === editor.code() && judged !== editor.code()) {
      judged = editor.code();
      verdict.replaceChildren(...verdictNodes(piece.verdict));
    }
    stale.hidden = !verdict.children.length || judged === editor.code();
  }

  const go = Object.assign(button(check ? "Check" : "Run", run), { className: "desim-main" });
  const actions = needsLab ? [downloadButton(chapter)] : [go, runner.stop];
  const whyNot = "This exercise needs JupyterLab, because it uses packages that this page does not have. What you write here is saved, and goes into the notebook that you download.";
  host.setAttribute("role", "group");
  host.ariaLabel = title;
  host.replaceChildren(...(needsLab ? [box("desim-problem", whyNot)] : []), revised, pane);
  host.append(box("desim-bar", ...actions, button("Start again", startAgain), ...runner.readouts));
  host.append(runner.problem, verdict, stale, runner.outputs, editor.versions);
  store.listen((which = id) => which === id && update());
  update();
}

// An answer in words, such as a memo. It is saved and downloaded like code.
function mountWriting(host, { source, exercise: { id, title } }) {
  const text = element("textarea", { className: "desim-writing", ariaLabel: title, spellcheck: true });
  const update = () => {
    const saved = store.get(id)?.code ?? source;
    if (text.value !== saved) text.value = saved;
    text.rows = Math.max(6, saved.split("\n").length + 2);
    host.dataset.status = store.statusOf(store.get(id), source);
  };
  text.oninput = () => store.put(id, { code: text.value, starter: store.get(id)?.starter ?? source });
  host.replaceChildren(text, box("desim-note", "Write here. It is saved as you type, and goes into the notebook that you download."));
  store.listen((which = id) => which === id && update());
  update();
}
