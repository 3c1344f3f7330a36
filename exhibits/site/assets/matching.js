// Matches a search query against stations, places, states and channels.
"use strict";

// Words that people add to a query but that identify nothing: "WMIC radio", "AM 660", "660khz".
const FILLER = new Set(["am", "khz", "kilohertz", "kc", "radio", "station", "stations", "the", "in", "on", "usa"]);
const ABBREVIATIONS = [["st", "saint"], ["ste", "sainte"], ["ft", "fort"], ["mt", "mount"], ["pt", "point"], ["co", "county"],
  ["n", "north"], ["s", "south"], ["e", "east"], ["w", "west"]];
// "Co" usually means Colorado, so "co" in a name expands to "county", but "county" does not shorten to "co".
const OTHER_SPELLING = new Map(ABBREVIATIONS.flatMap(([short, long]) => [[short, long], [long, short]]).filter(([, to]) => to !== "co"));
const SHORT_NAMES = {
  __proto__: null, "New York City, New York": "nyc", "Los Angeles, California": "la", "Philadelphia, Pennsylvania": "philly",
  "San Francisco, California": "sf", "Oklahoma City, Oklahoma": "okc", "Salt Lake City, Utah": "slc",
};
const PAGES = [
  ["questions.html#alerts", "Emergency alerts", "EAS Primary Entry Points PEP FEMA"],
  ["decision.html", "The decision", "compare options scorecard"],
  ["questions.html", "The FCC's questions", "answers SQL"],
  ["method.html", "Method and caveats", "methodology sources"],
  ["data.html", "Get the data", "download CSV Parquet"],
];

