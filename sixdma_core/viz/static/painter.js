/* Two ways to draw a scene's layers: by vtk.js, and where the browser has no WebGL, pixel by pixel. */
(() => {
  async function withVtk(stage, emptyWindow) {
    OfflineLocalView.load(stage, { base64Str: emptyWindow });
    const renderWindow = window.global.renderWindow;
    const ready = () => renderWindow.getRenderers().find((r) => r.getActors().length);
    while (!ready()) await new Promise((resume) => setTimeout(resume, 20));
    const renderer = ready();
    // VTK's own controls would capture the page's scrolling and let the horizon tilt.
    renderWindow.getInteractor().unbindEvents();
    stage.firstChild.style.touchAction = "pan-y";
    stage.firstChild.removeAttribute("tabindex");
    return {
      hold(layers) {
        renderer.getActors().forEach((actor, index) => {
          actor.setVisibility(index < layers.length);
          if (!actor.getVisibility()) return;
          const { colour, opacity, width, points, cells } = layers[index];
          const mesh = actor.getMapper().getInputData();
          const [used, unused] = width ? [mesh.getLines(), mesh.getPolys()] : [mesh.getPolys(), mesh.getLines()];
          mesh.getPoints().setData(points, 3);
          used.setData(cells);
          unused.setData(new Uint16Array());
          mesh.modified();
          const property = actor.getProperty();
          property.setColor(...colour);
          property.set({ opacity, lineWidth: width * devicePixelRatio || 1 });
          property.set({ ambient: width ? 1 : 0.7, diffuse: width ? 0 : 0.3 });
        });
      },
      paint({ toward, up, pixels, width, height }) {
        renderWindow.getViews()[0].setSize(...[width, height].map((n) => Math.round(n * devicePixelRatio)));
        const camera = renderer.getActiveCamera();
        camera.setParallelProjection(true);
        camera.setParallelScale(height / 2 / pixels);
        camera.setFocalPoint(0, 0, 0);
        camera.setPosition(...toward.map((each) => 8 * each));
        camera.setViewUp(...up);
        camera.setClippingRange(4, 12);
        renderWindow.render();
      },
    };
  }

  /** As still.py does: with a depth buffer, and twice the pixels that are shown. */
  function byHand(stage) {
    const canvas = stage.appendChild(document.createElement("canvas"));
    canvas.style.cssText = "width:100%;height:100%";
    let held = [];
    return {
      hold: (layers) => (held = layers.sort((a, b) => b.opacity - a.opacity)),
      paint({ toward, right, up, pixels, width, height }) {
        const [columns, rows] = ([canvas.width, canvas.height] = [2 * width, 2 * height]);
        const image = new ImageData(columns, rows);
        const nearest = new Float32Array(columns * rows).fill(-Infinity);
        image.data.fill(255);
        for (const { colour, opacity, width: thickness, points, cells } of held) {
          const project = (index) => {
            const along = (axis) => 2 * pixels * axis.reduce((sum, a, i) => sum + a * points[3 * index + i], 0);
            return [width + along(right), height - along(up), along(toward)];
          };
          const triangle = ([x0, y0, z0], [x1, y1, z1], [x2, y2, z2]) => {
            const [ax, ay, az, bx, by, bz] = [x1 - x0, y1 - y0, z1 - z0, x2 - x0, y2 - y0, z2 - z0];
            const area = ax * by - ay * bx;
            if (Math.abs(area) < 1e-6) return;
            const light = thickness ? 1 : 0.7 + (0.3 * Math.abs(area)) / Math.hypot(area, ay * bz - az * by, az * bx - ax * bz);
            const [left, end] = [Math.max(Math.min(x0, x1, x2) | 0, 0), Math.min(Math.max(x0, x1, x2), columns)];
            for (let y = Math.max(Math.min(y0, y1, y2) | 0, 0); y < Math.min(Math.max(y0, y1, y2), rows); y++) {
              for (let x = left; x < end; x++) {
                const u = ((x - x0) * by - (y - y0) * bx) / area, v = ((y - y0) * ax - (x - x0) * ay) / area;
                const at = y * columns + x, z = z0 + u * az + v * bz;
                if (u < 0 || v < 0 || u + v > 1 || z <= nearest[at]) continue;
                for (let i = 0; i < 3; i++) image.data[4 * at + i] += opacity * (255 * light * colour[i] - image.data[4 * at + i]);
                if (opacity === 1) nearest[at] = z;
              }
            }
          };
          for (let i = 0; i < cells.length; i += cells[i] + 1) {
            const [a, b, c] = Array.from(cells.subarray(i + 1, i + 1 + cells[i]), project);
            if (c) {
              triangle(a, b, c);
              continue;
            }
            // A line is a thin strip, a little forward so that an outline is not buried.
            const scale = thickness / (Math.hypot(b[0] - a[0], b[1] - a[1]) || 1);
            const beside = ([x, y, z], side) => [x + side * scale * (a[1] - b[1]), y + side * scale * (b[0] - a[0]), z + 2];
            triangle(beside(a, 1), beside(a, -1), beside(b, 1));
            triangle(beside(b, -1), beside(a, -1), beside(b, 1));
          }
        }
        canvas.getContext("2d").putImageData(image, 0, 0);
      },
    };
  }

  window.SixdmaPainter = {
    open(stage, emptyWindow) {
      const probe = document.createElement("canvas").getContext("webgl2");
      probe?.getExtension("WEBGL_lose_context")?.loseContext();
      return probe ? withVtk(stage, emptyWindow) : byHand(stage);
    },
  };
})();
