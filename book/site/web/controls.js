// An explorer's controls, and their place in the page's address.
import { element } from "./dom.js";

// The first explorer's settings are ?name=value, and the second's are ?2.name=value.
const keyOf = (number, control) => (number > 1 ? `${number}.` : "") + control.name;

function valid(control, text) {
  if (control.kind === "choice") return control.options.includes(text) ? text : null;
  const value = text.trim() === "" ? NaN : Number(text);
  return value >= control.low && value <= control.high ? value : null;
}

// The settings that the address asks for, and a sentence about each one that cannot be used.
export function readAddress(number, controls) {
  const query = new URLSearchParams(location.search);
  const settings = {};
  const problems = [];
  for (const control of controls) {
    const text = query.get(keyOf(number, control));
    if (text === null) continue;
    const value = valid(control, text);
    if (value !== null) settings[control.name] = value;
    else {
      const allowed = control.options?.join(", ") ?? `${control.low} to ${control.high}`;
      problems.push(`The link's “${text.slice(0, 40)}” for ${control.label} was ignored: use ${allowed}.`);
    }
  }
  return { settings, problems };
}

export function writeAddress(number, controls, settings) {
  const address = new URL(location);
  for (const control of controls) {
    const value = settings[control.name] ?? control.value;
    if (value === control.value) address.searchParams.delete(keyOf(number, control));
    else address.searchParams.set(keyOf(number, control), value);
  }
  address.hash = `explorer-${number}`;
  history.replaceState(history.state, "", address);
}

// Fills `panel` with labeled inputs. Returns a function that reads their values.
export function buildControls(panel, controls, settings) {
  const inputs = controls.map((control) => {
    const { name, low: min, high: max, step } = control;
    const id = `${panel.id}-${name}`;
    const input =
      control.kind === "choice"
        ? element("select", { id, name }, ...control.options.map((o) => new Option(o, o)))
        : element("input", { id, name, type: "range", min, max, step });
    input.value = settings[name] ?? control.value;
    const readout = element("b", { ariaHidden: "true" });
    if (control.kind === "slider") (input.oninput = () => (readout.textContent = input.value))();
    const label = element("label", { htmlFor: id }, control.label);
    return [input, element("div", {}, label, readout, input)];
  });
  panel.replaceChildren(...inputs.map(([, box]) => box));
  const valueOf = (input) => (input.type === "range" ? input.valueAsNumber : input.value);
  return () => Object.fromEntries(inputs.map(([input]) => [input.name, valueOf(input)]));
}
