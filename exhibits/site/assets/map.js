// The map, its controls and the table beneath it. The view is stored only in the URL, and is always drawn from it.
"use strict";

{
  const NATION = [[24.5, -124.8], [49.4, -66.9]], FIRST_ROWS = 10, MORE_ROWS = 50;
  const CHOICES = ["layer", "show", "state", "channel", "class"], STATION_FILTERS = ["show", "channel", "class"];
  const radios = [...document.getElementsByName("scenario")];
  let layer, rowsShown, drawnQuery, isDrawing = false;

  // Leaflet measures the map as it starts, so it must be visible.
  byId("explore").querySelector(".scripted").hidden = !window.L;
  const map = L.map("map", {
    renderer: L.canvas({ padding: 0.3 }), minZoom: 1, maxZoom: 11, zoomSnap: 0.25, scrollWheelZoom: false,
  });
  map.attributionControl.setPrefix("Leaflet").addAttribution("US Census Bureau, Natural Earth, GeoNames, FCC");
  // The mouse wheel scrolls the page until the map has the focus.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  map.fitBounds(NATION);
  const borders = MAP.land.flatMap(([isUs, shape]) => {
    const style = { color: "#a5abb2", weight: 0.7, interactive: false };
    L.polygon(polygonsOf(shape), { ...style, fillColor: isUs ? "white" : "#eeeeea", fillOpacity: 1 }).addTo(map);
    return isUs ? L.polygon(polygonsOf(shape), { ...style, color: "#6b7280", fill: false }) : [];
  });
  const shapes = L.layerGroup().addTo(map), names = L.layerGroup().addTo(map);
  const popup = L.popup({ maxWidth: 250, maxHeight: 210, closeOnClick: false });

  function readView() {
    const params = address.read(), view = { station: params.get("station"), county: params.get("county") };
    const selected = radios.find(radio => radio.value === params.get("scenario")) ?? radios.find(radio => radio.value === MAP.opening);
    selected.checked = true;
    view.proposal = radios.indexOf(selected);
    for (const name of CHOICES) {
      byId(name).value = params.get(name) ?? "";
      // An unknown value leaves a menu with nothing selected, so select its default.
      if (!byId(name).value) byId(name).value = "";
      view[name] = byId(name).value;
    }
    for (const name of STATION_FILTERS) byId(name).parentElement.hidden = Boolean(view.layer);
    const at = (params.get("at") ?? "").split(",").map(parseFloat);
    return { ...view, at: at.length === 3 && at.every(Number.isFinite) ? at : null };
  }

  function labelTowns() {
    const taken = [], size = map.getSize();
    names.clearLayers();
    for (const [name, at] of MAP.towns) {
      const point = map.latLngToContainerPoint(at);
      if (taken.length >= (map.getZoom() < 5 ? 0 : 14)) break;
      if (point.x < 30 || point.y < 10 || point.x > size.x - 30 || point.y > size.y - 30) continue;
      if (taken.some(other => Math.abs(other.x - point.x) < 100 && Math.abs(other.y - point.y) < 45)) continue;
      taken.push(point);
      const icon = L.divIcon({ className: "town-name", html: element("span", name), iconSize: [140, 14], iconAnchor: [70, -5] });
      L.marker(at, { icon, interactive: false, keyboard: false }).addTo(names);
    }
  }

  function drawTable() {
    const { visible, caption } = layer.inView(map.getBounds());
    byId("listed-count").textContent = caption;
    byId("listed-head").replaceChildren(...layer.headings.map(heading => Object.assign(element("th", heading), { scope: "col" })));
    byId("listed").replaceChildren(...visible.slice(0, rowsShown).map(item =>
      element("tr", ...layer.cells(item).map((parts, k) => element(k === 0 ? "th" : "td", ...parts)))));
    byId("more").hidden = visible.length <= rowsShown;
  }

  function frame(view) {
    const chosen = stationWithId.get(Number(view.station))?.at, noAnimation = { animate: false };
    if (view.at) map.setView(view.at.slice(0, 2), view.at[2], noAnimation);
    else if (chosen) map.setView(chosen, 7, noAnimation);
    else if ((view.state || (view.channel && !view.layer)) && layer.places.length) {
      map.fitBounds(L.latLngBounds(layer.places).pad(0.1), { ...noAnimation, maxZoom: 8 });
    } else map.fitBounds(NATION, noAnimation);
  }

  async function draw() {
    if (readView().layer) await load("counties-data");
    const view = readView();
    isDrawing = true;
    layer = (view.layer ? countyLayer : stationLayer)(view, map);
    map.closePopup();
    frame(view);
    shapes.clearLayers();
    [...layer.shapes, ...(view.layer ? borders : [])].forEach(shape => shapes.addLayer(shape));
    layer.rescale();
    byId("map-title").textContent = layer.title;
    byId("map-key").replaceChildren(...layer.key);
    byId("in-view").className = view.layer ? "compare" : "";
    const [at, content] = layer.popup() ?? [];
    if (at) popup.setLatLng(at).setContent(content).openOn(map);
    rowsShown = Math.max(Number(address.read().get("rows")) || 0, FIRST_ROWS);
    drawTable();
    labelTowns();
    drawnQuery = location.search;
    isDrawing = false;
  }

  const redraw = () => draw().catch(error => {
    reportFailure();
    throw error;
  });

  function currentPosition() {
    const { lat, lng } = map.getCenter();
    return `${lat.toFixed(3)},${lng.toFixed(3)},${map.getZoom()}`;
  }

  function choose(parts) {
    address.write({ rows: "", ...parts }, { step: true });
    redraw();
  }

  const NOTHING_CHOSEN = { station: "", county: "" };
  radios.forEach(radio => radio.addEventListener("change", () => choose({ scenario: radio.value })));
  for (const name of CHOICES) {
    const framed = name === "state" || name === "channel" ? { at: "", ...NOTHING_CHOSEN } : {};
    byId(name).addEventListener("change", () => choose({ [name]: byId(name).value, ...framed }));
  }
  byId("more").addEventListener("click", () => {
    const firstNew = rowsShown;
    rowsShown += MORE_ROWS;
    address.write({ rows: rowsShown });
    drawTable();
    // The button may now be hidden, so move the keyboard focus to the first new row.
    byId("listed").rows[firstNew].querySelector("a").focus();
  });
  map.on("click", event => {
    const choice = layer.choiceAt(event.latlng);
    if (choice) choose({ ...NOTHING_CHOSEN, ...choice, at: currentPosition() });
    else map.closePopup();
  });
  map.on("mousemove", event => byId("map").classList.toggle("pointing", Boolean(layer?.choiceAt(event.latlng))));
  map.on("popupclose", () => {
    if (!isDrawing) address.write({ ...NOTHING_CHOSEN, at: currentPosition() });
  });
  map.on("moveend", () => {
    if (isDrawing || !layer) return;
    address.write({ at: currentPosition() });
    layer.rescale();
    drawTable();
    labelTowns();
  });
  addEventListener("beforeprint", () => {
    byId("map").style.setProperty("--width", map.getSize().x + 2);
    byId("map").style.setProperty("--height", map.getSize().y + 2);
  });
  addEventListener("popstate", () => {
    if (location.search !== drawnQuery) redraw();
  });

  redraw().then(() => {
    markStarted("explore");
    const hasView = ["scenario", "station", "county", "at", ...CHOICES].some(name => address.read().has(name));
    if (hasView && isNewVisit()) goTo("explore");
  });
}
