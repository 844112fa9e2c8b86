// Plays the data that showing.py makes, in a notebook and on the page. Words are always set as text.
export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function html(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const drawn = ([kind, content, x, y]) =>
  x === undefined ? shape("path", { class: kind, d: content }) : shape("text", { class: kind, x, y }, content);

// Where each actor is at a step, as { number, zone, since, until }, in the order in which they came.
function castAt(film, step) {
  const here = [];
  film.actors.forEach((actor, number) => {
    let at = 2;
    while (actor[at] <= step) at += 2;
    if (at > 2) here.push({ number, since: actor[at - 2], zone: actor[at - 1], until: actor[at] ?? film.times.length - 1 });
  });
  return here.sort((a, b) => a.since - b.since || a.number - b.number);
}

// The picture alone. `show` sets where everyone should be, and they walk there by themselves.
export function makeStage(data) {
  const host = html("div");
  const figures = new Map();
  let [view, picture, furniture, crowd, notes, last, walking, then] = [];
  let pace = 1;

  function layOut() {
    const { wide, tall } = data.views;
    const wanted = host.clientWidth && host.clientWidth < Math.min(0.72 * wide.width, 560) ? tall : wide;
    if (wanted === view) return;
    [view, furniture, crowd, notes] = [wanted, shape("g"), shape("g"), shape("g")];
    const { width, height } = view;
    const attributes = { class: "desim-picture", role: "img", "aria-label": data.alt, width, height, viewBox: `0 0 ${width} ${height}` };
    picture = shape("svg", attributes, ...view.shapes.map(drawn), furniture, crowd, notes);
    host.replaceChildren(picture);
    figures.clear();
    if (last) show(...last, 0);
  }

  // A `speed` of 0 puts everyone in place at once. Returns how many are in each zone.
  function show(film, step, clock, speed) {
    if (film !== last?.[0]) figures.forEach((figure, number) => (figure.node.remove(), figures.delete(number)));
    last = [film, step, clock];
    pace = reducedMotion.matches ? 0 : speed;
    const [cast, counts, chairs, wanted] = [castAt(film, step), new Map(), new Map(), new Set()];
    for (const { zone } of cast) {
      const [role, place] = data.zones[zone];
      if (role === "chairs") chairs.set(place, (chairs.get(place) ?? 0) + 1);
    }
    for (const { number, zone, since, until } of cast) {
      const [[role, place], spot, n] = [data.zones[zone], view.spots[zone], counts.get(zone) ?? 0];
      counts.set(zone, n + 1);
      let goal;
      if (role === "road") {
        const share = Math.min((clock - film.times[since]) / (film.times[until] - film.times[since] || 1), 1);
        goal = { x: spot[0] + share * (spot[2] - spot[0]), y: spot[1] + share * (spot[3] - spot[1]), scale: 0.9, tone: role, way: spot[2] < spot[0] ? -1 : 1 };
      } else if (!spot.length) {
        if (figures.has(number)) dismiss(figures.get(number), role);
      } else if (n < spot[5]) {
        const row = Math.floor(n / spot[4]);
        const column = row % 2 ? spot[4] - 1 - (n % spot[4]) : n % spot[4];
        const tone = role === "line" && n >= chairs.get(place) ? "standing" : role;
        goal = { x: spot[0] + column * spot[2], y: spot[1] + row * spot[3], scale: spot[6], tone, way: row % 2 && role === "line" ? -1 : 1 };
      }
      if (!goal) continue;
      wanted.add(number);
      const figure = figures.get(number) ?? bring(film.actors[number], number, goal, spot);
      Object.assign(figure, { goal, leaving: false });
    }
    figures.forEach((figure, number) => wanted.has(number) || dismiss(figure, "hidden"));
    const signs = film.amounts.flatMap(([zone, full, values]) => {
      const [x, y, width, height] = view.spots[zone];
      const filled = height * Math.min(Math.max(values[step] / full, 0), 1);
      return [["tank", `M${x} ${y}h${width}v${height}h${-width}z`], ["amount", `M${x} ${y + height}h${width}v${-filled}h${-width}z`], ["value", `${values[step]}`, x + width / 2, y + height / 2 + 5]];
    });
    counts.forEach((count, zone) => {
      const spot = view.spots[zone];
      if (/line|area/.test(data.zones[zone][0]) && count > spot[5]) signs.push(["value", `+${count - spot[5]}`, spot[0], spot[1] - 42 * spot[6]]);
    });
    if (notes.said !== (notes.said = JSON.stringify(signs))) notes.replaceChildren(...signs.map(drawn));
    if (!pace) walk(Infinity);
    else if (!walking) [walking, then] = [requestAnimationFrame(stride), performance.now()];
    return counts;
  }

  function bring([look, label], number, goal, spot) {
    const body = shape("g", {}, ...data.figures[look].map(drawn));
    const node = shape("g", {}, body, ...(label ? [drawn([`badge ${look}`, label, 0, 9])] : []));
    const isFixed = goal.tone === "chairs" || goal.tone === "staff";
    (isFixed ? furniture : crowd).append(node);
    const figure = { node, body, number, x: goal.x - (isFixed || spot.length < 5 ? 0 : 70), y: goal.y, opacity: 0, bobs: /person|caller/.test(look) };
    figures.set(number, figure);
    return figure;
  }

  // Those who are done go on to the right, and those who give up turn back.
  function dismiss(figure, why) {
    if (figure.leaving) return;
    const [dx, dy, way] = { left: [55, 16, 1], "gave up": [-45, 30, -1] }[why] ?? [0, 0, figure.goal.way];
    const tone = why === "hidden" || figure.goal.tone === "staff" ? figure.goal.tone : why;
    Object.assign(figure, { leaving: true, goal: { ...figure.goal, x: figure.x + dx, y: figure.y + dy, tone, way } });
  }

  // Returns whether anyone is still on the way.
  function walk(seconds) {
    let moving = false;
    for (const figure of figures.values()) {
      const { goal, node } = figure;
      const far = Math.hypot(goal.x - figure.x, goal.y - figure.y);
      const share = far ? Math.min(1, (seconds * (70 + 5 * far) * (figure.leaving ? 0.45 : 1)) / far) : 1;
      figure.x += share * (goal.x - figure.x);
      figure.y += share * (goal.y - figure.y);
      figure.opacity = Math.min(Math.max(figure.opacity + seconds * (figure.leaving ? -1.3 : 4), 0), 1);
      if (figure.leaving && !figure.opacity) {
        node.remove();
        figures.delete(figure.number);
        continue;
      }
      moving ||= share < 1 || figure.leaving || figure.opacity < 1;
      const bob = share < 1 && figure.bobs ? -Math.abs(Math.sin(figure.x / 6)) * 2 : 0;
      const looks = [`translate(${figure.x.toFixed(1)} ${(figure.y + bob).toFixed(1)}) scale(${goal.scale})`, `${goal.tone} v${figure.number % 5}`, figure.opacity.toFixed(2), `scale(${goal.way} 1)`];
      ["transform", "class", "opacity", "transform"].forEach((name, n) => looks[n] !== figure.looks?.[n] && (n < 3 ? node : figure.body).setAttribute(name, looks[n]));
      figure.looks = looks;
    }
    return moving;
  }

  function stride(now) {
    const seconds = Math.min(Math.max(now - then, 1) / 1000, 0.1);
    then = now;
    walking = walk(pace ? seconds * pace : Infinity) && requestAnimationFrame(stride);
  }

  layOut();
  new ResizeObserver(() => requestAnimationFrame(layOut)).observe(host);
  return { host, show };
}

const DOING = { line: "waiting at", area: "at", seat: "being served at", blocked: "blocked at", road: "on the way from" };

// The text alternative of one step.
export function inWords(data, film, step, counts) {
  const totals = new Map();
  counts.forEach((count, zone) => {
    const [role, place] = data.zones[zone];
    if (DOING[role]) totals.set(`${DOING[role]} ${place}`, (totals.get(`${DOING[role]} ${place}`) ?? 0) + count);
  });
  const parts = [...totals].map(([words, count]) => `${count} ${words}`);
  parts.push(...film.amounts.map(([zone, , values]) => `${data.zones[zone][1]} holds ${values[step]}`));
  return `${parts.join("; ") || "Nobody is here"}.`;
}

// The stage with its options, key number, chart and controls.
export function mountScene(host, data) {
  const { before, after, chart, unit } = data.words;
  const [stage, days, seen] = [makeStage(data), data.films[0].length, new Set()];
  const button = (label, onclick, className = "") => html("button", { type: "button", onclick, className }, label);
  const row = (...children) => html("div", { className: "scene-row" }, ...children);
  const [value, readout, results] = [html("b"), html("span", { className: "scene-clock" }), html("div", { className: "scene-results", tabIndex: 0 })];
  const byEvent = data.films[0][0].events.length > 0;
  const words = html("div", { className: `scene-words${byEvent ? "" : " unseen"}`, ariaLive: "polite" });
  const curve = shape("path");
  const plot = shape("svg", { class: "scene-chart", viewBox: "0 0 1000 100", preserveAspectRatio: "none", "aria-hidden": "true" }, curve);
  const scrub = html("input", { type: "range", min: 0, max: 1000, value: 0, ariaLabel: "Time" });
  const play = button("Play", () => setPlaying(!playing), "scene-play");
  const faster = button("1×", () => (faster.textContent = `${(speed = speed >= 9 ? 1 : 3 * speed)}×`));
  faster.title = "Speed";
  const choices = data.options.map((label, n) => button(label, () => choose(n, day)));
  const dayButtons = data.films[0].map((_, n) => button(`Day ${n + 1}`, () => choose(option, n)));
  const films = data.films.flat();
  const legend = html("span");
  let [low, top] = [0, 1]; // of the chart, and the same for every option on one day
  let [option, day, step, clock, speed, playing, visible] = [0, 0, 0, 0, 1, false, false];
  let film = data.films[0][0];
  const span = () => film.times.at(-1) - film.times[0] || 1;
  const stepAt = (time) => Math.max(film.times.findLastIndex((t) => t <= time), 0);

  function go(time, to, walking) {
    const isNew = to !== step || !walking;
    [clock, step] = [time, to];
    const counts = stage.show(film, step, clock, walking ? Math.sqrt(speed) : 0);
    const x = (t) => ((1000 * (t - film.times[0])) / span()).toFixed(1);
    const y = (v) => (100 - (97 * (v - low)) / (top - low)).toFixed(1);
    if (isNew) curve.past = film.chart.slice(0, step + 1).map((v, n) => `H${x(film.times[n])}V${y(v)}`).join("");
    curve.setAttribute("d", `M0 ${y(0)}${curve.past}H${x(clock)}V${y(0)}`);
    scrub.value = x(clock);
    scrub.ariaValueText = readout.textContent = `${unit ? "" : "time "}${clock.toFixed(Math.min(Math.max(2 - Math.floor(Math.log10(span())), 0), 9))} ${unit}`;
    if (isNew) value.textContent = film.number[step];
    if (!playing) words.textContent = `${film.events[step] ? `${film.events[step]}: ` : ""}${inWords(data, film, step, counts)}`;
    if (step === film.times.length - 1 && !seen.has(film)) (seen.add(film), tabulate());
  }

  function setPlaying(wanted) {
    cancelAnimationFrame(playing);
    if (wanted && step === film.times.length - 1) go(film.times[0], 0, false);
    let then = performance.now();
    const tick = (now) => {
      const seconds = Math.min(Math.max(now - then, 0) / 1000, 0.1);
      then = now;
      if (!host.isConnected) return setPlaying(false);
      playing = requestAnimationFrame(tick);
      if (!visible) return;
      const length = Math.min(Math.max(film.times.length / 4, 8), 50); // seconds, at 1×
      const time = Math.min(clock + (seconds * speed * span()) / length, film.times.at(-1));
      go(time, stepAt(time), true);
      if (step === film.times.length - 1) setPlaying(false);
    };
    playing = wanted && requestAnimationFrame(tick);
    play.textContent = wanted ? "Pause" : "Play";
    if (!wanted) go(clock, step, true);
  }

  function stepBy(change) {
    setPlaying(false);
    const to = Math.min(Math.max(step + change, 0), film.times.length - 1);
    go(film.times[to], to, true);
  }

  // Another option opens at the same time of the same day, so that the two can be compared.
  function choose(newOption, newDay, share = 0.12) {
    const isOver = step === film.times.length - 1 || newDay !== day || !seen.size && !step;
    [option, day, film] = [newOption, newDay, data.films[newOption][newDay]];
    const time = isOver ? film.times[0] + share * span() * !byEvent : Math.min(clock, film.times.at(-1));
    const values = data.films.flatMap((all) => all[day].chart);
    [low, top] = [values.reduce((a, b) => Math.min(a, b), 0), values.reduce((a, b) => Math.max(a, b), 1)];
    legend.textContent = `${chart} (up to ${top})`;
    choices.forEach((one, n) => (one.ariaPressed = n === option));
    dayButtons.forEach((one, n) => (one.ariaPressed = n === day));
    go(time, byEvent ? 0 : stepAt(time), false);
    tabulate();
    setPlaying(!reducedMotion.matches && !byEvent);
  }

  function tabulate() {
    if (films.length < 2) return;
    const [longRun, isFull] = [data["long run"] ?? [], films.every((one) => seen.has(one))];
    const heads = [`${before}${after.trim() && `, ${after.trim()}`}`, ...data.films[0].map((_, n) => (days > 1 ? `Day\u00a0${n + 1}` : "Result")), ...(longRun.length ? ["Long run"] : [])];
    const line = (label, n) =>
      html("tr", {}, html("th", { scope: "row" }, label), ...data.films[n].map((one) => html("td", { className: one === film ? "now" : "" }, seen.has(one) ? one.number.at(-1) : "?")), ...(longRun.length ? [html("td", {}, isFull ? longRun[n] : "?")] : []));
    results.replaceChildren(html("table", {}, html("tr", {}, ...heads.map((text) => html("th", { scope: "col" }, text))), ...data.options.map(line)), html("small", { hidden: isFull }, "A result appears when its day has played to the end."));
  }

  scrub.oninput = () => {
    const time = scrub.value === scrub.max ? film.times.at(-1) : film.times[0] + (span() * scrub.value) / 1000;
    setPlaying(false);
    go(time, stepAt(time), false);
  };
  const showAll = button("Show all results", () => (films.forEach((one) => seen.add(one)), tabulate()));
  const score = html("div", { className: "scene-score" }, html("div", {}, html("small", {}, before), value, after), html("div", {}, html("small", { className: "scene-legend" }, legend, readout), plot));
  host.dataset.scene = "live";
  host.replaceChildren(...(data.note ? [html("p", {}, data.note)] : []), ...(choices.length > 1 ? [row(...choices)] : []), stage.host, words, score);
  host.append(row(play, ...(byEvent ? [button("Back", () => stepBy(-1))] : []), button("Step", () => stepBy(1)), faster, scrub));
  if (films.length > 1) host.append(row(...(days > 1 ? dayButtons : []), showAll), results);
  new IntersectionObserver((entries) => (visible = entries.at(-1).isIntersecting)).observe(stage.host);
  choose(0, 0);
}

export function mountScenes() {
  for (const host of document.querySelectorAll('[data-scene=""]')) {
    const text = host.querySelector('script[type="application/json"]')?.textContent;
    if (text) mountScene(host, JSON.parse(text));
  }
}
