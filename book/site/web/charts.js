// Draws the items from desim.charts: numbers, notes and tables as HTML, and charts with Chart.js.
import { COLORS } from "./colors.js"; // written by the build, from the notebooks' palette
import { element } from "./dom.js";

const DASHES = [[6, 4], [2, 3], [8, 3, 2, 3]];
let library = null;
let ink; // the color of text and reference lines

export function loadChartLibrary() {
  library ??= new Promise((onload, reject) => {
    const src = new URL("chart.js/chart.umd.min.js", import.meta.url).href;
    const onerror = () => {
      library = null; // try again next time
      reject(new Error("the chart library did not load."));
    };
    document.head.append(element("script", { src, onload, onerror }));
  });
  library.catch(() => {}); // whoever waits for it reports it
  return library;
}

export function showItems(host, items) {
  if (!host.children.length) {
    host.append(element("div", { ariaLive: "polite" }), element("div", { className: "desim-charts" }));
  }
  const [words, grid] = host.children;
  const of = (kind) => items.filter((item) => item.kind === kind);
  words.replaceChildren(
    element("div", { className: "desim-numbers" }, ...of("number").map(number)),
    ...of("note").map((item) => element("p", { className: "desim-note" }, item.text)),
    ...of("table").map(table),
  );
  const charts = items.filter((item) => item.kind in DATASETS);
  for (const box of [...grid.children].slice(charts.length)) {
    Chart.getChart(box.firstChild)?.destroy();
    box.remove();
  }
  while (grid.children.length < charts.length) grid.append(element("div", {}, element("canvas")));
  charts.forEach((item, index) => draw(grid.children[index].firstChild, item));
}

const number = ({ label, text, theory }) =>
  element("div", {}, element("span", {}, label), element("b", {}, text), element("span", {}, theory));

function table({ columns, rows }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  const whole = element("table", {}, element("thead", {}, row("th", columns)), body);
  return element("div", { className: "desim-table", tabIndex: 0 }, whole);
}

const points = (xs, ys) => xs.map((x, index) => ({ x: x ?? NaN, y: ys[index] ?? NaN }));
const line = (color, data) => ({ data, borderColor: color, backgroundColor: color, borderWidth: 1.5, pointRadius: 0 });
const shaded = (color) => ({ fill: "origin", backgroundColor: `${color}44` });

// Each kind of chart: one series in, its Chart.js datasets out.
const DATASETS = {
  steps: (series, color, item) => [
    { ...line(color, points(series.x, series.y)), stepped: true, ...(item.series.length === 1 && shaded(color)) },
  ],
  lines: (series, color) => {
    const edge = (ys) => ({ ...line(color, points(series.x, ys)), borderWidth: 0 });
    const band = series.low ? [edge(series.low), { ...edge(series.high), ...shaded(color), fill: "-1" }] : [];
    const pointRadius = series.x.length <= 25 && series.x.length !== 2 && !series.y.includes(null) ? 2.5 : 0;
    const borderWidth = series.y.includes(null) ? 1 : 2; // many paths in one series
    return [{ ...line(color, points(series.x, series.y)), pointRadius, borderWidth }, ...band];
  },
  histogram: (series, color, item) => [
    { ...line(color, points(item.edges, [...series.y, 0])), stepped: true, fill: "origin", backgroundColor: `${color}88` },
  ],
  bars: (series, color) => [{ data: series.y, backgroundColor: color }],
  gantt: (series, color) => [
    {
      data: series.spans.map(([y, start, end]) => ({ x: [start, end], y })),
      backgroundColor: color,
      borderColor: "#ffffff99",
      borderWidth: { left: 1 },
      borderSkipped: false,
      grouped: false,
    },
  ],
};

