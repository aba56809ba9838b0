/* What the theme leaves undone: highlights, drawers, wide tables, and downloads from a local copy. */
document.addEventListener("DOMContentLoaded", () => {
  // The theme loads the search on every page, so Sphinx takes each for the search page and skips this.
  SphinxHighlight.highlightSearchWords();

  // A link within the page loads nothing, so the drawer would stay over its target.
  for (const drawer of document.querySelectorAll("dialog[id$=sidebar-modal]")) {
    drawer.addEventListener("click", ({ target }) => {
      const link = target.closest("a[href]");
      if (!link) return;
      drawer.close();
      // The theme then gives the focus back to the drawer's button, which must not move the page.
      const section = link.hash && document.getElementById(decodeURIComponent(link.hash.slice(1)));
      if (section) drawer.addEventListener("close", () => section.scrollIntoView(), { once: true });
    });
  }

  for (const table of document.querySelectorAll("article table")) {
    let box = table.closest(".pst-scrollable-table-container");
    if (!box) {
      table.before((box = document.createElement("div")));
      box.className = "pst-scrollable-table-container";
      box.append(table);
    }
    const cue = Object.assign(document.createElement("p"), { className: "sixdma-cue", hidden: true });
    cue.textContent = "Scroll sideways for more columns →";
    box.before(cue);
    const measure = () => {
      // With its cue, a table has a wider first column, which must not be what makes it too wide.
      cue.hidden = true;
      cue.hidden = box.scrollWidth <= box.clientWidth + 1;
      box.tabIndex = cue.hidden ? -1 : 0;
    };
    const watch = new ResizeObserver(() => requestAnimationFrame(measure));
    [box, table].forEach((each) => watch.observe(each));
    // The theme turns pages on arrow keys.
    box.addEventListener("keydown", (event) => {
      if (/^Arrow/.test(event.key)) event.stopPropagation();
    });
  }

  // Under file:// a browser shows a file that it is asked to save. It does save what a script holds.
  const source = document.querySelector("a.btn-download-source-button");
  if (source && location.protocol === "file:") {
    source.addEventListener("click", (event) => {
      event.preventDefault();
      const script = Object.assign(document.createElement("script"), { src: `${source.href}.js` });
      script.onload = () => {
        const href = URL.createObjectURL(new Blob([window.sixdmaSource], { type: "application/octet-stream" }));
        Object.assign(document.createElement("a"), { href, download: source.href.split("/").pop() }).click();
      };
      document.head.append(script);
    });
  }
});
