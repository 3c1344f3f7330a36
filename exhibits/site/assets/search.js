// The front page's search box and its results.
"use strict";

{
  const GROUPS = { lists: "States and channels", places: "Towns and counties", stations: "Stations", pages: "Pages" };
  const FIRST_SHOWN = 5, MAX_SHOWN = 300;
  const box = byId("search"), entries = stationEntries();
  let placesAdded, placesFailed = false;

  const loadPlaces = () => placesAdded ??= load("places-data")
    .then(() => placeEntries().forEach(place => entries.push(place)))
    .catch(() => placesFailed = true);

  const item = ({ href, text, about, more }) =>
    element("li", link(href, text), about ? ` ${about}` : "", more ? element("small", more) : "");

  function listOf(title, results) {
    const list = element("ul", ...results.slice(0, FIRST_SHOWN).map(item));
    if (results.length > FIRST_SHOWN) {
      const all = element("button", results.length > MAX_SHOWN ? `Show the first ${MAX_SHOWN}` : `Show all ${results.length}`);
      all.addEventListener("click", () => {
        list.replaceChildren(...results.slice(0, MAX_SHOWN).map(item));
        list.querySelectorAll("a")[FIRST_SHOWN].focus();
      });
      list.append(element("li", all));
    }
    return element("div", element("h2", title), list);
  }

  function show({ notice, results }) {
    const message = notice || (results.length ? counted(results.length, "match", "matches") : "");
    byId("found-count").textContent = placesFailed ? `${message} (The towns and counties did not load.)` : message;
    const groups = Object.keys(GROUPS).map(group => [group, results.filter(result => result.group === group)]);
    // A call sign is listed before a town with the same spelling.
    const order = ([group, [best]]) => group === "stations" && best.order < 100 ? -1 : 0;
    byId("found").replaceChildren(...groups.filter(([, members]) => members.length)
      .sort((a, b) => order(a) - order(b)).map(([group, members]) => listOf(GROUPS[group], members)));
  }

  // Wait for the places to load, so that a station does not appear to be the only match.
  const prepare = () => Promise.all([load("lookups"), loadPlaces()]);

  // Shows the results, and returns those that are exactly what was asked for.
  async function search() {
    const query = box.value.trim();
    const isCurrent = () => query === box.value.trim();
    let found = { results: [] };
    if (query) {
      const isReady = await prepare().then(() => true, () => false);
      if (!isCurrent()) return [];
      found = isReady ? await lookUp(entries, query) : { notice: "The search did not load. Reloading may help.", results: [] };
    }
    // The visitor may have typed more while a file was loading.
    if (!isCurrent()) return [];
    show(found);
    return found.notice ? [] : found.results;
  }

  function readAddress() {
    const query = address.read().get("q") ?? "";
    if (query === box.value && byId("found-count").textContent) return;
    box.value = query;
    search();
  }

  box.addEventListener("focus", () => prepare().catch(() => {}));
  box.addEventListener("input", () => {
    address.write({ q: box.value });
    search();
  });
  box.addEventListener("keydown", async event => {
    if (event.key !== "Enter" || event.isComposing) return;
    const results = await search();
    if (results.length === 1) location.assign(results[0].href);
    else if (results.length) byId("found-count").append(". Choose one:");
  });
  byId("finder").addEventListener("keydown", event => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    const stops = [box, ...byId("found").querySelectorAll("a, button")];
    stops[stops.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  });
  addEventListener("popstate", readAddress);
  // The visitor may have started typing before this script loaded.
  if (box.value && document.activeElement === box) address.write({ q: box.value });
  readAddress();
  if (box.value) byId("finder").scrollIntoView({ block: "nearest" });
  markStarted("finder");
}
