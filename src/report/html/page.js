// Sorts and filters each table. Only the rows scrolled to are laid out, so long tables stay quick.
for (const box of document.querySelectorAll(".rows")) {
  const STEP = 500;
  const body = box.querySelector("tbody");
  const headers = [...box.querySelectorAll("thead th")];
  const all = [...body.rows];
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const filter = make("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const status = make("span", { className: "note" });
  const tools = make("div", { className: "tools" });
  tools.append(filter, status);
  box.before(tools);

  headers.forEach((header, column) => {
    const cells = () => all.map((row) => row.cells[column]);
    if (all.length && all.every((row) => !row.cells[column].hasChildNodes())) {
      for (const cell of [header, ...cells()]) cell.hidden = true;
    }
  });

  let matching = all;
  const showMore = () => {
    const shown = body.rows.length;
    body.append(...matching.slice(shown, shown + STEP));
  };
  const refresh = () => {
    const wanted = filter.value.toLowerCase();
    const holds = (cell) => cell.textContent.toLowerCase().includes(wanted);
    matching = wanted ? all.filter((row) => [...row.cells].some(holds)) : all;
    status.textContent = wanted
      ? `${matching.length.toLocaleString("en")} of ${all.length.toLocaleString("en")} match`
      : "Click a heading to sort";
    body.replaceChildren();
    box.scrollTop = 0;
    showMore();
  };
  const sortBy = (header, column) => {
    const numeric = header.classList.contains("number");
    const before = header.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : numeric;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const key = (text) => (numeric ? parseFloat(text.replaceAll(",", "")) || 0 : text);
    const keys = new Map(all.map((row) => [row, key(row.cells[column].textContent)]));
    const order = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
    all.sort((a, b) => order(keys.get(a), keys.get(b)) * (descending ? -1 : 1));
    refresh();
  };

  headers.forEach((header, column) => {
    header.tabIndex = 0;
    header.addEventListener("click", () => sortBy(header, column));
    header.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(header, column));
  });
  filter.addEventListener("input", refresh);
  body.addEventListener("click", ({ target }) => {
    if (!target.closest("a") && getSelection().isCollapsed) target.closest("tr").classList.toggle("open");
  });
  box.addEventListener("scroll", () => {
    if (box.scrollTop + 3 * box.clientHeight > box.scrollHeight) showMore();
  });
  addEventListener("beforeprint", () => matching.forEach((row) => body.append(row)));
  refresh();
}
