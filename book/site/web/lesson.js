// Taking part in a lesson: committing to a guess, and changing one of the book's own cells.
import { box, button, element } from "./dom.js";
import { mountEditor } from "./editor.js";
import { mountExplorer } from "./explorer.js";
import { makeRunner } from "./running.js";
import * as store from "./store.js";

const stem = (chapter) => chapter.file.replace(/\.ipynb$/, "");

export function mountGuess(host, chapter) {
  const number = host.dataset.guess;
  const id = `${stem(chapter)} guess ${number}`;
  const input = element("input", { type: "text", id: `guess-${number}`, autocomplete: "off" });
  const commit = element("button", {}, "Commit");
  const said = element("span", { role: "status" });
  for (const output of document.querySelectorAll(`.tag_guess-${number} .cell_output`)) {
    output.prepend(Object.assign(box("desim-guessed"), { role: "note" }));
    output.firstChild.dataset.guess = number;
  }
  function update() {
    const guess = store.get(id)?.code ?? "";
    input.value = guess;
    said.textContent = guess && "Kept. You will see it beside the answer.";
    for (const echo of document.querySelectorAll(`.desim-guessed[data-guess="${number}"]`)) echo.textContent = guess && `Your guess: ${guess}`;
  }
  const keep = (event) => (event.preventDefault(), store.put(id, { code: input.value.trim(), starter: "" }));
  input.onchange = keep;
  host.append(element("form", { className: "desim-bar", onsubmit: keep }, element("label", { htmlFor: input.id }, "Your guess"), input, commit, said));
  store.listen((which = id) => which === id && update());
  update();
}

const idOf = (cell, chapter) => `${stem(chapter)} cell ${cell.id}`;
const isEdited = (cell, chapter) => store.statusOf(store.get(idOf(cell, chapter)), cell.source) !== "not started";
const codeOf = (cell, chapter) => (isEdited(cell, chapter) ? store.get(idOf(cell, chapter)).code : cell.source);

// An edit counts for the lesson's later cells. Exercises always get the book's own code.
export async function mountLessonCell(cell, chapter) {
  const shown = document.querySelector(`.tag_cell-${cell.index}`);
  const input = shown?.querySelector(".cell_input");
  if (!input) return;
  const edit = Object.assign(button("Edit", open), { className: "desim-edit", ariaLabel: `Edit cell ${cell.index + 1}` });
  const host = box("desim-lesson");
  let mounting = null;

  async function mount() {
    const [runner, pane] = [makeRunner(host, mountExplorer), box("desim-editor")];
    const editor = await mountEditor(pane, { id: idOf(cell, chapter), starter: cell.source, label: `The code of cell ${cell.index + 1}`, run });
    function run() {
      const above = chapter.cells.filter((other) => other.index < cell.index && !other.exercise);
      const earlier = above.map((other) => [`the chapter's cell ${other.index + 1}`, codeOf(other, chapter)]);
      runner.run({ code: editor.code(), earlier }, (reply) => editor.mark(reply.line));
    }
    function restore() {
      editor.replace(cell.source);
      runner.clear();
      [shown.hidden, host.hidden] = [false, true];
      edit.focus();
    }
    const go = Object.assign(button("Run", run), { className: "desim-main" });
    host.append(pane, box("desim-bar", go, runner.stop, button("Restore the book's cell", restore), ...runner.readouts));
    host.append(runner.problem, runner.outputs, editor.versions);
    shown.after(host);
    return editor;
  }

  async function open(event) {
    const editor = await (mounting ??= mount());
    [shown.hidden, host.hidden] = [true, false];
    if (event) editor.focus();
  }

  input.append(edit);
  if (isEdited(cell, chapter)) await open();
}
