// Sorts and filters the stations of a state or a channel. The view is stored in the URL.
"use strict";

{
  const body = byId("list").tBodies[0];
  const headings = [...byId("list").tHead.rows[0].cells];
  const rows = [...body.rows];
  const proposals = headings.filter(heading => "proposal" in heading.dataset);
  const wordsByRow = new Map(rows.map(row => [row, [...row.cells].slice(0, 3).flatMap(cell => spellings(cell.firstChild?.textContent ?? ""))]));
  const titleWords = wordsOf(document.querySelector("h1").textContent);

  // Returns the rows that match the text in the filter box.
  function rowsMatching(text) {
    const having = typed => rows.filter(row => typed.every(word => wordsByRow.get(row).some(rowWord => rowWord.startsWith(word))));
    const all = wordsOf(text), significant = all.filter(word => !FILLER.has(word));
    // "KC" alone is the start of a call sign, and "AM" alone is every station.
    if (!significant.length) return having(all).length ? having(all) : rows;
    // The rows do not show a state's code, or the state on its own page. The last word may also be unfinished, as in "660 kh".
    const isOptional = (word, k) => k > 0 && (titleWords.includes(word)
      || (k === significant.length - 1 && !isNumber(word) && (word.length === 2 || [...FILLER].some(filler => filler.startsWith(word)))));
    const found = having(significant);
    return found.length ? found : having(significant.filter((word, k) => !isOptional(word, k)));
  }

  function matchesFilters(row, view) {
    const cells = proposals.filter(heading => !view.scenario || heading.dataset.name === view.scenario)
      .map(heading => row.cells[heading.cellIndex]);
    const hasFlag = flag => cells.some(cell => cell.dataset.is.includes(flag));
    const isDaytimer = "daytimer" in row.dataset;
    return {
      daytimers: isDaytimer,
      "daytimers-gaining": isDaytimer && hasFlag("gains"),
      gainers: hasFlag("gains"),
      losers: hasFlag("loses"),
    }[view.show] ?? true;
  }

  // `figure` is "gains" or "loses". The cells that have it come first, and among them the stations with known antennas.
  function compareChanges(first, second, figure) {
    const group = cell => figure in cell.dataset ? Number("singleTower" in cell.parentElement.dataset) : 2;
    return group(first) - group(second) || (second.dataset[figure] ?? 0) - (first.dataset[figure] ?? 0);
  }

  function compare(first, second) {
    if ("is" in first.dataset) {
      // The caller reverses a descending sort, which lists the gains.
      const isDescending = headings[first.cellIndex].getAttribute("aria-sort") === "descending";
      return isDescending ? compareChanges(second, first, "gains") : compareChanges(first, second, "loses");
    }
    return "sort" in first.dataset ? first.dataset.sort - second.dataset.sort : first.textContent.localeCompare(second.textContent, "en");
  }

  function draw() {
    const params = address.read(), view = {};
    for (const name of ["show", "scenario", "find"]) {
      if (byId(name).value !== (params.get(name) ?? "")) byId(name).value = params.get(name) ?? "";
      // An unknown value leaves a menu with nothing selected, so select its default.
      if (!byId(name).value) byId(name).value = "";
      view[name] = byId(name).value;
    }
    const sorted = headings.find(heading => heading.dataset.name === params.get("sort")) ?? headings[0];
    const sign = params.get("order") === "down" ? -1 : 1;
    const column = sorted.cellIndex;
    headings.forEach(heading => heading.removeAttribute("aria-sort"));
    sorted.setAttribute("aria-sort", sign < 0 ? "descending" : "ascending");
    const { rest, notice } = withoutFm(view.find);
    const matching = notice && !wordsOf(rest).length ? [] : rowsMatching(rest);
    const shown = matching.filter(row => matchesFilters(row, view)).sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
    body.replaceChildren(...shown);
    const count = shown.length < rows.length ? `${shown.length || "None"} of ${counted(rows.length, "station")}` : counted(rows.length, "station");
    const order = !proposals.includes(sorted) ? "" : `, with the ${sign < 0 ? "highest new powers" : "largest losses"} first`;
    byId("list-count").textContent = `${notice} ${count}: night power and listeners lost${order}`.trim();
  }

  function choose(parts, step = true) {
    address.write(parts, { step });
    draw();
  }

  for (const heading of headings) {
    const button = element("button", ...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      // The first click sorts numbers in descending order, and names in ascending order.
      const currentOrder = heading.getAttribute("aria-sort");
      const isDown = currentOrder ? currentOrder === "ascending" : heading.classList.contains("n");
      choose({ sort: heading.dataset.name, order: isDown ? "down" : "" });
    });
  }
  for (const name of ["show", "scenario"]) byId(name).addEventListener("change", () => choose({ [name]: byId(name).value }));
  byId("find").addEventListener("input", () => choose({ find: byId("find").value }, false));
  addEventListener("popstate", draw);
  draw();
  markStarted("stations");
  if (location.search && isNewVisit()) goTo("stations");
}
