// Making elements, and messages. Text only ever goes in as text.

export const $ = (id) => document.getElementById(id);

/** An element with these properties, whose children are elements or plain text. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child != null));
  return element;
}

export const button = (properties, ...children) =>
  make("button", { type: "button", ...properties }, ...children);

export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const percent = (share) => `${Math.round(share * 100)}%`;

export const sentence = (text) =>
  text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");

/** Writes the line under the stage. */
export const say = (textContent, className = "hint") => Object.assign($("status"), { textContent, className });

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Shows a message for a while. A problem stays longer, and is not hidden by later messages. */
export function toast(text, { problem = false, action } = {}) {
  const note = make("div", { className: problem ? "toast problem" : "toast" }, make("p", {}, text));
  const close = () => note.remove();
  if (action) note.append(button({ onclick: () => (close(), action.run()) }, action.label));
  note.append(button({ className: "quiet", ariaLabel: "Dismiss", onclick: close }, "×"));
  const others = [...$("toasts").querySelectorAll(".problem")].slice(-3);
  const kept = others.filter((other) => other.firstChild.textContent !== text);
  $("toasts").replaceChildren(...kept, note);
  // Shown again, so that it lies over a dialog that has been opened since.
  $("toasts").togglePopover(false);
  $("toasts").togglePopover(true);
  setTimeout(close, problem ? 15000 : 4000);
}

export const complain = (error) => toast(error.message, { problem: true });

export function forgetProblems() {
  for (const note of $("toasts").querySelectorAll(".problem")) note.remove();
}
