// A model inside an address. It follows the #, so it is never sent to the server.
import { BOOK } from "./dom.js";

const MARK = "#code=";

export function linkTo(code) {
  const bytes = Array.from(new TextEncoder().encode(code), (byte) => String.fromCharCode(byte)).join("");
  const text = btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`workbench.html${MARK}${text}.`, BOOK).href + text.length; // the length shows a link cut short
}

// The code in this page's address, or null. Throws if the link is damaged.
export function linkedCode() {
  if (!location.hash.startsWith(MARK)) return null;
  const [text, length] = location.hash.slice(MARK.length).split(".");
  if (text.length !== Number(length)) throw new Error("cut short");
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
  return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
}
