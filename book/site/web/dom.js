// Makes an element. Children that are strings become text, never markup.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const box = (className, ...children) => element("div", { className }, ...children);

export const button = (label, onclick) => element("button", { type: "button", onclick }, label);

export const dataOf = (host) => JSON.parse(host.querySelector("script").textContent);

export function liveRegion(className, role = "status") {
  const region = box(className);
  region.setAttribute("role", role);
  return region;
}

// Calls `action` once, when `target` is about to come into view.
export function whenNear(target, action) {
  const observer = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      action();
    },
    { rootMargin: "400px" },
  );
  observer.observe(target);
}

export function offerFile(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The book's own folder, wherever it is published.
export const BOOK = new URL("../../", import.meta.url);

const TAGS = new Set(
  "b br code div em i li ol p pre s span strong table tbody td th thead tr ul circle g path rect svg text".split(" "),
);
const ATTRIBUTES = new Set("class colspan rowspan style d fill height r rx width x y".split(" "));

// Nodes from HTML that a reader's Python made. That code may have come from someone else, so all
// that could run a script, load a file or lead away is dropped.
export function inert(html) {
  const { content } = element("template", { innerHTML: html });
  for (const node of content.querySelectorAll("*")) {
    if (!TAGS.has(node.localName)) node.replaceWith(...(node.matches("script, style") ? [] : node.childNodes));
    for (const { name, value } of [...node.attributes]) {
      if (!ATTRIBUTES.has(name) || /url|image|\\/i.test(value)) node.removeAttribute(name);
    }
  }
  return content;
}
