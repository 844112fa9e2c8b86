// Draws the backdrop and scenes that desim.display.stage describes.
import { box, inert } from "./dom.js";

export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const moved = ([x, y]) => `translate(${x}px, ${y}px)`;

// Returns the stage's element, and `show(scene, milliseconds)`, which walks everyone to their place.
export function makeStage(backdrop, alt) {
  const host = box("desim-scene");
  const circles = new Map();
  let [view, last, furniture, cast] = [];

  function layOut() {
    const room = host.clientWidth;
    const wanted = room && room / backdrop.wide.width < (room < 600 ? 0.9 : 0.6) ? backdrop.tall : backdrop.wide;
    if (wanted === view) return;
    [view, furniture, cast] = [wanted, shape("g", {}), shape("g", {})];
    const { width, height } = view;
    const still = inert(`<svg>${view.svg}</svg>`).firstChild.childNodes;
    const picture = { class: "desim-stage", role: "img", "aria-label": alt, width, height, viewBox: `0 0 ${width} ${height}` };
    host.replaceChildren(shape("svg", picture, ...still, furniture, cast));
    circles.clear();
    if (last) show(last, 0);
  }

  function show(scene, milliseconds) {
    last = scene;
    const time = reducedMotion.matches ? 0 : milliseconds;
    const seat = ([x, y]) => shape("rect", { class: "seat", x: x - 12, y: y - 12, width: 24, height: 24, rx: 4 });
    const count = ([slot, text]) => shape("text", { x: view.slots[slot][0], y: view.slots[slot][1] }, text);
    furniture.replaceChildren(...scene.seats.map((slot) => seat(view.slots[slot])), ...scene.more.map(count));

    const present = new Set(scene.people.map(([number]) => number));
    for (const [number, circle] of circles) {
      if (present.has(number)) continue;
      circles.delete(number);
      if (time) Promise.allSettled(circle.getAnimations().map((one) => one.finished)).then(() => circle.remove());
      else circle.remove();
    }
    for (const [number, badge, doing, slot, earlier, way] of scene.people) {
      const isNew = !circles.has(number);
      if (isNew) circles.set(number, cast.appendChild(shape("g", {}, shape("circle", { r: 10 }), shape("text", {}, badge))));
      const circle = circles.get(number);
      circle.firstChild.setAttribute("class", doing);
      if (time && circle.slot === slot && way === null) continue;
      const { e, f } = new DOMMatrix(getComputedStyle(circle).transform); // it may be in mid-stride
      const path = [isNew ? view.slots[earlier ?? slot] : [e, f], ...(view.ways[way] ?? []), view.slots[slot]];
      for (const walk of circle.getAnimations()) walk.cancel();
      circle.slot = slot;
      circle.style.transform = moved(view.slots[slot]);
      if (time) circle.animate(steps(path), { duration: time, easing: "ease-out" });
    }
  }

  layOut();
  new ResizeObserver(() => requestAnimationFrame(layOut)).observe(host);
  return { host, show };
}

// Keyframes for an even pace along a path.
function steps(path) {
  let far = 0;
  const reached = path.map(([x, y], n) => (far += n && Math.hypot(x - path[n - 1][0], y - path[n - 1][1])));
  return path.map((point, n) => ({ transform: moved(point), offset: far ? reached[n] / far : n / (path.length - 1) }));
}
