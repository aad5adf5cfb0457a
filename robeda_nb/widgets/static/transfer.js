// Files to and from the kernel. Jupyter drops a message over 10 MiB without a word, so an upload
// goes in pieces, and one that is too large is refused here.

import { download, make } from "./dom.js";
import { GONE, watchKernel } from "./presence.js";
import { followTheme } from "./theme.js";

const PIECE = 2 ** 21;
const SETTLING = 1500; // milliseconds for the parts of an answer to be drawn
const MARGIN = 30; // pixels, for a status bar

function initialize({ model }) {
  model.on("msg:custom", ({ name }, [content]) => download(name, content));
}

async function upload(model, file) {
  const { name, size } = file;
  if (size > model.get("limit")) return model.send({ name, size, start: 0 }, undefined, []);
  const content = await file.arrayBuffer();
  for (let start = 0; start === 0 || start < size; start += PIECE) {
    model.send({ name, size, start }, undefined, [content.slice(start, start + PIECE)]);
  }
}

function render({ model, el }) {
  followTheme();
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "rb-upload",
    textContent: "Drop a file here, or choose one",
    onclick: () => input.click(),
  });
  const bench = () => el.closest(".rb-bench");
  async function take([file]) {
    if (!file) return;
    await upload(model, file);
    input.value = ""; // so that the same file can be sent again once it is corrected
  }
  input.addEventListener("change", () => take(input.files));

  // The whole workbench takes a drop. Jupyter would otherwise have it, or the browser open it.
  function onDrag(event) {
    const isOurs = bench()?.contains(event.target) && event.dataTransfer.types.includes("Files");
    bench()?.classList.toggle("rb-dropping", Boolean(isOurs) && event.type === "dragover");
    if (!isOurs) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") take(event.dataTransfer.files);
  }
  const kinds = ["dragover", "dragleave", "drop"];
  for (const kind of kinds) document.addEventListener(kind, onDrag, true);
  const absence = make("div", "rb-error");
  absence.setAttribute("role", "alert");
  const stopWatching = watchKernel(model, (isGone) => (absence.textContent = isGone ? GONE : ""));
  el.append(button, input, absence);

  // Once new data are shown, bring their answer on to the screen.
  function toTop() {
    const stop = performance.now() + SETTLING;
    const watcher = new ResizeObserver(() => {
      const answer = bench()?.querySelector(".rb-answering"); // its cell may have been cleared
      if (!answer || performance.now() > stop) return watcher.disconnect();
      const { top, bottom } = answer.getBoundingClientRect();
      if (top < 0 || bottom > innerHeight - MARGIN) bench().scrollIntoView({ block: "start" });
    });
    if (bench()) watcher.observe(bench());
  }
  model.on("change:opened", toTop);
  return () => {
    for (const kind of kinds) document.removeEventListener(kind, onDrag, true);
    model.off("change:opened", toTop);
    stopWatching();
  };
}

export default { initialize, render };
