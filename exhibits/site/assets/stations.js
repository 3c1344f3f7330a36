// The station records that the search and the map share.
"use strict";

const stateName = code => STATIONS.stateNames[code] ?? code;
const stations = STATIONS.rows.map(([id, call, channel, stationClass, city, state, licensee, isDaytimer, ownerWords]) => ({
  id, call, channel: String(channel), class: stationClass, city, state, licensee, isDaytimer, ownerWords,
  place: [city, stateName(state)].filter(Boolean).join(", "),
  href: `station/${id}.html`,
}));
const kindOf = station => station.isDaytimer ? "daytimer" : station.class && `Class ${station.class}`;
