// The service worker. The build puts EDITION and FILES above this text.
//
// The network always comes first, so a new edition arrives as on any site. The copy is used only
// when the network fails.
const PREFIX = `desim ${registration.scope} `;
const COPY = PREFIX + EDITION;

async function copyAll() {
  const [copy, left] = [await caches.open(COPY), [...FILES]];
  const fetchSome = async () => {
    while (left.length) {
      const name = left.pop();
      if (!(await copy.match(name))) await copy.add(new Request(name, { cache: "no-cache" }));
    }
  };
  await Promise.all([fetchSome(), fetchSome(), fetchSome()]);
  await skipWaiting();
}

async function dropOldEditions() {
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== COPY) await caches.delete(name);
  await clients.claim();
}

async function answer(request) {
  try {
    return await fetch(request);
  } catch (error) {
    const address = request.url.replace(/\/(?=$|[?#])/, "/index.html");
    const copied = await caches.match(address, { cacheName: COPY, ignoreSearch: true, ignoreVary: true });
    if (!copied) throw error;
    // A host that redirects page.html to page leaves a copy that a browser will not show as it is.
    return copied.redirected ? new Response(copied.body, copied) : copied;
  }
}

addEventListener("install", (event) => event.waitUntil(copyAll()));
addEventListener("activate", (event) => event.waitUntil(dropOldEditions()));
addEventListener("fetch", (event) => event.request.method === "GET" && event.respondWith(answer(event.request)));
