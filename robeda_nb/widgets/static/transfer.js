// Files to and from the kernel. Jupyter drops a message over 10 MiB without a word, so an upload
// goes in pieces, and one that is too large is refused here.

const PIECE = 2 ** 21;

function initialize({ model }) {
  model.on("msg:custom", ({ name }, [content]) => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([content]));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "rb-upload jupyter-button mod-primary",
    textContent: "Upload a file",
    onclick: () => input.click(),
  });
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (!file) return;
    const { name, size } = file;
    const content = size > model.get("limit") ? null : await file.arrayBuffer();
    input.value = ""; // so that the same file can be sent again once it is corrected
    if (!content) return model.send({ name, size, start: 0 }, undefined, []);
    for (let start = 0; start === 0 || start < size; start += PIECE) {
      model.send({ name, size, start }, undefined, [content.slice(start, start + PIECE)]);
    }
  });
  el.append(button, input);
}

export default { initialize, render };
