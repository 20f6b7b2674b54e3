// Searches, filters and sorts a ledger page. The address may preset a filter: ?cause=field-unit
document.addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("form.ledger");
  if (!form) return;
  const body = document.querySelector("table.ledger tbody");
  const rows = [...body.rows];
  const parts = (row) => [...row.cells].flatMap((cell) => [...cell.childNodes]);
  const words = (row) => parts(row).map((part) => part.textContent).join(" ").toLowerCase();
  const texts = new Map(rows.map((row) => [row, words(row)]));

  function filter() {
    const wanted = form.elements.search.value.toLowerCase().split(/\s+/);
    const chosen = [...form.querySelectorAll("select")].filter((select) => select.value);
    for (const row of rows) {
      row.hidden = !(
        wanted.every((word) => texts.get(row).includes(word)) &&
        chosen.every((select) => row.dataset[select.name] === select.value)
      );
    }
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").textContent = `${shown} of ${rows.length} rows`;
  }

  // Numbers come first and by value, so that 1e4 follows 900.
  function compare(first, second) {
    const [a, b] = [first, second].map(parseFloat);
    if (isNaN(a) && isNaN(b)) return first.localeCompare(second, "en", { numeric: true });
    return isNaN(a) - isNaN(b) || a - b;
  }

  const headings = [...document.querySelectorAll("table.ledger th")];
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const key = (row) => row.cells[column].firstChild.textContent;
      body.append(...[...rows].sort((a, b) => sign * compare(key(a), key(b))));
    });
  });

  for (const [name, value] of new URLSearchParams(location.search)) {
    const field = form.elements.namedItem(name);
    if (field) field.value = value;
  }
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  window.addEventListener("pageshow", filter);
  filter();
});
