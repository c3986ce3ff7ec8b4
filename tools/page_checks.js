// What a reader would see as broken on the page that is open. Each check gives a list of faults.
({
  maths() {
    const article = document.querySelector("article.bd-article");
    const faults = [];
    for (const error of article.querySelectorAll("mjx-merror")) {
      const source = error.closest("mjx-container").querySelector("mtext")?.textContent;
      faults.push(`failed maths: ${error.dataset.mjxError}: ${source}`);
    }
    const texts = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const { data, parentElement } = texts.currentNode;
      if (parentElement.closest("pre, code, script, style, noscript, mjx-container, .sig")) continue;
      // TeX commands and delimiters, or a dollar sign that is not a price.
      if (/\\[a-zA-Z]{2,}|\\[([]|\$\$|\$[a-zA-Z\\]/.test(data)) {
        faults.push(`untypeset maths: ${data.trim().slice(0, 100)}`);
      }
    }
    return faults;
  },

  overflow() {
    const mayScroll = ".math, pre, .qlib-table, .pst-scrollable-table-container";
    const name = (e) => `<${e.localName} class="${e.getAttribute("class") ?? ""}">`;
    const about = (e) => `${name(e)} ${e.textContent.trim().slice(0, 60)}`;
    const width = document.documentElement.clientWidth;
    const faults = [];
    if (document.documentElement.scrollWidth > width) faults.push("the page scrolls sideways");
    const visit = (element) => {
      if (!element.checkVisibility()) return;
      if (element.getBoundingClientRect().right > width + 1) {
        faults.push(`past the right edge: ${about(element)}`);
        return;
      }
      const { overflowX } = getComputedStyle(element);
      if (/auto|scroll/.test(overflowX) && element.scrollWidth > element.clientWidth + 1) {
        if (element.tabIndex < 0) faults.push(`scrolls, but not by keyboard: ${about(element)}`);
        if (!element.matches(mayScroll) && !element.querySelector(":scope > table, svg")) {
          faults.push(`scrolls sideways: ${about(element)}`);
        }
      }
      if (overflowX === "visible" && !element.matches("mjx-container, svg")) {
        [...element.children].forEach(visit);
      }
    };
    visit(document.querySelector("article.bd-article"));
    return faults;
  },

  pictures() {
    const faults = [];
    for (const image of document.querySelectorAll("article img")) {
      if (!image.alt.trim() || /\.(png|svg|jpe?g)$/.test(image.alt)) {
        faults.push(`no alternative text: ${image.src.slice(0, 100)}`);
      }
    }
    for (const svg of document.querySelectorAll("article .cell_output svg")) {
      const named = svg.closest("[aria-label], [aria-labelledby], [aria-hidden=true], button");
      if (!named && !svg.querySelector(":scope > title")) {
        faults.push(`no alternative text: <svg> ${svg.textContent.trim().slice(0, 60)}`);
      }
    }
    return faults;
  },

  wideFormulas() {
    const boxes = [...document.querySelectorAll("article .math")];
    return boxes
      .filter((box) => box.scrollWidth > box.clientWidth + 1)
      .map((box) => `${box.querySelector("math")?.textContent.slice(0, 50)}`);
  },
})
