// The map, its controls and the table beneath it. The address is the one record of the view, and all is drawn from it.
"use strict";

{
  const NATION = [[24.5, -124.8], [49.4, -66.9]], FIRST_ROWS = 10, MORE_ROWS = 50;
  const CHOICES = ["layer", "show", "state", "channel", "class"], OF_STATIONS = ["show", "channel", "class"];
  const radios = [...document.getElementsByName("scenario")];
  let layer, rowsShown, drawnFor, isDrawing = false;

  // Leaflet measures the map as it starts, so it must be in view.
  byId("explore").querySelector(".scripted").hidden = !window.L;
  const map = L.map("map", {
    renderer: L.canvas({ padding: 0.3 }), minZoom: 1, maxZoom: 11, zoomSnap: 0.25, scrollWheelZoom: false,
  });
  map.attributionControl.setPrefix("Leaflet").addAttribution("US Census Bureau, Natural Earth, GeoNames, FCC");
  // The wheel scrolls the page until the map is chosen.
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
    const given = address.read(), view = { station: given.get("station"), county: given.get("county") };
    const known = radios.find(radio => radio.value === given.get("scenario")) ?? radios.find(radio => radio.value === MAP.opening);
    known.checked = true;
    view.proposal = radios.indexOf(known);
    for (const name of CHOICES) {
      byId(name).value = given.get(name) ?? "";
      view[name] = byId(name).value ||= "";
    }
    for (const name of OF_STATIONS) byId(name).parentElement.hidden = Boolean(view.layer);
    const at = (given.get("at") ?? "").split(",").map(parseFloat);
    return { ...view, at: at.length === 3 && at.every(Number.isFinite) ? at : null };
  }

  function nameTowns() {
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

  function list() {
    const { seen, caption } = layer.inView(map.getBounds());
    byId("listed-count").textContent = caption;
    byId("listed-head").replaceChildren(...layer.headings.map(heading => Object.assign(element("th", heading), { scope: "col" })));
    byId("listed").replaceChildren(...seen.slice(0, rowsShown).map(each =>
      element("tr", ...layer.cells(each).map((parts, k) => element(k ? "td" : "th", ...parts)))));
    byId("more").hidden = seen.length <= rowsShown;
  }

  function frame(view) {
    const chosen = stationWithId.get(Number(view.station))?.at, still = { animate: false };
    if (view.at) map.setView(view.at.slice(0, 2), view.at[2], still);
    else if (chosen) map.setView(chosen, 7, still);
    else if ((view.state || (view.channel && !view.layer)) && layer.places.length) {
      map.fitBounds(L.latLngBounds(layer.places).pad(0.1), { ...still, maxZoom: 8 });
    } else map.fitBounds(NATION, still);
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
    const [at, account] = layer.popup() ?? [];
    if (at) popup.setLatLng(at).setContent(account).openOn(map);
    rowsShown = Math.max(Number(address.read().get("rows")) || 0, FIRST_ROWS);
    list();
    nameTowns();
    drawnFor = location.search;
    isDrawing = false;
  }

  const redraw = () => draw().catch(error => {
    reportFailure();
    throw error;
  });

  function here() {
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
    list();
    // The button may now be hidden, and the keyboard's place with it.
    byId("listed").rows[firstNew].querySelector("a").focus();
  });
  map.on("click", event => {
    const choice = layer.choiceAt(event.latlng);
    choice ? choose({ ...NOTHING_CHOSEN, ...choice, at: here() }) : map.closePopup();
  });
  map.on("mousemove", event => byId("map").classList.toggle("pointing", Boolean(layer?.choiceAt(event.latlng))));
  map.on("popupclose", () => isDrawing || address.write({ ...NOTHING_CHOSEN, at: here() }));
  map.on("moveend", () => {
    if (isDrawing || !layer) return;
    address.write({ at: here() });
    layer.rescale();
    list();
    nameTowns();
  });
  addEventListener("beforeprint", () => {
    byId("map").style.setProperty("--width", map.getSize().x + 2);
    byId("map").style.setProperty("--height", map.getSize().y + 2);
  });
  addEventListener("popstate", () => location.search === drawnFor || redraw());

  redraw().then(() => {
    started("explore");
    const hasView = ["scenario", "station", "county", "at", ...CHOICES].some(name => address.read().has(name));
    if (hasView && isNewVisit()) goTo("explore");
  });
}
