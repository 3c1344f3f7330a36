// The front page's search and map. A station's record is only ever set as text, so it cannot act as markup.
"use strict";

const MOST_FOUND = 12, ROWS_A_STEP = 10;
const NATION = [[24.5, -124.8], [49.4, -66.9]];
const FILTERS = ["channel", "state", "class"];
// In the order of drawing. Size and outline tell them apart as well as colour.
const KINDS = {
  none: { radius: 1.5, color: "#9aa1a9", fillColor: "#9aa1a9", weight: 0 },
  some: { radius: 2.5, color: "#3f8fc5", fillColor: "white", weight: 1 },
  sure: { radius: 3.2, color: "white", fillColor: "#14569b", weight: 0.5 },
  keeps: { radius: 5, color: "black", fillColor: "white", weight: 1.5 },
  loses: { radius: 5.5, color: "black", fillColor: "#e0592a", weight: 1.5 },
};
const LISTED_ORDER = ["sure", "some", "loses", "keeps", "none"];

const byId = id => document.getElementById(id);
const fold = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const wordsOf = text => fold(text).split(/[^a-z0-9]+/).filter(Boolean);

// A station whose site is not published has no `at`, and is not on the map.
const stations = DATA.stations.map(([id, call, channel, kind, city, state, licensee, at, licensed, answers]) => ({
  id, call, channel: String(channel), class: kind, state, licensee, licensed, at,
  place: [city, state].filter(Boolean).join(", "),
  words: wordsOf(`${call} ${city} ${state} ${licensee} ${channel}`),
  answers: answers.map(([kind, text, limitedBy, size, km]) => ({ kind, text, limitedBy, size, km })),
}));
const stationWithId = new Map(stations.map(station => [station.id, station]));

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function linkTo(station) {
  return Object.assign(element("a", station.call), { href: `station/${station.id}.html` });
}

// The view, which the address keeps.

let view = {}, rowsShown = ROWS_A_STEP;
const proposal = () => DATA.proposals.findIndex(([name]) => name === view.scenario);
const answerOf = station => station.answers[proposal()];
const passes = station => station.at && FILTERS.every(name => !view[name] || station[name] === view[name]);

function keepInAddress() {
  const parts = new URLSearchParams(Object.entries(view).filter(([, value]) => value));
  history.replaceState(null, "", `#${parts}`.replaceAll("%2C", ","));
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1)), names = DATA.proposals.map(([name]) => name);
  view = { scenario: names.includes(given.get("scenario")) ? given.get("scenario") : DATA.opening };
  for (const name of FILTERS) {
    byId(name).value = given.get(name) ?? "";
    view[name] = byId(name).value ||= "";
  }
  view.q = byId("search").value = given.get("q") ?? "";
  document.getElementsByName("scenario")[proposal()].checked = true;
  const at = (given.get("at") ?? "").split(",").map(parseFloat), chosen = stationWithId.get(Number(given.get("station")));
  if (at.length === 3 && at.every(Number.isFinite)) map.setView(at.slice(0, 2), at[2], { animate: false });
  else if (chosen?.at) map.setView(chosen.at, 7, { animate: false });
  else fitToFilters();
  view.station = chosen?.id;
  search();
  draw();
  if (["station", "at", ...FILTERS].some(name => given.get(name)) && !view.q) byId("explore").scrollIntoView();
}

// The search.

function search() {
  // "WUMY-AM", "WUMY(AM)" and "830 kHz" are how people write them.
  const typed = wordsOf(view.q), wanted = typed.filter((word, k) => !k || !["am", "khz"].includes(word));
  const matches = (word, own) => /^\d{3,}$/.test(word) ? own === word : own.startsWith(word);
  const rank = station => fold(station.call) === wanted[0] ? 0 : fold(station.call).startsWith(wanted[0]) ? 1 : 2;
  const found = stations
    .filter(station => wanted.length && wanted.every(word => station.words.some(own => matches(word, own))))
    .sort((a, b) => rank(a) - rank(b));
  const list = count => byId("found").replaceChildren(...found.slice(0, count).map(station =>
    element("li", linkTo(station), ` ${station.channel} kHz, ${station.place}. `, element("small", station.licensee))));
  list(MOST_FOUND);
  if (found.length > MOST_FOUND) {
    const all = element("button", `Show all ${found.length.toLocaleString("en")}`);
    all.addEventListener("click", () => {
      list(found.length);
      byId("found").querySelectorAll("a")[MOST_FOUND].focus();
    });
    byId("found").append(element("li", all));
  }
  byId("found-count").textContent = view.q.trim() && `${found.length.toLocaleString("en")} found`;
}

// The map, and the table of what is on it.

