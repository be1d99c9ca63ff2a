// Every row is in the page, but only a screenful or so is laid out at a time, which keeps thousands quick.
const FIRST = 25;
const MORE = 500;
const search = document.getElementById("search");
const collator = new Intl.Collator("en", { numeric: true });

// Makes a table searchable and sortable, and returns the function that shows its first rows.
function ledger(table) {
  const [count, more] = table.closest("section").querySelector(".pager").children;
  const body = table.tBodies[0];
  const headers = [...table.tHead.rows[0].cells];
  const rows = [...body.rows].map((element) => {
    const cells = [...element.cells].map((cell) => cell.textContent.trim());
    return { element, cells, text: cells.join(" ").toLowerCase() };
  });
  let ordered = rows;

  function show(limit) {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = ordered.filter((row) => words.every((word) => row.text.includes(word)));
    body.replaceChildren(...found.slice(0, limit).map((row) => row.element));
    const [shown, matching, all] = [body.rows, found, rows].map((list) => list.length.toLocaleString("en"));
    const among = matching === all ? "" : ` that match the search, among ${all}`;
    count.textContent = shown === all ? "" : `Showing ${shown} of ${matching}${among}`;
    more.hidden = found.length <= limit;
  }

  function sortBy(header, column) {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.ariaSort = sign > 0 ? "ascending" : "descending";
    const isFigure = header.classList.contains("n");
    const compare = isFigure ? (a, b) => a - b : collator.compare;
    // A range sorts by its low end, and "under 1%" and "over 99%" by their figures.
    const figure = (text) => parseFloat(text.replace(/[$,]|under |over /g, ""));
    ordered = rows
      .map((row) => ({ row, blank: !row.cells[column], key: isFigure ? figure(row.cells[column]) : row.cells[column] }))
      // A blank goes last in either direction.
      .sort((a, b) => a.blank - b.blank || sign * compare(a.key, b.key))
      .map(({ row }) => row);
    show(FIRST);
  }

  headers.forEach((header, column) => header.firstChild.addEventListener("click", () => sortBy(header, column)));
  more.addEventListener("click", () => show(body.rows.length + MORE));
  show(FIRST);
  table.classList.add("paged");
  return show;
}

const [showAcos, showYears] = ["acos", "ledger"].map((id) => ledger(document.getElementById(id)));
const restart = () => [showAcos, showYears].forEach((show) => show(FIRST));
search.addEventListener("input", restart);
// Every ACO is printed. Thousands of years would fill a hundred pages, so those are printed as they are shown.
addEventListener("beforeprint", () => showAcos(Infinity));
addEventListener("afterprint", () => showAcos(FIRST));
// A browser refills the search box on the way back from a statement, after this script has run.
addEventListener("pageshow", (event) => event.persisted || setTimeout(() => search.value && restart()));
