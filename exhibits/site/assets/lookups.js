// Works out what kind of thing a search asks for, and looks it up. This loads when a visitor starts a search.
"use strict";

// Each script in assets/zip/ adds the ZIP codes that begin with its two digits.
const ZIP_CODES = {};
const ZIP_CODE = /^(?<before>\D*?)(?<zip>\d{5})(?<plusFour>[-–+ ]?\d{4}|-\d{0,3})?(?:[\s,]+usa?)?$/i;
const FACILITY_ID = /^(?<label>(?:(?:fcc|facility|fac|id|fin|number|no)[\s.:#]*)+|#\s*)?(?<id>[1-9]\d{0,5})$/i;
const TRANSLATOR = /\b[kw]\s?(?:2\d\d|300)\s?[a-z]{2}\b/i;
const CALL_SIGN = /^(?<call>[kw][a-z]{2,3}?)(?:[-\s(]*am\)?)?$/i;

function withFacilityId(id) {
  return stations.filter(station => station.id === Number(id))
    .map(station => ({ ...stationResult(station), more: `Facility ID ${id}`, order: 100 }));
}

async function lookUpZipCode(zip) {
  const prefix = zip.slice(0, 2);
  try {
    await load(`zip/${prefix}`);
  } catch {
    return { notice: "The ZIP codes did not load. Reload the page, or try a town.", results: [] };
  }
  const [fips, county] = ZIP_CODES[prefix].find(([, , endings]) => endings.split(" ").includes(zip.slice(2))) ?? [];
  if (!county) {
    const notice = `The Census Bureau lists no area for ZIP code ${zip}. A ZIP code that serves only PO boxes or one `
      + "organization usually has none. Try the ZIP code of a street address, or a town.";
    return { notice, results: [] };
  }
  if (!fips) return { notice: `The center of ZIP code ${zip} is in ${county}, which this study does not cover.`, results: [] };
  return { results: [{ group: "places", href: `county/${fips}.html`, text: county, more: `The center of ZIP code ${zip} is in this county.` }] };
}

async function lookUpTranslator(call) {
  const notice = `${call} is the call sign of an FM translator, and this site covers only AM stations.`;
  const known = await load("translators-data").then(() => TRANSLATORS, () => []);
  const results = known.filter(([translator]) => translator === call).flatMap(([, id, isListed]) => withFacilityId(id).map(result =>
    ({ ...result, more: isListed ? `${call} rebroadcasts this station.` : `${call} is nearby and has the same owner, so it probably rebroadcasts this station.` })));
  return { notice: results.length ? notice : `${notice} Try the AM station that it rebroadcasts.`, results };
}

async function withFormerCallSign(call) {
  const known = await load("former-data").then(() => FORMER, () => []);
  return known.filter(([former]) => former === call)
    .flatMap(([, id]) => withFacilityId(id).map(result => ({ ...result, more: `${call} is a former call sign of this station.` })));
}

function noMatchNotice(query) {
  const number = wordsOf(query).filter(word => !FILLER.has(word)).join(" ");
  if (/^\d+0$/.test(number) && number >= 540 && number <= 1700 && number[0] !== "0") return `No station in this study is on ${number} kHz.`;
  if (/^\d{3,4}$/.test(number)) return "Nothing matches. AM channels are 10 kHz apart, from 540 to 1700 kHz, and a ZIP code has five digits.";
  return `Nothing matches. Try a call sign, a nearby town, a county, a state, a ZIP code, or a frequency such as ${stations[0].channel}.`;
}

function lookUpWords(entries, query) {
  const { rest, notice } = withoutFm(query);
  const { matchType, results } = /\d\.\d*[1-9]/.test(rest) ? { results: [] } : matches(entries, rest);
  // What remains of "Kiss 97.7" is not the start of Kissimmee.
  if (notice) return { notice, results: matchType === "whole" ? results : [] };
  if (matchType === "near") return { notice: "Nothing matches exactly. Did you mean:", results };
  return { notice: results.length ? "" : noMatchNotice(query), results };
}

// Returns `results`, and a `notice` if they are not exactly what was asked for.
async function lookUp(entries, query) {
  const { label, id } = query.match(FACILITY_ID)?.groups ?? {};
  const byFacilityId = withFacilityId(id);
  if (label) return { notice: byFacilityId.length ? "" : `No AM station in this study has facility ID ${id}.`, results: byFacilityId };

  const [translator] = query.match(TRANSLATOR) ?? [];
  if (translator) return lookUpTranslator(translator.replace(/\s/g, "").toUpperCase());

  // Five digits alone can be both a ZIP code and a facility ID.
  const { before, zip } = query.match(ZIP_CODE)?.groups ?? {};
  if (zip) {
    const { notice, results } = await lookUpZipCode(zip);
    const named = matches(entries, before.replace(/\bzip(\s*code)?/i, ""));
    const byName = named.matchType === "whole" ? named.results : [];
    const message = notice && byFacilityId.length ? `One station has facility ID ${zip}. ${notice}` : notice;
    return { notice: message, results: [...results, ...byFacilityId, ...byName] };
  }

  const { notice, results } = lookUpWords(entries, query);
  const { call } = query.match(CALL_SIGN)?.groups ?? {};
  const renamed = call ? await withFormerCallSign(call.toUpperCase()) : [];
  if (renamed.length) return { results: [...renamed, ...notice ? [] : results] };
  // A short number is more likely a frequency, or part of a ZIP code, than a facility ID.
  if (byFacilityId.length && !results.length) return { notice: id.length > 5 ? "" : `${id} is not an AM channel in this study, but it is a facility ID.`, results: byFacilityId };
  return { notice, results: [...results, ...byFacilityId.filter(station => !results.some(result => result.href === station.href))] };
}
