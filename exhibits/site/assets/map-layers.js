// The map's two layers: stations and counties. Each provides its shapes, legend, table and pop-up.
"use strict";

const BLUE = "#14569b", RUST = "#c2410c", GRAY = "#8d949c";
// The marker styles, in drawing order. They differ in size and outline as well as in color.
const MARKS = {
  unstudied: { label: "Nighttime power not studied", radius: 1.5, color: GRAY, fillColor: "white", weight: 0.8 },
  same: { label: "No gain or loss", radius: 1.6, color: GRAY, fillColor: GRAY, weight: 0 },
  "may-gain": { label: "Gains power only under other assumptions", radius: 2.2, color: "#3f8fc5", fillColor: "white", weight: 1.2 },
  loses: { label: "Loses fewer than 10,000 listeners", radius: 2, color: "#f0a070", fillColor: "#f0a070", weight: 0 },
  gains: { label: "Gains nighttime power", radius: 3.1, color: "white", fillColor: BLUE, weight: 0.5 },
  "loses-more": { label: "Loses 10,000 to 100,000 listeners", radius: 3.6, color: "white", fillColor: RUST, weight: 0.5 },
  "loses-most": { label: "Loses 100,000 listeners or more", radius: 5.5, color: "#431407", fillColor: RUST, weight: 1.2 },
};
const TABLE_ORDER = ["gains", "loses", "may-gain", "same", "unstudied"];
// The minimum change for each shade, in percentage points of nighttime hours.
const SHADES = [
  [15, "#14569b", "up 15 percentage points or more"], [5, "#5f9fd0", "up 5 to 15"], [1, "#c3dcee", "up 1 to 5"], [-0.99, "white", "changes by less than 1"],
  [-4.99, "#fbd5b9", "down 1 to 5"], [-14.99, "#ec8f55", "down 5 to 15"], [-100, "#a8340a", "down 15 or more"],
];
const WAVES = { groundwave: "groundwave signal", skywave: "Class A skywave signal" };
// The words that follow a count of stations in the map's title, for each choice in the "Show" menu.
const SHOWN = {
  daytimers: ["daytimer"],
  "daytimers-gaining": ["daytimer that gains power", "daytimers that gain power"],
  gainers: ["station that gains power", "stations that gain power"],
  losers: ["station that loses listeners", "stations that lose listeners"],
};

MAP.stations.forEach(([at, licensed, today, isSingleTower, ...changes], k) => Object.assign(stations[k], {
  at, licensed: MAP.texts[licensed], today: MAP.texts[today], isSingleTower,
  changes: changes.map(([kind = 0, power = 0, limitedBy, km, newPowerW = 0, lost = 0, ...losses]) => (
    { kind: MAP.kinds[kind], power: MAP.texts[power], limitedBy, km, newPowerW, lost, losses: losses.map(loss => MAP.texts[loss]) })),
}));
const stationWithId = new Map(stations.map(station => [station.id, station]));

// Decodes polygons that are stored as latitude and longitude deltas, in hundredths of a degree.
const polygonsOf = shape => shape.map(rings => rings.map(steps => {
  const ring = [];
  for (let k = 0, lat = 0, lon = 0; k < steps.length; k += 2) ring.push([(lat += steps[k]) / 100, (lon += steps[k + 1]) / 100]);
  return ring;
}));

function keyItem(label, fill, edge = fill, size = 12) {
  const swatch = element("span.dot");
  Object.assign(swatch.style, { background: fill, borderColor: edge, width: `${size}px`, height: `${size}px` });
  return element("li", swatch, label);
}

