// Searches, filters and sorts a ledger page. The address holds the state: ?cause=…&search=…&sort=-3
document.addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("form.ledger");
  if (!form) return;
  const body = document.querySelector("table.ledger tbody");
  const rows = [...body.rows];
  const parts = (row) => [...row.cells].flatMap((cell) => [...cell.childNodes]);
  const words = (row) => parts(row).map((part) => part.textContent).join(" ").toLowerCase();
  const texts = new Map(rows.map((row) => [row, words(row)]));

  function filter() {
    // "Table 8" means that item, and not every row with a table and an 8.
    const search = form.elements.search.value.toLowerCase();
    const named = search.match(/\b(tab|fig)[a-z]*\.?[\s-]*(\d+(?:[-.]\d+)?)/);
    const item = named && `${named[1] === "tab" ? "table" : "figure"}-${named[2].replace(".", "-")}`;
    const wanted = search.replace(named?.[0], "").split(/\s+/);
    const chosen = [...form.querySelectorAll("select")].filter((select) => select.value);
    for (const row of rows) {
      row.hidden = !(
        (!item || row.dataset.item === item) &&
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
  // The order is the column's number from 1, negative for descending, and 0 for the paper's.
  let order = 0;
  function sort(wanted) {
    const [column, sign] = [Math.abs(wanted) - 1, Math.sign(wanted)];
    if (!headings[column]) return;
    order = wanted;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = (row) => row.cells[column].firstChild.textContent;
    body.append(...[...rows].sort((a, b) => sign * compare(key(a), key(b))));
  }

  function remember() {
    const state = [...new FormData(form), ["sort", order || ""]].filter(([, value]) => value);
    history.replaceState(null, "", `?${new URLSearchParams(state)}`);
  }

  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      sort(order === column + 1 ? -order : column + 1);
      remember();
    });
  });
  const asked = new URLSearchParams(location.search);
  for (const [name, value] of asked) {
    const field = form.elements.namedItem(name);
    if (field) field.value = value;
  }
  form.addEventListener("input", () => (filter(), remember()));
  form.addEventListener("submit", (event) => event.preventDefault());
  window.addEventListener("pageshow", filter);
  sort(Number(asked.get("sort")));
  filter();
});
