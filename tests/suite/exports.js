// Drives an exported page, and writes what it then shows into an output element.
(() => {
  const lines = [];
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const report = (action) => {
    const rule = document.querySelector("figure:not([hidden]) figcaption").textContent;
    lines.push(`${action}: ${rule} [${document.querySelector("#term mark").textContent}]`);
  };
  const count = (action) => {
    const all = [...document.querySelectorAll(".judgment")];
    lines.push(`${action}: ${all.filter((it) => it.checkVisibility()).length} of ${all.length} shown`);
  };
  report("start");
  for (const key of ["Right", "Right", "Down", "Up", "Left"]) {
    press(`Arrow${key}`);
    report(key.toLowerCase());
  }
  document.querySelector('[data-rule="Abs"] > .judgment').dispatchEvent(new MouseEvent("mousemove"));
  report("point");
  document.querySelector("#s0 > .rule").click();
  count("fold");
  press("Enter");
  count("unfold");
  const background = () => getComputedStyle(document.body).backgroundColor;
  const before = background();
  press("t");
  lines.push(`theme: ${background() === before ? "same" : "changed"}`);
  document.body.appendChild(document.createElement("output")).textContent = `${lines.join("\n")}\n`;
})();
