// An explorer on the page: controls and results. A chapter's own also has a figure to show until
// Python is ready, settings in the page's address, and the model's code to edit.
import { loadChartLibrary, showItems } from "./charts.js";
import { buildControls, readAddress, writeAddress } from "./controls.js";
import { box, button, element, liveRegion, whenNear } from "./dom.js";
import { mountEditor } from "./editor.js";
import * as python from "./python.js";
import { describeError, statusBar } from "./running.js";

let explorers = 0;
// A notebook's file sorts the keys of its controls, and Python does not.
const inOrder = (controls) => JSON.stringify(controls.map((control) => Object.entries(control).sort()));

function build(host, spec, settings, shown = () => "") {
  const id = ++explorers;
  const panel = element("div", { className: "desim-controls", id: `controls-${id}` });
  const results = box("desim-results");
  const warnings = box("desim-note");
  const problem = liveRegion("desim-problem", "alert");
  const { stop, readouts, set } = statusBar(host);
  let { code, controls } = spec;
  let readSettings = buildControls(panel, controls, settings);
  let latest = 0; // the newest request's number; a reply to any other is stale

  function run() {
    const mine = ++latest;
    const ifNewest = (action) => (...args) => mine === latest && action(...args);
    const notes = new Set();
    const fail = ifNewest((why) => {
      problem.textContent = why;
      set("failed");
    });
    const show = ifNewest((reply) => {
      if (inOrder(reply.controls) !== inOrder(controls)) {
        controls = reply.controls; // the edited code has other controls
        readSettings = buildControls(panel, controls, reply.settings);
      }
      showItems(results, reply.items);
      [problem.textContent, warnings.textContent] = ["", [...notes].join(" ")];
      set("ready", shown(code));
    });
    const library = loadChartLibrary();
    set("busy", "Running…");
    python.submit(host, {
      request: { id, code, earlier: spec.earlier, controls, settings: readSettings() },
      progress: ifNewest((text, share) => set("busy", text, share)),
      output: (one) => one.kind === "note" && notes.add(one.text),
      fail,
      done: (reply) => {
        if (reply.error) return fail(describeError(reply));
        library.then(() => show(reply)).catch((error) => fail(`Cannot draw this: ${error.message}`));
      },
    });
  }

  // Runs other code. With `fresh`, the controls go back to the chapter's starting values.
  function load(text, fresh) {
    if (python.isRunning(host) && code !== spec.code) python.stop(host, "");
    code = text;
    if (fresh) readSettings = buildControls(panel, (controls = spec.controls), {});
    run();
  }

  panel.oninput = run;
  host.append(panel, results, warnings, problem);
  return { panel, stop, readouts, set, run, load, settings: () => readSettings() };
}

// An explorer that the reader's own code has made.
export function mountExplorer(host, spec) {
  const { stop, readouts, run } = build(host, spec, {});
  host.append(box("desim-bar", stop, ...readouts));
  run();
}

export function mountChapterExplorer(host, spec, chapter) {
  const figure = host.closest(".cell_output").querySelector("img");
  const link = readAddress(spec.number, spec.controls);
  const linkNote = box("desim-problem", link.problems.join(" "));
  const explorer = build(host, spec, link.settings, (code) => {
    figure.hidden = true;
    return code === spec.code ? "" : "Showing your edited model.";
  });
  const pane = box("desim-editor");
  const source = element("details", {}, element("summary", {}, "Edit the model's code"), pane);
  let editor = null; // until it is opened, a saved edit stays out of the way
  let opening = null;
  const runEdited = () => explorer.load(editor?.code() ?? spec.code);

  function remember() {
    linkNote.textContent = "";
    writeAddress(spec.number, spec.controls, explorer.settings());
  }

  function reset() {
    if (editor && editor.code() !== spec.code) editor.replace(spec.code);
    explorer.load(spec.code, true);
    remember();
  }

  source.ontoggle = async () => {
    if (opening) return;
    const id = `${chapter.file.replace(/\.ipynb$/, "")} explorer ${spec.number}`;
    opening = mountEditor(pane, { id, starter: spec.code, label: "The model's Python code", run: runEdited });
    editor = await opening;
    source.append(editor.versions);
  };
  explorer.panel.onchange = remember;
  explorer.panel.after(linkNote, figure);
  host.id = `explorer-${spec.number}`;
  host.append(box("desim-bar", button("Run", runEdited), explorer.stop, button("Reset", reset), ...explorer.readouts), source);
  explorer.set("idle", "Move a control to run the model in your browser.");
  if (location.hash === `#${host.id}`) host.closest("details")?.setAttribute("open", "");
  whenNear(host, () => host.dataset.state === "idle" && explorer.run());
}
