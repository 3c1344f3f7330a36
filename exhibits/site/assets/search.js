// The front page's search box and its results.
"use strict";

{
  const GROUPS = { lists: "States and channels", places: "Towns and counties", stations: "Stations", pages: "Pages" };
  const FIRST_SHOWN = 5, MOST_SHOWN = 300;
  const box = byId("search"), entries = stationEntries();
  let placesAdded, placesFailed = false;

  const withPlaces = () => placesAdded ??= load("places-data")
    .then(() => placeEntries().forEach(each => entries.push(each)))
    .catch(() => placesFailed = true);

  const item = ({ href, text, about, more }) =>
    element("li", link(href, text), about ? ` ${about}` : "", more ? element("small", more) : "");

  function listOf(title, found) {
    const list = element("ul", ...found.slice(0, FIRST_SHOWN).map(item));
    if (found.length > FIRST_SHOWN) {
      const all = element("button", found.length > MOST_SHOWN ? `Show the first ${MOST_SHOWN}` : `Show all ${found.length}`);
      all.addEventListener("click", () => {
        list.replaceChildren(...found.slice(0, MOST_SHOWN).map(item));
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
    const query = box.value.trim(), { how, found } = matches(entries, query);
    const count = counted(found.length, "match", "matches");
    const said = { none: query && hint(query), near: "Nothing matches exactly. Did you mean:" }[how] ?? count;
    byId("found-count").textContent = placesFailed ? `${said} (The towns and counties did not load.)` : said;
    const groups = Object.keys(GROUPS).map(group => [group, found.filter(each => each.group === group)]);
    // A call sign goes before a town that is spelt the same.
    const order = ([group, [best]]) => group === "stations" && best.order < 100 ? -1 : 0;
    byId("found").replaceChildren(...groups.filter(([, some]) => some.length)
      .sort((a, b) => order(a) - order(b)).map(([group, some]) => listOf(GROUPS[group], some)));
    return how === "near" ? [] : found;
  }

  // It waits for the places, lest a station seem the only match.
  async function search() {
    if (box.value.trim()) await withPlaces();
    return show();
  }

  function readAddress() {
    const query = address.read().get("q") ?? "";
    if (query === box.value && byId("found-count").textContent) return;
    box.value = query;
    search();
  }

  box.addEventListener("focus", withPlaces);
  box.addEventListener("input", () => {
    address.write({ q: box.value });
    search();
  });
  box.addEventListener("keydown", async event => {
    if (event.key !== "Enter" || event.isComposing) return;
    const found = await search();
    if (found.length === 1) location.assign(found[0].href);
    else if (found.length) byId("found-count").append(". Choose one:");
  });
  byId("finder").addEventListener("keydown", event => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    const stops = [box, ...byId("found").querySelectorAll("a, button")];
    stops[stops.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  });
  addEventListener("popstate", readAddress);
  // Someone may have begun to type before this script arrived.
  if (box.value && document.activeElement === box) address.write({ q: box.value });
  readAddress();
  if (box.value) byId("finder").scrollIntoView({ block: "nearest" });
  started("finder");
}
