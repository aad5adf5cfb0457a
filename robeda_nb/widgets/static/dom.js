// Small helpers for the page.

import { followTheme } from "./theme.js";

export const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export function make(tag, className = "", text = "") {
  const element = document.createElement(tag);
  if (className) element.className = className;
  if (text) element.textContent = text;
  return element;
}

export function makeButton(className, text, action, hint = "") {
  const button = make("button", className, text);
  button.type = "button";
  if (hint) button.title = hint;
  button.addEventListener("click", action);
  return button;
}

// A custom element whose `Part` starts whenever it joins the page, which a long notebook's cells do
// as it scrolls, and stops when it leaves.
export function defineElement(tag, Part) {
  if (customElements.get(tag)) return;
  followTheme();
  class Element extends HTMLElement {
    connectedCallback() {
      this.inside ??= new Part(this);
      this.inside.start();
    }

    disconnectedCallback() {
      this.inside.stop();
    }
  }
  customElements.define(tag, Element);
}

export function download(name, content) {
  const link = Object.assign(make("a"), { href: URL.createObjectURL(new Blob([content])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function press(button, isPressed) {
  button.setAttribute("aria-pressed", String(isPressed));
}

// `html` always comes from Python, which has escaped every label.
export function parsed(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

// Change `old` to match `fresh` in place, so that nothing flickers and points can slide.
// An element is replaced whole if its identity differs: its points are then other points.
export function morph(old, fresh) {
  const wanted = [...fresh.childNodes];
  wanted.forEach((node, i) => {
    const present = old.childNodes[i];
    if (!present) {
      old.append(node);
    } else if (kindOf(present) !== kindOf(node)) {
      present.replaceWith(node);
    } else if (node.nodeType === Node.TEXT_NODE) {
      if (present.data !== node.data) present.data = node.data;
    } else {
      copyAttributes(present, node);
      const fillsItself = node.dataset.space || node.classList.contains("rb-slot");
      if (!fillsItself) morph(present, node);
    }
  });
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
}

function kindOf(node) {
  const { identity, space, panel, tiles } = node.dataset ?? {};
  return [node.nodeName, identity, panel, tiles, Boolean(space)].join("|");
}

function copyAttributes(present, node) {
  for (const name of present.getAttributeNames()) {
    const holdsFocus = name === "tabindex" && present === document.activeElement;
    if (!node.hasAttribute(name) && !holdsFocus) present.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (present.getAttribute(name) !== value) present.setAttribute(name, value);
  }
}
