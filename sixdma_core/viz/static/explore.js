/* Connects each figure's sliders to its stored frames, or its scene to a Jupyter widget. */
(() => {
  /** In Jupyter this page is an iframe, and the kernel writes new frames into a sibling element. */
  function followKernel(scene) {
    let shown;
    const refresh = () => {
      const text = parent.document.getElementById(window.name)?.dataset.frames;
      if (!text || text === shown) return;
      const data = JSON.parse((shown = text));
      scene.show(data, data.frames[0]);
    };
    const widget = frameElement.closest(".widget-vbox") ?? parent.document.body;
    new MutationObserver(refresh).observe(widget, { childList: true, subtree: true });
    refresh();
    // JupyterLab would take ↑, ↓ and Enter from a control, to move between cells and edit them.
    frameElement.closest(".sixdma-awake")?.addEventListener("keydown", ({ target, ctrlKey, metaKey, shiftKey }) => {
      target.toggleAttribute("data-lm-suppress-shortcuts", !(ctrlKey || metaKey || shiftKey));
    }, true);
  }

  async function connect(figure) {
    const data = JSON.parse(figure.querySelector("script").textContent);
    const holder = figure.querySelector(".sixdma-picture");
    const sliders = [...figure.querySelectorAll("input")];
    const note = figure.querySelector(".sixdma-note");
    const isScene = figure.classList.contains("sixdma-scene");
    const scene = isScene && (await SixdmaScene.open(holder, data.emptyWindow));
    const update = () => {
      let index = 0;
      for (const slider of sliders) {
        const readings = JSON.parse(slider.dataset.readings);
        index = index * readings.length + slider.valueAsNumber;
        slider.nextElementSibling.textContent = readings[slider.valueAsNumber];
        slider.setAttribute("aria-valuetext", readings[slider.valueAsNumber]);
      }
      const frame = data.frames[index];
      if (note) note.textContent = frame.note;
      if (scene) scene.show(data, frame);
      else holder.querySelector("img").src = `data:image/png;base64,${data.blobs[frame.image]}`;
    };
    for (const slider of sliders) {
      slider.oninput = update;
      // The theme turns pages on arrow keys, and takes Home and End for its own menus.
      slider.addEventListener("keydown", (event) => {
        if (/^(Arrow|Home|End)/.test(event.key)) event.stopPropagation();
      });
    }
    update();
    if (window.name.startsWith("sixdma-")) followKernel(scene);
  }

  document.addEventListener("DOMContentLoaded", async () => {
    // One at a time: the viewer keeps the window that it is loading in a global.
    for (const figure of document.querySelectorAll("figure.sixdma:has(script)")) {
      await connect(figure);
      figure.dataset.ready = "true";
    }
  });
})();
