"""Scenarios: sets of allocation rules, read from TOML."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from am_engine.rules.toml_file import NAME_PATTERN, ScenarioError, name_from_file, read_toml, validated

BUILT_IN_FOLDER = Path(__file__).parent / "scenarios"
# The default angle to either side of a measured radial within which its measurements apply.
DEFAULT_HALF_WIDTH_DEG = 10.0
CURRENT = "current"
_BUILT_IN = {path.stem: read_toml(path) for path in sorted(BUILT_IN_FOLDER.glob("*.toml"))}
# A built-in scenario with a `position` is studied by default, and scenarios are displayed in that order.
_POSITIONS = {name: file["position"] for name, file in _BUILT_IN.items() if "position" in file}
DEFAULT_SCENARIOS = tuple(sorted(_POSITIONS, key=_POSITIONS.__getitem__))

Level = Annotated[float, Field(ge=0.05, le=100, strict=True)]
LevelOrNone = Annotated[float, Field(ge=0, le=100, strict=True)]
Ratio = Annotated[float, Field(ge=0.01, le=100, strict=True)]
Percent = Annotated[float, Field(ge=0, le=100, strict=True)]
Switch = Annotated[bool, Field(strict=True)]
Countries = Literal["all"] | tuple[Annotated[str, Field(pattern="^[A-Z]{2}$")], ...]
RssLocation = Literal["site", "contour"]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class ClassA(Settings):
    """Protection of US Class A stations."""

    night_method: Literal["single_signal", "single_signal_at_nif", "rss"]
    """How co-channel skywave interference is limited at night. `single_signal` limits each signal separately at the
    protected contour (§73.182(l)). `single_signal_at_nif` also reduces the groundwave contour to the nighttime
    interference-free (NIF) contour. `rss` uses the root sum square (RSS) method of §73.182(k)."""
    night_contour: Literal["skywave", "groundwave"]
    """The type of contour that `single_signal` protects at night: the 50% skywave contour together with the groundwave
    contour, or the groundwave contour alone."""
    night_contour_mv_m: Level
    """The field strength of a Class A station's protected nighttime contour, outside Alaska."""
    alaska_night_contour: Literal["skywave", "groundwave"]
    """The type of contour that is protected at night in Alaska, where the single-signal method always applies."""
    alaska_night_contour_mv_m: Level
    """The field strength of an Alaskan Class A station's protected nighttime contour."""
    co_channel_ratio: Ratio
    """The required ratio of desired to undesired field on the same channel. A ratio of 20 is 26 dB."""
    first_adjacent_ratio: Ratio
    """The required ratio of desired to undesired field on a channel 10 kHz away. A ratio of 2 is 6 dB."""
    first_adjacent_contour_mv_m: Level
    """The groundwave contour that is protected from first-adjacent stations."""
    rss_exclusion_pct: Percent
    """The exclusion percentage in a Class A station's co-channel RSS, if `night_method` uses one. A new contribution to
    that RSS may always be as high as `night_contour_mv_m`."""
    rss_at: RssLocation
    """Where a Class A station's RSS is calculated: at its site, or along its protected contour."""
    day_contour_mv_m: Level
    """The groundwave contour that is protected from co-channel stations in the daytime, outside Alaska."""
    alaska_day_contour_mv_m: Level
    """The groundwave contour that is protected from co-channel stations in the daytime in Alaska."""
    day_received_mv_m: Level
    """The daytime contour within which a Class B, C or D station may not receive interference from a Class A station.
    This is the limit on overlap received, where the other settings limit overlap caused."""


# The daytime-only settings within the sections that otherwise apply at night.
DAYTIME_SETTINGS = {
    ("class_a", "day_contour_mv_m"),
    ("class_a", "alaska_day_contour_mv_m"),
    ("class_a", "day_received_mv_m"),
}