document.querySelectorAll(".scripted").forEach(part => part.hidden = false);
const map = L.map("map", {
  renderer: L.canvas({ tolerance: 5 }), minZoom: 1, maxZoom: 11, zoomSnap: 0.25, scrollWheelZoom: false,
});
map.attributionControl.setPrefix("Leaflet").addAttribution("US Census Bureau, Natural Earth, FCC");
// The wheel scrolls the page until the map is chosen.
map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
map.fitBounds(NATION);
for (const [isUs, rings] of DATA.land) {
  const paired = rings.map(ring => [Array.from({ length: ring.length / 2 }, (_, k) => ring.slice(2 * k, 2 * k + 2))]);
  const style = { color: "#a5abb2", weight: 0.7, fillColor: isUs ? "white" : "#eeeeea", fillOpacity: 1 };
  L.polygon(paired, { ...style, interactive: false }).addTo(map);
}
const markers = L.layerGroup().addTo(map), popup = L.popup({ autoPan: true, maxWidth: 240 });
const radiusOf = kind => KINDS[kind].radius * Math.min(Math.max(map.getZoom() / 4, 0.55), 1.8) ** 1.2;

function limiter(station) {
  const { limitedBy: id, km } = answerOf(station);
  if (id === null) return "";
  const [callSign, facts] = DATA.limiters[id], away = km === null ? "" : `; ${km.toLocaleString("en")} km away`;
  return element("span", stationWithId.has(id) ? linkTo(stationWithId.get(id)) : callSign, ` (${facts}${away})`);
}

function showChosen() {
  const station = stationWithId.get(view.station);
  if (!station || !passes(station)) return map.closePopup();
  const limit = limiter(station);
  popup.setLatLng(station.at).setContent(element("div",
    element("p", element("strong", linkTo(station)), ` ${station.channel} kHz, Class ${station.class}, ${station.place}`),
    element("p", `Licensed at night: ${station.licensed}`),
    element("p", `${DATA.proposals[proposal()][1]}: ${answerOf(station).text}`),
    limit && element("p", "Limited by ", limit),
  )).openOn(map);
}

function list() {
  const bounds = map.getBounds(), order = station => LISTED_ORDER.indexOf(answerOf(station).kind);
  const seen = stations.filter(station => passes(station) && bounds.contains(station.at))
    .sort((a, b) => order(a) - order(b) || answerOf(b).size - answerOf(a).size);
  byId("listed").replaceChildren(...seen.slice(0, rowsShown).map(station => element("tr", ...[
    [linkTo(station), ` ${station.channel}`], [station.place], [station.licensed], [answerOf(station).text], [limiter(station)],
  ].map(cell => element("td", ...cell)))));
  byId("listed-proposal").textContent = DATA.proposals[proposal()][1];
  byId("listed-count").textContent = `Stations in view: ${seen.length.toLocaleString("en")}, the surest and largest gains first`;
  byId("more").hidden = seen.length <= rowsShown;
}

function draw() {
  markers.clearLayers();
  for (const [kind, style] of Object.entries(KINDS)) {
    for (const station of stations.filter(each => passes(each) && answerOf(each).kind === kind)) {
      L.circleMarker(station.at, { ...style, kind, radius: radiusOf(kind), fillOpacity: 1, bubblingMouseEvents: false })
        .on("click", () => change({ station: station.id }, showChosen)).addTo(markers);
    }
  }
  rowsShown = ROWS_A_STEP;
  showChosen();
  list();
}

function fitToFilters() {
  const places = view.state || view.channel ? stations.filter(passes).map(station => station.at) : [];
  map.fitBounds(places.length ? L.latLngBounds(places).pad(0.1) : NATION, { maxZoom: 8, animate: false });
}

function change(parts, ...then) {
  Object.assign(view, parts);
  then.forEach(step => step());
  keepInAddress();
}

for (const item of byId("kinds").children) {
  const { color, fillColor, weight } = KINDS[item.dataset.kind], dot = element("span");
  Object.assign(dot.style, { borderColor: weight < 1 ? fillColor : color, background: fillColor });
  item.prepend(dot);
}
readAddress();

addEventListener("hashchange", () => location.hash.includes("=") && readAddress());
// Listeners, not "onkeydown" and its like, which cancel the key whenever they return false.
byId("search").addEventListener("input", event => change({ q: event.target.value }, search));
byId("search").addEventListener("keydown", event => {
  if (event.key === "Enter" && !event.isComposing) byId("found").querySelector("a")?.click();
});
byId("more").addEventListener("click", () => {
  const firstNew = rowsShown;
  rowsShown += 5 * ROWS_A_STEP;
  list();
  // The button may now be hidden, and the keyboard's place with it.
  byId("listed").rows[firstNew].querySelector("a").focus();
});
for (const radio of document.getElementsByName("scenario")) {
  radio.addEventListener("change", () => change({ scenario: radio.value }, draw));
}
for (const name of FILTERS) {
  byId(name).addEventListener("change", () => change({ [name]: byId(name).value }, fitToFilters, draw));
}
map.on("zoomend", () => markers.eachLayer(marker => marker.setRadius(radiusOf(marker.options.kind))));
map.on("popupclose", () => change({ station: undefined }));
map.on("moveend", () => {
  const { lat, lng } = map.getCenter();
  change({ at: `${lat.toFixed(3)},${lng.toFixed(3)},${map.getZoom()}` }, list);
});
