// Reduce the open page to its text for the PDF, and give its title and section headings.
(part) => {
  const article = document.querySelector("article.bd-article");
  const content = Object.assign(document.createElement("div"), { className: "bd-content" });
  content.append(article);
  document.body.replaceChildren(content);
  if (part) {
    article.prepend(Object.assign(document.createElement("p"), { className: "part", textContent: part }));
  }
  for (const details of article.querySelectorAll("details:not(.hide)")) details.open = true;

  // Paper does not scroll, so shrink whatever is too wide.
  for (const formula of article.querySelectorAll("span.math.wide")) formula.classList.remove("wide");
  for (const box of article.querySelectorAll("div.math, .qlib-table, .pst-scrollable-table-container")) {
    const fit = box.clientWidth / box.scrollWidth;
    if (fit < 1) for (const child of box.children) child.style.zoom = fit * 0.98;
  }

  // Chromium records where an anchor fell only if something on the same page links to it.
  for (const { id } of article.querySelectorAll("section[id], span[id], dt[id], a[id]")) {
    content.append(Object.assign(document.createElement("a"), { href: `#${id}` }));
  }

  return [...article.querySelectorAll("h1, h2")].map((heading) => {
    const words = heading.cloneNode(true);
    for (const extra of words.querySelectorAll(".headerlink, mjx-math")) extra.remove();
    return [words.textContent.trim(), heading.parentElement.id];
  });
}