class RssSettings(Settings):
    """Nighttime protection of Class B stations, and every station's nighttime interference-free (NIF) level."""

    protection_exclusion_pct: Percent
    """The exclusion percentage in the root sum square (RSS) of interference that protects a Class B station."""
    coverage_exclusion_pct: Percent
    """The exclusion percentage in the RSS that determines a station's NIF level."""
    counts_first_adjacent: Switch
    """Whether first-adjacent stations count in the protection and coverage RSS, and are limited by them."""
    co_channel_ratio: Ratio
    """The required ratio of desired to undesired field on the same channel."""
    first_adjacent_ratio: Ratio
    """The required ratio of desired to undesired field on a channel 10 kHz away."""
    floor_mv_m: Level
    """A new contribution to a Class B station's RSS may always be as high as this level."""
    contour_mv_m: Level
    """A Class B station is protected at night to this groundwave contour, or to its NIF level if that is higher."""
    rss_at: RssLocation
    """Where a Class B station's RSS is calculated: at its site, or along its protected contour."""


class Day(Settings):
    """Daytime protection of Classes B, C and D, and second- and third-adjacent protection of every class (§73.37(a))."""

    contour_mv_m: Level
    """The protected daytime groundwave contour of a Class B, C or D station."""
    co_channel_ratio: Ratio
    """The required ratio of desired to undesired field on the same channel."""
    first_adjacent_ratio: Ratio
    """The required ratio of desired to undesired field on a channel 10 kHz away."""
    second_adjacent_mv_m: LevelOrNone
    """Stations 20 kHz apart may not have overlapping contours at this level. A value of 0 means no protection."""
    third_adjacent_mv_m: LevelOrNone
    """Stations 30 kHz apart may not have overlapping contours at this level. A value of 0 means no protection."""


class CriticalHours(Settings):
    """Protection of Class A stations for the two hours after sunrise and the two hours before sunset (§73.187)."""

    protects_class_a: Switch
    """Whether Class A stations receive additional protection during critical hours."""
    contour_mv_m: Level
    """The Class A groundwave contour to which distance is measured for the curves of §73.187."""


class Twilight(Settings):
    """Presunrise and postsunset operation (§73.99)."""

    class_a_protection: Literal["skywave", "rss"]
    """How Class A stations are protected from presunrise and postsunset operation. `skywave` is today's rule. `rss` is
    Alternative 2, which protects the 0.5 mV/m groundwave contour or the nighttime interference-free contour."""
    class_b_exclusion_pct: Percent
    """The exclusion percentage in the co-channel RSS that protects a Class B station after sunset (§73.99(f)(7))."""
    class_b_floor_mv_m: Level
    """A new contribution to a Class B station's RSS after sunset may always be as high as this level."""


class Interferers(Settings):
    """Which stations count in an RSS. These assumptions apply both to a scenario and to its baseline of today's rules."""

    counted: Literal["screened", "all_listed", "neighbours", "domestic"] = "screened"
    """Which stations count as interferers. `screened` omits Cuba, notifications that a source shows as not accepted or
    as on IFRB List B, notifications without a call sign, foreign signals on adjacent channels, and US Class D nighttime
    operations. `neighbours` also omits every foreign country but Canada and Mexico, and `domestic` omits every foreign
    country. `all_listed` omits nothing."""
    foreign_countries: Countries
    """The FCC codes of the foreign countries that count in a US station's RSS. A list overrides the countries that
    `counted` selects, and `[]` means none. With `"all"`, `counted` selects the countries."""
    counts_unknown_patterns: Switch = False
    """Whether a directional interferer without tower data counts in an RSS that sets a limit. If so, it counts at its
    full RMS, except that a US station's signal toward a mainland Class A station is capped at what today's
    single-signal rule permits."""
    merge_within_km: Annotated[float, Field(ge=0, le=500, strict=True)]
    """Foreign notifications on the same channel within this distance are counted once, using the strongest."""


class Foreign(Settings):
    """Treaty protection of foreign stations (§73.28(b)(1)). The built-in values are those of the Region 2 agreement."""

    class_a_contour_mv_m: Level
    """The nominal nighttime level of a foreign Class A station. The level in noise zone 2 scales in proportion."""
    co_channel_ratio: Ratio
    """The required ratio of desired to undesired field on the same channel, day and night."""
    rss_exclusion_pct: Percent
    """The exclusion percentage in a foreign station's RSS."""
    floor_mv_m: Level
    """A new contribution to a foreign Class B station's RSS may always be as high as this level, which is half of the
    station's nominal nighttime level. The levels for Class C and for noise zone 2 scale in proportion."""


