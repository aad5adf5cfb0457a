// Outside JupyterLab, nothing says whether the theme is dark, so the page's own colours are read.

function parts(colour) {
  const [red, green, blue, alpha = 1] = colour.match(/[\d.]+/g).map(Number);
  return { isDark: 0.3 * red + 0.59 * green + 0.11 * blue < 128, isClear: alpha < 0.5 };
}

// A frame, such as one of Colab's outputs, may be clear. Then light words mean a dark page behind.
function readTheme() {
  const styles = [document.body, document.documentElement].map((element) => getComputedStyle(element));
  const paper = styles.map((style) => style.backgroundColor).find((colour) => !parts(colour).isClear);
  const isDark = paper ? parts(paper).isDark : !parts(styles[0].color).isDark;
  const isTold = "jpThemeLight" in document.body.dataset || document.body.classList.contains("rb-page");
  if (document.body.hasAttribute("data-rb-dark") !== (isDark && !isTold)) document.body.toggleAttribute("data-rb-dark");
}

export function followTheme() {
  if (window.robedaFollowsTheme) return;
  window.robedaFollowsTheme = true;
  const watcher = new MutationObserver(readTheme);
  for (const element of [document.documentElement, document.body]) watcher.observe(element, { attributes: true });
  watcher.observe(document.head, { childList: true });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", readTheme);
  readTheme();
}
