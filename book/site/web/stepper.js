// The stepper on the page. Back and Next go by events; Play goes by the simulated clock.
import { box, button, element, inert, liveRegion } from "./dom.js";
import { linkTo } from "./links.js";
import { makeStage, reducedMotion } from "./stage.js";

const WALK = 600; // milliseconds for a customer to reach their place, at the usual speed

// One with a `model` is a display: only the stage shows, and it plays by itself, again and again.
export function mountStepper(host, { frames, backdrop, speeds, speed: usual, alt, model }) {
  const last = frames.length - 1;
  const stage = backdrop && makeStage(backdrop, alt);
  const words = box("desim-words");
  const details = box("desim-frame");
  const view = box("", ...(stage ? [stage.host, words] : []), ...(model ? [] : [details]));
  const quiz = box("desim-bar desim-quiz");
  const feedback = liveRegion("desim-status");
  const position = element("input", { type: "range", min: 0, max: last, value: 0 });
  const speed = element("select", { title: "Simulated time for each second of play" });
  speed.append(...speeds.map((value) => new Option(`${value} per second`, value, false, value === usual)));
  const readout = element("span", { className: "desim-clock" });
  const back = button("Back", () => pauseAt(at - 1));
  const next = button("Next", () => pauseAt(at + 1));
  const play = button("Play", () => (playing ? pauseAt(at) : start()));
  const decimals = Math.min(Math.max(1 - Math.floor(Math.log10(usual)), 0), 12);
  let [at, clock, playing, visible] = [0, 0, null, true];

  function setClock(time) {
    clock = time;
    readout.textContent = `time ${clock.toFixed(decimals)}`;
  }

  function show(index, walking) {
    // Each scene starts from the one before, so none may be skipped while people walk.
    const walk = walking ? WALK * Math.min(1, playing ? usual / speed.value : 1) : 0;
    for (let n = walking ? at + 1 : index; n <= index; n++) stage?.show(frames[n].scene, walk);
    position.value = at = index;
    position.ariaValueText = `${at} of ${last}`;
    words.textContent = frames[at].scene?.words ?? "";
    details.style.minHeight = playing ? `${details.offsetHeight}px` : ""; // or the text below would jump about
    details.replaceChildren(inert(frames[at].html));
    [back.ariaDisabled, next.ariaDisabled] = [at === 0, at === last];
    feedback.textContent = "";
    ask(playing ? [] : frames[at].questions);
  }

  function ask([question, ...rest]) {
    if (!question) return quiz.replaceChildren();
    const answer = (option) => {
      if (option !== question.answer) {
        feedback.textContent = `Not that. ${question.hint}`;
        return;
      }
      if (rest.length) ask(rest);
      else pauseAt(at + 1);
      feedback.textContent = "Right.";
      (quiz.querySelector("button") ?? back).focus();
    };
    quiz.replaceChildren(question.ask, ...question.options.map((o) => button(o, () => answer(o))));
  }

  function start() {
    if (at === last) pauseAt(0);
    play.textContent = "Pause";
    view.ariaLive = "off"; // too quick to be read aloud
    quiz.replaceChildren();
    let before = performance.now();
    playing = setInterval(() => {
      const seconds = Math.min((performance.now() - before) / 1000, 0.5);
      before = performance.now();
      if (!host.isConnected) return clearInterval(playing);
      if (document.hidden || (model && !visible)) return;
      setClock(Math.min(clock + seconds * speed.value, frames[last].time));
      const reached = frames.findLastIndex((frame) => frame.time <= clock);
      if (reached > at) show(reached, reached - at < 12);
      if (at < last) return;
      if (model) start();
      else pauseAt(last);
    }, 50);
  }

  function pauseAt(wanted) {
    const index = Math.min(Math.max(wanted, 0), last);
    clearInterval(playing);
    playing = null;
    play.textContent = "Play";
    view.ariaLive = "polite";
    if (index !== at || index === last) setClock(frames[index].time);
    show(index, index === at || index === at + 1);
  }

  position.oninput = () => pauseAt(position.valueAsNumber);
  const pace = element("label", {}, "Speed ", speed);
  const bar = model
    ? box("desim-bar", play, pace, readout, element("a", { href: linkTo(model) }, "Change this model"))
    : box("desim-bar", back, next, play, pace, element("label", {}, "Event ", position), readout);
  host.querySelector(".desim-frame")?.remove();
  host.append(bar, quiz, view, feedback);
  view.ariaLive = "polite";
  setClock(frames[0].time);
  show(0, false);
  if (!model) return;
  new IntersectionObserver((entries) => (visible = entries.at(-1).isIntersecting)).observe(host);
  pauseAt(Math.floor(last / 8)); // open on a model that has some customers in it
  if (!reducedMotion.matches) start();
}
