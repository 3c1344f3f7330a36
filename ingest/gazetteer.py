"""The names and codes of countries, states and provinces."""

import re
import unicodedata


def _by_name(listing: str) -> dict[str, str]:
    entries = (entry.split(maxsplit=1) for entry in listing.replace("\n", " ").split(","))
    return {" ".join(name.split()): code for code, name in entries}


US_STATES = _by_name(
    """AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut, DE Delaware,
    DC District of Columbia, DC Washington DC, FL Florida, GA Georgia, HI Hawaii, ID Idaho, IL Illinois, IN Indiana,
    IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine, MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota,
    MS Mississippi, MO Missouri, MT Montana, NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico,
    NY New York, NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon, PA Pennsylvania, RI Rhode Island,
    SC South Carolina, SD South Dakota, TN Tennessee, TX Texas, UT Utah, VT Vermont, VA Virginia, WA Washington,
    WV West Virginia, WI Wisconsin, WY Wyoming, AS American Samoa, GU Guam, MP Northern Mariana Islands, PR Puerto Rico,
    VI Virgin Islands, VI US Virgin Islands"""
)
_PROVINCES = _by_name(
    """AB Alberta, BC British Columbia, MB Manitoba, NB New Brunswick, NL Newfoundland, NL Newfoundland and Labrador,
    NS Nova Scotia, NT Northwest Territories, NU Nunavut, ON Ontario, PE Prince Edward Island, QC Quebec,
    SK Saskatchewan, YT Yukon"""
)
# The codes are those of the FCC's foreign list, which are not ISO's; the names are Natural Earth's.
COUNTRIES = _by_name(
    """CA Canada, MX Mexico, AR Argentina, BF Bahamas, BB Barbados, BD Bermuda, BL Bolivia, BR Brazil, CI Chile,
    CO Colombia, CR Costa Rica, CU Cuba, DO Dominican Rep., EC Ecuador, ES El Salvador, GT Guatemala, GY Guyana, HT Haiti,
    HN Honduras, JM Jamaica, NI Nicaragua, PM Panama, PA Paraguay, PE Peru, UY Uruguay, VE Venezuela"""
)
# Islands in the FCC's list that are too small to have outlines. Each was identified from its stations' coordinates.
_ISLANDS = _by_name(
    """AG Antigua, GD Grenada, KN Saint Kitts and Nevis, MH Montserrat, NA Netherlands Antilles, ST Saint Lucia,
    VI British Virgin Islands"""
)
_OTHER_COUNTRY_NAMES = _by_name(
    "US USA, US United States, US United States of America, CA CAN, MX MEX, DO Dominican Republic, BF The Bahamas"
)


def _key(name: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", unicodedata.normalize("NFKD", name).upper())


def _keyed(codes: dict[str, str]) -> dict[str, str]:
    return {_key(name): code for name, code in codes.items()} | {code: code for code in codes.values()}


_COUNTRY_CODES = _keyed(COUNTRIES | _OTHER_COUNTRY_NAMES)
_STATE_CODES = {"US": _keyed(US_STATES), "CA": _keyed(_PROVINCES)}


def standard_country_code(code: str) -> str:
    """Return daytimer's code for a country. The FCC's list uses both ME and MX for Mexico."""
    return "MX" if code == "ME" else code


def country_code(text: str, name: str) -> str:
    """Return the FCC's code for a country name or code. Any two letters are accepted, since its codes are irregular."""
    code = _COUNTRY_CODES.get(_key(text))
    if code is None and re.fullmatch("[A-Za-z]{2}", text):
        code = text.upper()
    if code is None:
        raise ValueError(f"{name} {text!r} is not a country name or a two-letter FCC country code")
    return standard_country_code(code)


def state_code(text: str, country: str, name: str) -> str:
    """Return the postal code for a state name or code. An unknown foreign state is returned in upper case."""
    code = _STATE_CODES.get(country, {}).get(_key(text))
    if code is None and country == "US":
        raise ValueError(f"{name} {text!r} is not a US state or territory")
    return code or text.upper()


def area_names() -> list[dict[str, str | None]]:
    """Return the rows of the table `area_names`. If a code has two names, the first is used."""
    countries = {code: name for name, code in (COUNTRIES | _ISLANDS | {"United States": "US"}).items()}
    states = {code: name for name, code in reversed(US_STATES.items())}
    rows: list[dict[str, str | None]] = [
        {"country": code, "state": None, "area": name} for code, name in countries.items()
    ]
    return rows + [{"country": "US", "state": code, "area": name} for code, name in states.items()]
