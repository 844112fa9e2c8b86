// Python, off the page's own thread, so that a slow model never freezes the text.
//
// Starting Python takes seconds, so the first start leaves an image of its memory in the browser,
// with its large files. Every later page, and every restart after Stop, begins from those.
const here = (name) => new URL(name, import.meta.url).href;
const LARGE = ["pyodide/pyodide.asm.wasm", "pyodide/python_stdlib.zip"];
const RUNNER = "desim.workbook.site.runner";

async function bytes(name, options) {
  const reply = await fetch(here(name), options);
  if (!reply.ok) throw new Error(`${name}: ${reply.status}`);
  return new Uint8Array(await reply.arrayBuffer());
}

// Does one thing to the store of images. Without that store, Python only starts more slowly.
function images(mode, action) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, 15_000);
    const opening = indexedDB.open("desim-python");
    opening.onupgradeneeded = () => opening.result.createObjectStore("images");
    opening.onerror = reject;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("images", mode);
      const request = action(transaction.objectStore("images"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  }).catch(() => undefined);
}

async function start() {
  const [{ loadPyodide, version }, core, saved] = await Promise.all([
    import(here("pyodide/pyodide.mjs")),
    bytes("core.zip", { cache: "no-cache" }), // a new edition must not meet the old checks
    images("readonly", (store) => store.get(here("."))),
  ]);
  // Fetching these here also reports a failure, where Pyodide would wait for ever.
  let files = saved?.version === version && saved.files;
  if (!files) {
    postMessage({ progress: "Downloading Python (14 MB, once for the whole book)…", share: 0.2 });
    files = await Promise.all(LARGE.map((name) => bytes(name)));
  }
  const network = fetch.bind(self);
  self.fetch = async (address, options) => {
    const file = files[LARGE.map(here).indexOf(String(address))];
    return file ? new Response(file, { headers: { "Content-Type": "application/wasm" } }) : network(address, options);
  };
  const edition = `${version} ${core.length} ${core.reduce((hash, byte) => (Math.imul(hash, 31) + byte) | 0, 0)}`;
  const boot = async (options) => {
    const pyodide = await loadPyodide({ indexURL: here("pyodide/"), ...options });
    pyodide.unpackArchive(core, "zip"); // files are not part of an image
    return pyodide;
  };
  if (saved?.edition === edition) {
    try {
      const pyodide = await boot({ _loadSnapshot: saved.image });
      pyodide.runPython("import importlib, random; importlib.invalidate_caches(); random.seed()");
      return pyodide;
    } catch {
      // A damaged image is replaced below.
    }
  }
  postMessage({ progress: "Starting Python for the first time…", share: 0.5 });
  const pyodide = await boot({ _makeSnapshot: true });
  postMessage({ progress: "Loading desim…", share: 0.8 });
  pyodide.runPython(`import os; os.environ["DESIM_PROGRESS"] = "0"; import ${RUNNER}`);
  await images("readwrite", (store) => store.put({ version, files, edition, image: pyodide.makeMemorySnapshot() }, here(".")));
  return pyodide;
}

try {
  const { answer } = (await start()).pyimport(RUNNER);
  // A model has no business with the saved image or with the network.
  for (const name of ["indexedDB", "caches", "fetch", "XMLHttpRequest", "WebSocket", "EventSource", "Worker"]) {
    for (let scope = self; scope; scope = Object.getPrototypeOf(scope)) delete scope[name];
  }
  onmessage = ({ data }) => {
    try {
      postMessage({ reply: answer(data, (output) => postMessage({ output })) });
    } catch (error) {
      postMessage({ crash: String(error.message ?? error).slice(0, 200) });
    }
  };
  postMessage({ ready: true });
} catch (error) {
  postMessage({ failure: String(error.message ?? error) });
}