class Power(Settings):
    """Limits on power, and protection of construction permits."""

    night_cap_w: Annotated[float, Field(ge=1, le=50_000, strict=True)]
    """The highest night power that the scenario allows any station. §73.21 allows 50 kW."""
    narba_note: Switch = True
    """Whether a regional Class B is limited, day and night, to what a 5 kW single tower would radiate toward the
    Bahamas and the Dominican Republic (§73.21(b), note). It is never applied in Alaska, Hawaii or the Pacific."""
    protects_permits: Switch = True
    """Whether a US Class A or B construction permit is protected at night as if it were built (§73.3571(f))."""


class Scenario(Settings):
    name: Annotated[str, Field(pattern=NAME_PATTERN)]
    description: str = ""
    citation: str = ""
    class_a: ClassA
    rss: RssSettings
    day: Day
    critical_hours: CriticalHours
    twilight: Twilight
    interferers: Interferers
    foreign: Foreign
    power: Power
    title: Annotated[str, StringConstraints(strip_whitespace=True, max_length=60, pattern=r"^\P{C}*$")] = ""


def built_in_names() -> list[str]:
    return list(_BUILT_IN)


def title_of(scenario: Scenario) -> str:
    """Return the scenario's title, or its name if it has no title or has the title of a different built-in scenario."""
    reserved_titles = (file.get("title") for name, file in _BUILT_IN.items() if name != scenario.name)
    return scenario.title if scenario.title and scenario.title not in reserved_titles else scenario.name


def titled(scenario: Scenario) -> Scenario:
    """Return the scenario with the title that a warehouse stores for it, so that it equals its stored copy."""
    return scenario.model_copy(update={"title": title_of(scenario)})


def overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Return a copy of `base` with the changes applied, merging each section."""
    return base | {
        key: base[key] | value if isinstance(value, dict) and isinstance(base.get(key), dict) else value
        for key, value in changes.items()
    }


def _locate(name_or_file: str, folder: Path) -> Path:
    if name_or_file in built_in_names():
        return BUILT_IN_FOLDER / f"{name_or_file}.toml"
    with suppress(OSError, ValueError):  # the name is too long or contains a NUL
        if (folder / name_or_file).is_file():
            return folder / name_or_file
    raise ScenarioError(
        f"no scenario or file {name_or_file[:300]!r}; the built-in scenarios are {', '.join(built_in_names())}"
    )


def _load(path: Path, chain: tuple[Path, ...]) -> Scenario:
    if path.resolve() in chain or len(chain) > 20:
        raise ScenarioError(f"{path}: `extends` is circular, or is over 20 files deep")
    not_inherited = {"name": name_from_file(path), "title": "", "description": "", "citation": ""}
    settings = not_inherited | read_toml(path)
    # `position` applies only to built-in scenarios, but a user's file may have started as a copy of one.
    settings.pop("position", None)
    if path != BUILT_IN_FOLDER / f"{CURRENT}.toml":
        base = _load(_locate(str(settings.pop("extends", CURRENT)), path.parent), (*chain, path.resolve()))
        settings = overlay(base.model_dump(), settings)
    return validated(Scenario, settings, path)


def load_scenario(name_or_file: str | Path, folder: Path = Path()) -> Scenario:
    """Read a set of allocation rules.

    Parameters
    ----------
    name_or_file : str or Path
        A built-in name, such as `alt_2`, or a TOML file, which extends `current` unless it specifies otherwise.
    folder : Path
        The folder against which a relative path is resolved.

    Raises
    ------
    ScenarioError
        If the file cannot be read, or has an unknown setting or a bad value.
    """
    path = _locate(str(name_or_file), folder)
    scenario = _load(path, ())
    if scenario.name in built_in_names() and scenario != _load(_locate(scenario.name, folder), ()):
        raise ScenarioError(
            f"{path}: {scenario.name!r} is the name of a built-in scenario; set another `name`"
        )
    return scenario


@cache
def current_rules() -> Scenario:
    """Return today's rules, with the default interferers."""
    return load_scenario(CURRENT)


@cache
def baseline_of(scenario: Scenario) -> Scenario:
    """Return the baseline that a scenario is compared with: today's rules, with the scenario's choice of interferers.

    The choice of interferers is an assumption and not a rule, so it must be the same on both sides.
    """
    return current_rules().model_copy(update={"interferers": scenario.interferers})


def has_own_baseline(scenario: Scenario) -> bool:
    return scenario.interferers != current_rules().interferers
