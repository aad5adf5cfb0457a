// Brings saved views to life. This model stands in for the kernel, with every page already built.

for (const el of document.querySelectorAll(".rb-saved")) {
  const state = JSON.parse(el.firstElementChild.textContent);
  const handlers = {};
  const model = {
    get: (name) => (name === "story" ? state.stories[state.page] : state[name]),
    set(name, value) {
      state[name] = value;
      handlers[`change:${name}`]();
      if (name === "page") handlers["change:story"]();
    },
    on: (event, handler) => (handlers[event] = handler),
    save_changes() {},
  };
  render({ model, el });
}
