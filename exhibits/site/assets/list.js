// Sorts and filters the stations of a state or a channel. The address keeps the view.
"use strict";

{
  const body = byId("list").tBodies[0], headings = [...byId("list").tHead.rows[0].cells];
  const rows = [...body.rows], proposals = headings.filter(heading => "proposal" in heading.dataset);
  const wordsIn = text => fold(text).match(/[a-z]+|\d+/g) ?? [];

  function passes(row, view) {
    const cells = proposals.filter(heading => !view.scenario || heading.dataset.name === view.scenario)
      .map(heading => row.cells[heading.cellIndex]);
    const is = what => cells.some(cell => cell.dataset.is.includes(what));
    const words = wordsIn([...row.cells].slice(0, 3).map(cell => cell.firstChild?.textContent).join(" "));
    const daytimers = "daytimer" in row.dataset;
    return ({ daytimers, "daytimers-gaining": daytimers && is("gains"), gainers: is("gains"), losers: is("loses") }[view.show] ?? true)
      && wordsIn(view.find).every(typed => words.some(word => word.startsWith(typed)));
  }

  function compare(first, second) {
    return "sort" in first.dataset ? first.dataset.sort - second.dataset.sort : first.textContent.localeCompare(second.textContent, "en");
  }

  function draw() {
    const given = address.read(), view = {};
    for (const name of ["show", "scenario", "find"]) {
      if (byId(name).value !== (given.get(name) ?? "")) byId(name).value = given.get(name) ?? "";
      view[name] = byId(name).value ||= "";
    }
    const sorted = headings.find(heading => heading.dataset.name === given.get("sort")) ?? headings[0];
    const sign = given.get("order") === "down" ? -1 : 1, k = sorted.cellIndex;
    headings.forEach(heading => heading.removeAttribute("aria-sort"));
    sorted.setAttribute("aria-sort", sign < 0 ? "descending" : "ascending");
    const shown = rows.filter(row => passes(row, view)).sort((a, b) => sign * compare(a.cells[k], b.cells[k]));
    body.replaceChildren(...shown);
    const count = shown.length < rows.length ? `${shown.length || "None"} of ${counted(rows.length, "station")}` : counted(rows.length, "station");
    const order = !proposals.includes(sorted) ? "" : `, the largest ${sign < 0 ? "gains" : "losses"} first`;
    byId("list-count").textContent = `${count}: night power and listeners lost${order}`;
  }

  function choose(parts, step = true) {
    address.write(parts, { step });
    draw();
  }

  for (const heading of headings) {
    const button = element("button", ...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      // A figure starts with its largest, and a name with A.
      const now = heading.getAttribute("aria-sort"), isDown = now ? now === "ascending" : heading.classList.contains("n");
      choose({ sort: heading.dataset.name, order: isDown ? "down" : "" });
    });
  }
  for (const name of ["show", "scenario"]) byId(name).addEventListener("change", () => choose({ [name]: byId(name).value }));
  byId("find").addEventListener("input", () => choose({ find: byId("find").value }, false));
  addEventListener("popstate", draw);
  draw();
  started("stations");
  if (location.search && isNewVisit()) goTo("stations");
}
