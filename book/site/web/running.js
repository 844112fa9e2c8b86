// Runs an editor's code, and shows under it what the code prints, draws or raises.
import { loadChartLibrary, showItems } from "./charts.js";
import { box, button, element, inert, liveRegion } from "./dom.js";
import * as python from "./python.js";
import { mountScene } from "./scene.js";
import { mountStepper } from "./stepper.js";

// The Stop button, the loading bar and the status line of `host`, whose data-state follows them.
export function statusBar(host) {
  const status = liveRegion("desim-status");
  const bar = element("progress", { hidden: true, ariaLabel: "Loading Python" });
  const stop = button("Stop", () => host.dataset.state === "busy" && python.stop(host, "Stopped."));
  function set(state, text = "", share) {
    host.dataset.state = state;
    status.textContent = text;
    bar.hidden = share === undefined;
    bar.value = share ?? 0;
    stop.ariaDisabled = state !== "busy"; // unlike a disabled button, it keeps the keyboard's focus
  }
  set("idle");
  return { stop, readouts: [bar, status], set };
}

export const describeError = ({ error, calls, advice }) => [error, ...calls, advice].filter(Boolean).join("\n");

// `mountExplorer` shows an explorer that the code makes.
export function makeRunner(host, mountExplorer) {
  const { stop, readouts, set } = statusBar(host);
  const outputs = box("desim-outputs");
  const problem = liveRegion("desim-problem", "alert");
  let latest = 0; // the newest request's number; a reply to any other is stale

  function show(output, request) {
    if (output.kind === "status") return set("busy", output.text);
    if (output.kind === "text") {
      if (!outputs.lastChild?.matches("pre")) outputs.append(element("pre", { tabIndex: 0 }));
      return outputs.lastChild.append(output.text);
    }
    const place = outputs.appendChild(box(`desim-${output.kind}`));
    if (output.kind === "note") place.append(output.text);
    if (output.kind === "html") Object.assign(place, { tabIndex: 0 }).append(inert(output.html));
    if (output.kind === "stepper") mountStepper(place, output);
    if (output.kind === "scene") mountScene(place, output.data);
    if (output.kind === "explorer") mountExplorer(place, { ...request, controls: output.controls });
    if (output.kind === "items") {
      loadChartLibrary()
        .then(() => showItems(place, output.items))
        .catch((error) => place.append(`Cannot draw this: ${error.message}`));
    }
  }

  function clear() {
    for (const canvas of outputs.querySelectorAll("canvas")) Chart.getChart(canvas)?.destroy();
    outputs.replaceChildren();
    problem.textContent = "";
  }

  // Calls `done(reply)` if the code runs to its end or to an error.
  function run(request, done) {
    const mine = ++latest;
    const ifNewest = (action) => (...args) => mine === latest && action(...args);
    if (python.isRunning(host)) python.stop(host, "");
    clear();
    set("busy", "Running…");
    const slow = "Still running. If it should have ended by now, press Stop. Then look for a loop with no way out, or for a sim.run() that needs until=.";
    let patience = null; // it starts once this code has Python to itself
    const wonder = () => (patience ??= setTimeout(ifNewest(() => python.isRunning(host) && outputs.append(box("desim-note desim-slow", slow))), 10_000));
    python.submit(host, {
      request,
      progress: ifNewest((text, share) => (set("busy", text, share), python.isRunning(host) && wonder())),
      output: ifNewest((output) => show(output, request)),
      fail: ifNewest((why) => {
        problem.textContent = why;
        set("failed");
      }),
      done: ifNewest((reply) => {
        outputs.querySelector(".desim-slow")?.remove();
        problem.textContent = reply.error ? describeError(reply) : "";
        const quiet = outputs.children.length ? "Done." : "Done, with nothing to show. Use print to see a value.";
        done(reply);
        set(reply.error ? "failed" : "ready", reply.error || reply.verdicts.length ? "" : quiet);
      }),
    });
  }

  return { stop, readouts, outputs, problem, run, clear };
}

// A verdict, and under it the offer of a scene.
export function verdictNodes({ html, advice, more, imported }) {
  if (imported) return [box("desim-note", "An imported file holds this verdict. Press Check to confirm it."), element("pre", {}, inert(html).textContent)];
  const nodes = [inert(html), ...(advice ? [box("desim-note", advice)] : [])];
  if (!more) return nodes;
  const host = box("desim-scene");
  const ontoggle = () => host.children.length || mountScene(host, more[1]);
  return [...nodes, element("details", { ontoggle }, element("summary", {}, more[0]), host)];
}
