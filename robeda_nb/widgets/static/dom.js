// Small helpers for the page. These files are joined into one module, in the order of payload.py.

const stillness = matchMedia("(prefers-reduced-motion: reduce)");

function make(tag, className = "", text = "") {
  const element = document.createElement(tag);
  if (className) element.className = className;
  if (text) element.textContent = text;
  return element;
}

function makeButton(className, text, action, hint = "") {
  const button = make("button", className, text);
  button.type = "button";
  if (hint) button.title = hint;
  button.addEventListener("click", action);
  return button;
}

function press(button, isPressed) {
  button.setAttribute("aria-pressed", String(isPressed));
}

// `html` always comes from markup.py, which has escaped every label.
function parsed(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

// Change `old` to match `fresh` in place, so that nothing flickers and points can slide.
function morph(old, fresh) {
  const wanted = [...fresh.childNodes];
  wanted.forEach((node, i) => {
    const present = old.childNodes[i];
    if (!present) {
      old.append(node);
    } else if (present.nodeName !== node.nodeName || isSpace(present) !== isSpace(node)) {
      present.replaceWith(node);
    } else if (node.nodeType === Node.TEXT_NODE) {
      if (present.data !== node.data) present.data = node.data;
    } else {
      for (const name of present.getAttributeNames()) {
        if (!node.hasAttribute(name)) present.removeAttribute(name);
      }
      for (const { name, value } of node.attributes) {
        if (present.getAttribute(name) !== value) present.setAttribute(name, value);
      }
      if (!isSpace(node)) morph(present, node); // a 3-D table draws its own children
    }
  });
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
}

function isSpace(node) {
  return Boolean(node.dataset?.space);
}