function stationLayer(view, map) {
  const changeOf = station => station.changes[view.proposal];
  const title = MAP.proposals[view.proposal][1];
  const isShown = {
    daytimers: station => station.isDaytimer,
    "daytimers-gaining": station => station.isDaytimer && changeOf(station).kind === "gains",
    gainers: station => changeOf(station).kind === "gains",
    losers: station => changeOf(station).lost,
  }[view.show] ?? (() => true);
  const shown = stations.filter(station =>
    isShown(station) && ["state", "channel", "class"].every(name => !view[name] || station[name] === view[name]));
  const kind = station => view.show === "losers" ? "loses" : changeOf(station).kind;

  function markOf(station) {
    const { lost } = changeOf(station);
    if (kind(station) !== "loses" || lost < 1e4) return kind(station);
    return lost < 1e5 ? "loses-more" : "loses-most";
  }

  function compareStations(a, b) {
    const figure = station => changeOf(station)[kind(station) === "gains" ? "newPowerW" : "lost"];
    return TABLE_ORDER.indexOf(kind(a)) - TABLE_ORDER.indexOf(kind(b)) || a.isSingleTower - b.isSingleTower || figure(b) - figure(a);
  }

  function limiter(station) {
    const { limitedBy: id, km } = changeOf(station);
    if (!id) return "";
    const [call, facts] = MAP.limiters[id], away = km ? `; ${km.toLocaleString("en")} km away` : "";
    return element("span", stationWithId.has(id) ? link(stationWithId.get(id).href, call) : call, " ", element("small", `${facts}${away}`));
  }

  function outcome(station) {
    const { kind: changeKind, power, losses } = changeOf(station);
    return [power && element(changeKind === "gains" ? "span.up" : "span.flat", power), ...losses.flatMap(loss => [" ", element("span.down", loss)])];
  }

  const today = station => station.today || station.licensed;
  const about = station => [station.place, kindOf(station), station.isSingleTower && "modeled as a single tower"].filter(Boolean).join("; ");
  const name = station => [link(station.href, station.call), ` ${station.channel} `, element("small", about(station))];
  const popupEntry = station => element("div.account",
    element("p", ...name(station)),
    element("p", `Licensed at night: ${station.licensed}`),
    today(station) === station.licensed ? "" : element("p", `Today's rules allow: ${today(station)}`),
    element("p", `${title}: `, ...outcome(station)),
    limiter(station) && element("p", "Its power is limited by ", limiter(station)));
  const radius = mark => MARKS[mark].radius * Math.min(Math.max(map.getZoom() / 4, 0.55), 1.8) ** 1.2;
  const byMark = Object.keys(MARKS).map(mark => [mark, shown.filter(station => markOf(station) === mark)]).filter(([, members]) => members.length);
  const markers = byMark.flatMap(([mark, members]) => members.map(station =>
    L.circleMarker(station.at, { ...MARKS[mark], mark, radius: radius(mark), fillOpacity: 1, interactive: false })));
  // Many stations share a tower, so a click selects all the stations under it, nearest first.
  const stationsAt = place => {
    const point = map.project(place);
    return shown.map(station => [station, map.project(station.at).distanceTo(point)])
      .filter(([station, distance]) => distance <= radius(markOf(station)) + 5).sort((a, b) => a[1] - b[1]).map(([station]) => station);
  };

  return {
    title: `${title} at night: ${counted(shown.length, ...SHOWN[view.show] ?? ["station"])}`,
    shapes: markers,
    rescale: () => markers.forEach(marker => marker.setRadius(radius(marker.options.mark))),
    key: ["gains", "may-gain", "loses", "loses-more", "loses-most", "same", "unstudied"].flatMap(mark => {
      const { label, fillColor, color, radius: size } = MARKS[mark];
      const [, members] = byMark.find(([candidate]) => candidate === mark) ?? [];
      return members ? keyItem(`${label} (${members.length.toLocaleString("en")})`, fillColor, color === "white" ? fillColor : color, 3 + 2.2 * size) : [];
    }),
    places: shown.map(station => station.at),
    headings: ["Station (kHz)", "Nighttime power allowed today", title, "Power limited by"],
    inView(bounds) {
      const visible = shown.filter(station => bounds.contains(station.at)).sort(compareStations);
      const order = view.show === "losers" ? "with the largest losses first" : "with the highest new powers first";
      return { visible, caption: `${counted(visible.length, "station")} in view${visible.length > 1 ? `, ${order}` : ""}` };
    },
    cells: station => [name(station), [today(station)], outcome(station), [limiter(station)]],
    choiceAt: place => stationsAt(place)[0] && { station: stationsAt(place)[0].id },
    popup() {
      const chosen = stationWithId.get(Number(view.station));
      if (!shown.includes(chosen)) return null;
      const all = [chosen, ...stationsAt(chosen.at).filter(station => station !== chosen)];
      return [chosen.at, element("div", all.length > 1 ? element("p.count", `${all.length} stations at or near this spot`) : "", ...all.map(popupEntry))];
    },
  };
}

let counties;

function countyLayer(view) {
  counties ??= COUNTIES.map(([fips, name, state, shape, groundwave, skywave]) => {
    const polygon = L.polygon(polygonsOf(shape), { color: "#c9ccd1", fillOpacity: 1, weight: 0.4 });
    return { fips, name: `${name}, ${stateName(state)}`, state, polygon, at: polygon.getBounds().getCenter(), groundwave, skywave };
  });
  const title = MAP.proposals[view.proposal][1];
  const shown = counties.filter(county => !view.state || county.state === view.state);
  const shares = county => county[view.layer].slice(2 * view.proposal, 2 * view.proposal + 2).map(share => share / 10);
  const change = county => Math.round(10 * (shares(county)[1] - shares(county)[0])) / 10;
  const percent = share => share < 1 ? "under 1%" : share > 99 ? "over 99%" : `${Math.round(share)}%`;
  const changeLabel = county => Math.abs(change(county)) < 1 ? element("span.flat", "less than 1 point")
    : element(change(county) > 0 ? "span.up" : "span.down", `${change(county) > 0 ? "up" : "down"} ${counted(Math.round(Math.abs(change(county))), "point")}`);
  const name = county => link(`county/${county.fips}.html`, county.name);
  let clicked;
  for (const county of shown) {
    const [, shade] = SHADES.find(([minimum]) => change(county) >= minimum);
    county.polygon.setStyle({ fillColor: shade }).off("click").on("click", event => clicked = [event.latlng, county]);
  }

  return {
    title: `${title}: change in the share of nighttime hours in which the average resident's best ${WAVES[view.layer]} is clear`,
    shapes: shown.map(county => county.polygon),
    rescale() {},
    key: SHADES.map(([, shade, label]) => keyItem(label, shade, GRAY)),
    places: shown.map(county => county.at),
    headings: ["County", "Today", title, "Change"],
    inView(bounds) {
      const visible = shown.filter(county => bounds.intersects(county.polygon.getBounds()))
        .sort((a, b) => Math.abs(change(b)) - Math.abs(change(a)));
      return { visible, caption: `${counted(visible.length, "county", "counties")} in view, with the largest changes first` };
    },
    cells: county => [[name(county)], ...shares(county).map(share => [percent(share)]), [changeLabel(county)]],
    choiceAt: place => clicked?.[0].equals(place) && { county: clicked[1].fips },
    popup() {
      const chosen = shown.find(county => county.fips === view.county);
      if (!chosen) return null;
      const [before, after] = shares(chosen).map(percent);
      return [chosen.at, element("div.account", element("p", name(chosen)),
        element("p", `The best ${WAVES[view.layer]} is clear in ${before} of nighttime hours today.`),
        element("p", `${title}: ${after} of the hours. Change: `, changeLabel(chosen)))];
    },
  };
}
