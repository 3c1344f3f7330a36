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

  function hint(query) {
    if (/\bfm\b|\d\.\d/i.test(query)) return "Only AM stations are here, from 540 to 1700 kHz.";
    const what = /^\s*\d{5}\b/.test(query) ? "ZIP codes are not known here." : "Nothing matches.";
    return `${what} Try a call sign, a nearby town, a county, a state, or a frequency such as ${stations[0].channel}.`;
  }

  function show() {
    const query = box.value.trim();
    const { matchType, results } = matches(entries, query);
    const count = counted(results.length, "match", "matches");
    const message = { none: query && hint(query), near: "Nothing matches exactly. Did you mean:" }[matchType] ?? count;
    byId("found-count").textContent = placesFailed ? `${message} (The towns and counties did not load.)` : message;
    const groups = Object.keys(GROUPS).map(group => [group, results.filter(result => result.group === group)]);
    // A call sign is listed before a town with the same spelling.
    const order = ([group, [best]]) => group === "stations" && best.order < 100 ? -1 : 0;
    byId("found").replaceChildren(...groups.filter(([, members]) => members.length)
      .sort((a, b) => order(a) - order(b)).map(([group, members]) => listOf(GROUPS[group], members)));
    return matchType === "near" ? [] : results;
  }

  // Wait for the places to load, so that a station does not appear to be the only match.
  async function search() {
    if (box.value.trim()) await loadPlaces();
    return show();
  }

  function readAddress() {
    const query = address.read().get("q") ?? "";
    if (query === box.value && byId("found-count").textContent) return;
    box.value = query;
    search();
  }

  box.addEventListener("focus", loadPlaces);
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
  // The visitor may have markStarted typing before this script loaded.
  if (box.value && document.activeElement === box) address.write({ q: box.value });
  readAddress();
  if (box.value) byId("finder").scrollIntoView({ block: "nearest" });
  markStarted("finder");
}
