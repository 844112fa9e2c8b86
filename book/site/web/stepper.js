// The stepper on the page. Back and Next go by events; Play goes by the simulated clock.
import { box, button, element, inert, liveRegion } from "./dom.js";
import { inWords, makeStage } from "./scene.js";

export function mountStepper(host, { frames, scene, speeds, speed: usual }) {
  const last = frames.length - 1;
  const [stage, film] = [scene && makeStage(scene), scene?.films[0][0]];
  const words = box("desim-words");
  const details = box("desim-frame");
  const view = box("", ...(stage ? [Object.assign(stage.host, { className: "desim-stage" }), words] : []), details);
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
  let [at, clock, playing] = [0, 0, null];

  function setClock(time) {
    clock = time;
    readout.textContent = `time ${clock.toFixed(decimals)}`;
  }

  function show(index, walking) {
    const counts = stage?.show(film, index, film.times[index], Number(walking));
    position.value = at = index;
    position.ariaValueText = `${at} of ${last}`;
    words.textContent = stage ? inWords(scene, film, at, counts) : "";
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
      if (document.hidden) return;
      setClock(Math.min(clock + seconds * speed.value, frames[last].time));
      const reached = frames.findLastIndex((frame) => frame.time <= clock);
      if (reached > at) show(reached, reached - at < 12);
      if (at === last) pauseAt(last);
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
  const bar = box("desim-bar", back, next, play, pace, element("label", {}, "Event ", position), readout);
  host.querySelector(".desim-frame")?.remove();
  host.append(bar, quiz, view, feedback);
  view.ariaLive = "polite";
  setClock(frames[0].time);
  show(0, false);
}
