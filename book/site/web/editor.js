// A code editor whose text is saved as it is typed, and follows the same editor in other tabs.
import { box, button, element } from "./dom.js";
import * as store from "./store.js";

let editors = 0;

// Fills `host`. `run` is called for Shift+Enter and Ctrl+Enter, and `changed` after any change.
export async function mountEditor(host, { id, starter, label, run, changed = () => {} }) {
  const cm = await import("./codemirror/codemirror.js");
  const stored = () => store.get(id);
  // An untouched starter gives way to the one in a new edition.
  const current = () => (store.statusOf(stored()) === "not started" ? starter : stored().code);
  let known = current(); // the saved code, as this tab last saw it
  let following = false;

  const markLine = cm.StateEffect.define();
  const faultyLine = cm.StateField.define({
    create: () => cm.Decoration.none,
    update(marks, { docChanged, effects, state }) {
      const line = effects.find((effect) => effect.is(markLine))?.value;
      if (line === undefined) return docChanged ? cm.Decoration.none : marks;
      if (!line || line > state.doc.lines) return cm.Decoration.none;
      return cm.Decoration.set(cm.Decoration.line({ class: "desim-faulty" }).range(state.doc.line(line).from));
    },
    provide: (field) => cm.EditorView.decorations.from(field),
  });
  const keys = element("div", { className: "desim-keys", id: `desim-keys-${++editors}` });
  keys.append("Shift+Enter runs. Tab indents; to leave the editor, press Escape and then Tab.");
  const runKeys = ["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run: () => (run(), true) }));
  const view = new cm.EditorView({
    doc: known,
    extensions: [
      cm.keymap.of([...runKeys, ...cm.defaultKeymap, ...cm.historyKeymap, cm.indentWithTab]),
      cm.EditorView.contentAttributes.of({ "aria-label": label, "aria-describedby": keys.id, tabindex: "0" }),
      cm.EditorView.updateListener.of((update) => update.docChanged && save()),
      // A phone's keyboard may curl quotation marks, which Python refuses.
      cm.EditorView.inputHandler.of((_, from, to, text) => {
        if (!/^[“”‘’]$/.test(text)) return false;
        view.dispatch({ changes: { from, to, insert: /[“”]/.test(text) ? '"' : "'" }, selection: { anchor: from + 1 } });
        return true;
      }),
      cm.pythonLanguage,
      cm.syntaxHighlighting(cm.classHighlighter),
      cm.indentUnit.of("    "),
      cm.indentOnInput(),
      cm.bracketMatching(),
      cm.lineNumbers(),
      cm.history(),
      faultyLine,
    ],
  });
  const code = () => view.state.doc.toString();
  const write = (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });

  function save() {
    if (!following) {
      const before = current();
      const unseen = before === known ? [] : [before]; // typed in another tab at this very moment
      const begun = store.statusOf(stored()) !== "not started" && code() !== starter;
      known = code();
      store.put(id, { code: known, starter: begun ? stored().starter : starter, earlier: [...unseen, ...(stored()?.earlier ?? [])] });
    }
    changed();
  }

  // Puts other code in the editor. What was there is kept as an earlier version.
  function replace(text, { keep = true } = {}) {
    const displaced = code();
    write(text);
    if (keep && displaced !== starter) store.put(id, { earlier: [displaced, ...stored().earlier] });
  }

  const versions = element("details", { className: "desim-versions" });
  let listed = null;
  function listVersions() {
    const earlier = stored()?.earlier ?? [];
    if (listed === (listed = JSON.stringify(earlier))) return;
    const forget = (text) =>
      confirm("Delete this earlier version for good?") && store.put(id, { earlier: stored().earlier.filter((one) => one !== text) });
    const entry = (text) => [
      element("pre", {}, text),
      box("desim-bar", button("Bring back", () => (replace(text), view.focus())), button("Delete", () => forget(text))),
    ];
    versions.hidden = !earlier.length;
    versions.replaceChildren(element("summary", {}, `Earlier versions (${earlier.length})`), ...earlier.flatMap(entry));
  }

  store.listen((which = id) => {
    if (which !== id) return;
    if (current() !== known) {
      [known, following] = [current(), true];
      write(known);
      following = false;
    }
    listVersions();
  });
  listVersions();
  host.replaceChildren(view.dom, keys);
  return { code, replace, versions, focus: () => view.focus(), mark: (line) => view.dispatch({ effects: markLine.of(line ?? 0) }) };
}