const wordsOf = text => normalizeText(text)
  .replace(/['’]|(?<=\b[a-z])\.(?=[a-z]\b)|(?<=\d),(?=\d{3})|(?<=\d{3})\.0+\b/g, "").match(/[a-z]+|\d+/g) ?? [];

// An FM frequency, from 87.9 to 107.9 MHz. Without its decimal, it needs "FM" beside it, as in "Rock 101 FM".
const FM_FREQUENCY = /(?<![\d.,])(?:8[7-9]|9\d|10[0-7])(?:[.,]\d0?(?!\d)|(?=\s*fm\b))|(?<=\bfm\s*)(?:8[89]|9\d|10[0-8])(?![\d.,])/gi;
// The suffixes of FM and television call signs, as in "WUMY-FM", "WUMYFM", "WXYZ-LP" and "WXYZ-HD2".
const NOT_AM = /(?<![a-z])(?:fm\d?|mhz|lpfm|hd\d)\b|(?<=\b[kw][a-z]{2,3})(?:fm|-(?:lp|tv))\b/gi;

// Removes whatever refers to FM from a query. `notice` is empty if nothing does.
function withoutFm(query) {
  const rest = query.replace(FM_FREQUENCY, " ").replace(NOT_AM, " ");
  // Another decimal means that the query is something else, such as a latitude and longitude.
  if (rest === query || /\d\.\d/.test(rest)) return { rest: query, notice: "" };
  const [frequency] = query.match(FM_FREQUENCY) ?? [];
  const notice = frequency ? `${frequency} is an FM frequency, and this site covers only AM stations.`
    : `This site covers only AM stations, not ${/-tv\b/i.test(query) ? "television" : "FM"}.`;
  return { rest, notice };
}

// Returns a name's words in both spellings, and also run together, as in "LaCrosse".
function spellings(name) {
  const words = wordsOf(name);
  return [...words, ...words.flatMap(word => OTHER_SPELLING.get(word) ?? []), words.join("")];
}

const stateWords = code => code ? [normalizeText(code), ...wordsOf(stateName(code))] : [];

// Builds a search entry. `names` are in order of importance. Words in `context` can only narrow a search,
// so "Michigan" alone does not match every town in Michigan.
function entry(facts, names, context = []) {
  const short = SHORT_NAMES[facts.text], [first, ...rest] = names.map(spellings);
  return { ...facts, short, length: wordsOf(names[0]).length, names: [short ? [...first, short] : first, ...rest], context };
}

const stationResult = station => ({
  group: "stations", href: station.href, text: station.call,
  about: [`${station.channel} kHz`, station.place, kindOf(station)].filter(Boolean).join(", "), more: station.licensee,
});

function stationEntries() {
  const channels = [...new Set(stations.map(station => station.channel))];
  return [
    ...STATIONS.states.map(code => entry(
      { group: "lists", href: `state/${code}.html`, text: stateName(code), about: "its stations and counties" },
      [stateName(code), code], ["state", "of"])),
    ...PAGES.map(([href, text, words]) => entry({ group: "pages", href, text }, [text, words])),
    ...channels.map(khz => entry(
      { group: "lists", href: `channel/${khz}.html`, text: `${khz} kHz`, about: "every station on the channel" }, [khz])),
    ...stations.map(station => entry(
      stationResult(station),
      [station.call, station.city, `${station.channel} ${stateWords(station.state).join(" ")}`, station.licensee, station.ownerWords])),
  ];
}

function placeEntries() {
  return PLACES.flatMap(([fips, county, state, size, ...towns]) => {
    const href = `county/${fips}.html`, context = stateWords(state);
    const entries = [entry({ group: "places", href, text: `${county}, ${stateName(state)}`, size }, [county], [...context, "county"])];
    for (let k = 0; k < towns.length; k += 3) {
      const [id, town, townSize] = towns.slice(k, k + 3);
      entries.push(entry(
        { group: "places", href: `${href}#town-${id}`, text: `${town}, ${stateName(state)}`, about: county.endsWith("(city)") ? "" : `in ${county}`, size: townSize },
        [town], context));
    }
    return entries;
  });
}

// A typo is the wrong letters doubled, one letter added, dropped or changed, or two letters swapped.
function isOneTypoFrom(typed, word) {
  if (typed[0] === word[0] && typed.replace(/(.)\1/g, "$1") === word.replace(/(.)\1/g, "$1")) return true;
  if (Math.abs(typed.length - word.length) > 1) return false;
  let k = 0;
  while (k < typed.length && typed[k] === word[k]) k++;
  const [a, b] = [typed.slice(k), word.slice(k)];
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || a[1] + a[0] + a.slice(2) === b;
}

const isNumber = word => word.charCodeAt(0) < 65;
// Each matcher is tried only if the previous one matched nothing, so that KGB is not buried among KGBC and others.
const MATCHERS = {
  whole: (typed, word) => typed === word,
  prefix: (typed, word) => isNumber(typed) && typed.length > 2 ? typed === word : word.startsWith(typed),
  near: (typed, word) => typed === word || (typed.length > 3 && !isNumber(typed) && isOneTypoFrom(typed, word)),
};

// Lower is better; undefined is no match.
function rank(candidate, typed, test) {
  const isIn = words => word => words.some(nameWord => test(word, nameWord));
  const best = candidate.names.findIndex(name => typed.some(isIn(name)));
  if (best < 0) return undefined;
  if (!typed.every(word => isIn(candidate.context)(word) || candidate.names.some(name => isIn(name)(word)))) return undefined;
  const worst = Math.max(...typed.map(word => candidate.names.findIndex(name => isIn(name)(word))));
  const isWholeName = typed.filter(isIn(candidate.names[0])).length >= candidate.length || typed.includes(candidate.short);
  return 100 * best + 10 * worst + (isWholeName ? 0 : 1);
}

function matches(entries, query) {
  const all = wordsOf(query);
  const significant = all.filter(word => !FILLER.has(word));
  // The word "in" is a state in "Gary IN", but is filler in "radio in Gary".
  const variants = [all.filter((word, k) => !FILLER.has(word) || (word === "in" && k > 0 && k === all.length - 1)), significant, all];
  // "WMICAM" is WMIC, unless something is spelled that way.
  variants.push(significant.map(word => word.replace(/^([kw][a-z]{2,3})am$/, "$1")));
  for (const [matchType, test] of Object.entries(MATCHERS)) {
    for (const typed of new Map(variants.filter(words => words.length).map(words => [words.join(), words])).values()) {
      const results = entries.map(candidate => [candidate, rank(candidate, typed, test)]).filter(([, order]) => order !== undefined);
      results.sort(([a, first], [b, second]) => first - second || (b.size ?? 0) - (a.size ?? 0));
      // "Pittsburg" is a whole word of West Pittsburg, but may be the start of Pittsburgh.
      if (matchType === "whole" && !results.some(([, order]) => order % 10 === 0)) continue;
      if (results.length) return { matchType, results: results.map(([candidate, order]) => ({ ...candidate, order })) };
    }
  }
  return { matchType: "none", results: [] };
}
