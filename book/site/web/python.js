// One Python worker for the whole page. It runs one request at a time, and keeps only the newest
// waiting request of each editor or explorer.
let worker = null;
let ready = false;
let loading = null; // how far the worker has got, until it is ready
let running = null;
const waiting = new Map();

// A job has `request`, and the callbacks `progress(text, share)`, `output(one)`, `done(reply)` and
// `fail(why)`.
export function submit(owner, job) {
  waiting.set(owner, { owner, ...job });
  preload();
  advance();
}

// Ends whatever is running, even an endless loop, and drops what `owner` has waiting.
export function stop(owner, why) {
  const dropped = [waiting.get(owner), running];
  waiting.delete(owner);
  if (running) restart();
  for (const job of dropped) job?.fail(why);
}

export const isRunning = (owner) => running?.owner === owner;

export function preload() {
  if (worker) return;
  loading = ["Starting Python…", 0.1];
  try {
    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  } catch (error) {
    return cannot(error.message);
  }
  const mine = worker;
  worker.onerror = (event) => {
    event.preventDefault();
    if (mine === worker) cannot(event.message ?? "its script did not load");
  };
  worker.onmessage = ({ data }) => mine === worker && receive(data);
}

function receive(data) {
  const job = running;
  if (data.failure) return cannot(data.failure);
  if (data.output) return job?.output?.(JSON.parse(data.output));
  if (data.crash) {
    restart();
    return job?.fail(`Python crashed (${data.crash}). Look for a function that calls itself without end, or for a huge list.`);
  }
  if (data.progress) loading = [data.progress, data.share];
  else [ready, running] = [true, null];
  document.documentElement.dataset.python = ready ? "ready" : "loading";
  advance();
  if (data.reply) job?.done(JSON.parse(data.reply));
}

function advance() {
  if (ready && !running && waiting.size) {
    [running] = waiting.values();
    waiting.delete(running.owner);
    running.progress("Running…");
    worker.postMessage(JSON.stringify(running.request));
  }
  for (const job of waiting.values()) {
    if (!ready) job.progress(...loading);
    else if (job.owner !== running.owner) job.progress("Waiting for other code on this page. Stop ends it.");
  }
}

function end() {
  worker?.terminate();
  [worker, ready, running] = [null, false, null];
  delete document.documentElement.dataset.python;
}

function restart() {
  end();
  preload();
  advance();
}

// The next request tries again.
function cannot(detail) {
  const dropped = [running, ...waiting.values()];
  waiting.clear();
  end();
  for (const job of dropped) job?.fail(`Python could not run here (${detail}). Check your connection, and try again.`);
}
