/* An orbitable 3D view. A painter draws the layers of a frame; labels are HTML above its canvas. */
window.SixdmaScene = class {
  /** Replace the still in `holder` by a live view. */
  static async open(holder, emptyWindow) {
    const stage = document.createElement("div");
    stage.className = "sixdma-stage";
    holder.append(stage);
    return new this(holder, stage, await SixdmaPainter.open(stage, emptyWindow));
  }

  constructor(holder, stage, painter) {
    Object.assign(this, { stage, painter, zoom: 1, labels: [] });
    stage.tabIndex = 0;
    stage.setAttribute("role", "application");
    const help = "Drag or use the arrow keys to turn it; + and − zoom.";
    stage.setAttribute("aria-label", `${holder.querySelector("img").alt} ${help}`);
    holder.classList.add("sixdma-live");
    this.addButtons(holder);
    this.listen();
    new ResizeObserver(() => this.draw()).observe(stage);
  }

  addButtons(holder) {
    const bar = document.createElement("div");
    bar.className = "sixdma-buttons";
    bar.append("Drag to turn");
    for (const [text, name, factor] of [["+", "Zoom in", 1.3], ["−", "Zoom out", 1 / 1.3]]) {
      const button = Object.assign(document.createElement("button"), { textContent: text });
      button.setAttribute("aria-label", name);
      button.onclick = () => this.move(0, 0, factor);
      bar.append(button);
    }
    holder.append(bar);
  }

  listen() {
    const { stage } = this;
    let last;
    stage.onpointerdown = (event) => {
      stage.setPointerCapture(event.pointerId);
      last = event;
    };
    stage.onpointermove = (event) => {
      if (!stage.hasPointerCapture(event.pointerId)) return;
      this.move((last.clientX - event.clientX) / 2, (event.clientY - last.clientY) / 2, 1);
      last = event;
    };
    const keys = {
      ArrowLeft: [10, 0, 1], ArrowRight: [-10, 0, 1], ArrowUp: [0, -10, 1], ArrowDown: [0, 10, 1],
      "+": [0, 0, 1.3], "-": [0, 0, 1 / 1.3],
    };
    stage.onkeydown = (event) => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      this.move(...keys[event.key]);
    };
  }

  move(azimuth, elevation, zoom) {
    this.view = [this.view[0] + azimuth, Math.max(-89, Math.min(89, this.view[1] + elevation))];
    this.zoom = Math.max(0.4, Math.min(8, this.zoom * zoom));
    this.draw();
  }

  /** Show one frame of `data`. Only the first frame sets the camera. */
  show(data, frame) {
    const bytes = (index) => Uint8Array.from(atob(data.blobs[index]), (c) => c.charCodeAt(0)).buffer;
    this.painter.hold(frame.layers.map(([colour, opacity, width, points, cells]) => ({
      colour, opacity, width,
      points: Float32Array.from(new Int16Array(bytes(points)), (n) => n / data.steps),
      cells: new Uint16Array(bytes(cells)),
    })));
    this.labels.forEach(([element]) => element.remove());
    this.labels = frame.labels.map(([text, point, colour]) => {
      const element = Object.assign(document.createElement("span"), { textContent: text });
      element.style.color = colour;
      this.stage.append(element);
      return [element, point];
    });
    this.view ??= frame.view;
    this.draw();
  }

  draw() {
    const [width, height] = [this.stage.clientWidth, this.stage.clientHeight];
    if (!this.view || !width) return;
    const [azimuth, elevation] = this.view.map((degrees) => (degrees * Math.PI) / 180);
    const [ca, sa, ce, se] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
    const [right, up] = [[-sa, ca, 0], [-se * ca, -se * sa, ce]];
    const pixels = (this.zoom * Math.min(width, height)) / 2;
    this.painter.paint({ toward: [ce * ca, ce * sa, se], right, up, pixels, width, height });
    const along = (axis, point) => pixels * axis.reduce((sum, a, i) => sum + a * point[i], 0);
    for (const [element, point] of this.labels) {
      element.style.left = `${width / 2 + along(right, point)}px`;
      element.style.top = `${height / 2 - along(up, point)}px`;
    }
  }
};
