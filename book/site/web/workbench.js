// The workbench: one editor for a model of the reader's own.
import { box, button, element, liveRegion, offerFile } from "./dom.js";
import { mountEditor } from "./editor.js";
import { mountExplorer } from "./explorer.js";
import { linkedCode, linkTo } from "./links.js";
import { makeRunner, verdictNodes } from "./running.js";

export async function mountWorkbench(host) {
  const runner = makeRunner(host, mountExplorer);
  const [pane, said, verdict] = [box("desim-editor"), liveRegion("desim-status"), liveRegion("desim-verdict")];
  const address = element("input", { className: "desim-address", readOnly: true, hidden: true, ariaLabel: "A link to this model" });
  const changed = () => (address.hidden = true);
  const editor = await mountEditor(pane, { id: "workbench", starter: "", label: "Your Python code", run, changed });
  // The page's own text supplies the starting models: a heading, and the code below it.
  const starters = [...document.querySelectorAll("#starting-models > section")].map((section) => ({
    name: section.querySelector("h3").firstChild.textContent,
    code: section.querySelector("pre").textContent,
  }));

  function run() {
    said.textContent = "";
    verdict.replaceChildren();
    runner.run({ code: editor.code() }, (reply) => {
      editor.mark(reply.line);
      verdict.replaceChildren(...reply.verdicts.flatMap(verdictNodes));
    });
  }

  function open(code, words) {
    const keep = editor.code().trim() && ![code, ...starters.map((one) => one.code)].includes(editor.code());
    editor.replace(code, { keep });
    runner.clear();
    said.textContent = words + (keep ? " What you had is kept below, under “Earlier versions”." : "");
  }

  function openLink() {
    try {
      const code = linkedCode();
      if (code === null) return;
      open(code, "This code came from a link, and has not been run. Read it before you press Run.");
    } catch {
      said.textContent = "That link is damaged or cut short, so its model could not be opened. Ask for it again.";
    }
    history.replaceState(null, "", location.pathname); // or a reload would undo the reader's changes
  }

  async function share() {
    Object.assign(address, { value: linkTo(editor.code()), hidden: false }).select();
    try {
      await navigator.clipboard.writeText(address.value);
      said.textContent = "The link is copied. It holds the whole model.";
    } catch {
      said.textContent = "Copy this link. It holds the whole model.";
    }
  }

  const starts = [...starters, { name: "Empty", code: "" }].map(({ name, code }) => button(name, () => open(code, code && "Press Run.")));
  const actions = [
    Object.assign(button("Run", run), { className: "desim-main" }),
    runner.stop,
    button("Copy a link", share),
    button("Download", () => offerFile("model.py", editor.code(), "text/x-python")),
  ];
  host.replaceChildren(box("desim-bar", "Start from:", ...starts), said, pane, box("desim-bar", ...actions, ...runner.readouts));
  host.append(address, runner.problem, verdict, runner.outputs, editor.versions);
  addEventListener("hashchange", openLink);
  openLink();
}