function draw(canvas, item) {
  const { kind, series } = item;
  const named = series.length > 1 && series.length <= COLORS.length;
  const datasets = series.flatMap((one, index) => {
    const [main, ...rest] = DATASETS[kind](one, COLORS[index % COLORS.length], item);
    return [{ ...main, label: named ? one.name : "", pointStyle: "rect" }, ...rest];
  });
  Object.entries(item.marks).forEach(([label, mark], index) => {
    const look = { borderColor: ink, backgroundColor: "transparent", borderWidth: 1.5, borderDash: DASHES[index % 3] };
    datasets.push({ type: "line", data: [], label, mark, pointStyle: "line", ...look });
  });

  const axis = (text, values) => ({
    type: "linear",
    title: { display: Boolean(text), text, color: ink },
    ticks: { color: ink, maxTicksLimit: 8, includeBounds: false, precision: values.every(isWhole) ? 0 : undefined },
    grid: { color: "#88888833" },
  });
  const marks = Object.values(item.marks);
  const spans = (one) => one.spans?.flatMap((span) => span.slice(1));
  const xs = item.edges?.concat(marks) ?? series.flatMap((one) => one.x ?? spans(one) ?? []).filter((x) => x !== null);
  const scales = { x: axis(item.x, xs), y: axis(item.y, series.flatMap((one) => one.y ?? [])) };
  const rows = { type: "category", ticks: { color: ink }, grid: { display: false } };
  if (kind === "bars") Object.assign(scales.x, rows, { labels: item.labels });
  else if (kind === "gantt") Object.assign(scales.y, rows, { labels: item.rows });
  if (xs.length) {
    const [min, max] = [Math.min, Math.max].map((pick) => xs.reduce((a, b) => pick(a, b)));
    if (min < max) Object.assign(scales.x, { min, max });
  }
  const marked = kind === "histogram" ? "x" : "y";
  if (marks.length) Object.assign(scales[marked], { suggestedMin: Math.min(...marks), suggestedMax: Math.max(...marks) });
  if (kind !== "lines" && kind !== "gantt") scales.y.beginAtZero = true;

  const options = {
    animation: false,
    maintainAspectRatio: false,
    locale: "en-US",
    events: [],
    indexAxis: kind === "gantt" ? "y" : "x",
    scales,
    plugins: {
      title: { display: Boolean(item.title), text: item.title, color: ink, align: "start", padding: 4 },
      legend: { align: "start", labels: LEGEND() },
      marks: { axis: marked },
    },
  };
  canvas.redraw = () => draw(canvas, item);
  canvas.setAttribute("role", "img");
  canvas.ariaLabel = `${item.title || "Chart"}: ${item.y} against ${item.x}. ${summary(item)}`;
  Chart.getChart(canvas)?.destroy();
  const type = kind === "bars" || kind === "gantt" ? "bar" : "line";
  new Chart(canvas, { type, data: { datasets }, options, plugins: [MARKS] });
}

// What a screen reader gets in place of the picture.
function summary({ series, labels }) {
  const short = (value) => Number(value.toPrecision(3));
  const range = ({ name, y }) => {
    const values = y.filter((value) => value !== null);
    if (labels?.length <= 12) return `${name} ${labels.map((label, n) => `${label}: ${y[n] === null ? "none" : short(y[n])}`).join(", ")}.`;
    if (!values.length) return "";
    const [low, high] = [Math.min, Math.max].map((pick) => short(values.reduce((a, b) => pick(a, b))));
    return `${name} from ${low} to ${high}.`;
  };
  return series.filter((one) => one.y).slice(0, 6).map(range).join(" ");
}

const LEGEND = () => ({ color: ink, usePointStyle: true, pointStyleWidth: 18, boxHeight: 7, filter: (entry) => entry.text });

const isWhole = (value) => value === null || Number.isInteger(value);

// Rules the labeled reference lines right across the plot.
const MARKS = {
  id: "marks",
  afterDatasetsDraw({ ctx, chartArea: area, scales, data }, _, { axis }) {
    for (const { mark, borderDash } of data.datasets.filter((one) => "mark" in one)) {
      const at = scales[axis].getPixelForValue(mark);
      ctx.save();
      Object.assign(ctx, { strokeStyle: ink, lineWidth: 1.5 }).setLineDash(borderDash);
      ctx.beginPath();
      ctx.moveTo(...(axis === "x" ? [at, area.top] : [area.left, at]));
      ctx.lineTo(...(axis === "x" ? [at, area.bottom] : [area.right, at]));
      ctx.stroke();
      ctx.restore();
    }
  },
};

// A canvas does not follow the page's colors by itself, so redraw when they change.
function recolor(onPaper) {
  const dark = !onPaper && document.documentElement.dataset.theme === "dark";
  ink = dark ? "#d5dae0" : "#333333";
  for (const canvas of document.querySelectorAll(".desim-charts canvas")) canvas.redraw?.();
}
new MutationObserver(() => recolor(false)).observe(document.documentElement, { attributeFilter: ["data-theme"] });
addEventListener("beforeprint", () => recolor(true));
addEventListener("afterprint", () => recolor(false));
recolor(false);
