"""Scenarios: sets of allocation rules, read from TOML."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from am_engine.rules.toml_file import NAME_PATTERN, ScenarioError, name_from_file, read_toml, validated

BUILT_IN_FOLDER = Path(__file__).parent / "scenarios"
# How far to either side a measured radial applies.
USUAL_HALF_WIDTH_DEG = 10.0
CURRENT = "current"
_BUILT_IN = {path.stem: read_toml(path) for path in sorted(BUILT_IN_FOLDER.glob("*.toml"))}
# A built-in file with a `position` is studied unless others are named, and is shown in that place.
_POSITIONS = {name: file["position"] for name, file in _BUILT_IN.items() if "position" in file}
DEFAULT_SCENARIOS = tuple(sorted(_POSITIONS, key=_POSITIONS.__getitem__))

Level = Annotated[float, Field(ge=0.05, le=100, strict=True)]
LevelOrNone = Annotated[float, Field(ge=0, le=100, strict=True)]
Ratio = Annotated[float, Field(ge=0.01, le=100, strict=True)]
Percent = Annotated[float, Field(ge=0, le=100, strict=True)]
Switch = Annotated[bool, Field(strict=True)]
Countries = Literal["all"] | tuple[Annotated[str, Field(pattern="^[A-Z]{2}$")], ...]
Place = Literal["site", "contour"]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class ClassA(Settings):
    """Protection of US Class A stations."""

    night_method: Literal["single_signal", "single_signal_at_nif", "rss"]
    """How co-channel skywave is judged at night: one signal at the contour, §73.182(l); the same, with the groundwave
    contour drawn in to the NIF; or by RSS, §73.182(k)."""
    night_contour: Literal["skywave", "groundwave"]
    """The contour that `single_signal` protects: 50% skywave (with the groundwave contour), or groundwave."""
    night_contour_mv_m: Level
    """The level of that contour."""
    alaska_night_contour: Literal["skywave", "groundwave"]
    """The contour protected at night in Alaska, where the single-signal method always applies."""
    alaska_night_contour_mv_m: Level
    """The level of that contour."""
    co_channel_ratio: Ratio
    """Desired to undesired field on the same channel; 20 is 26 dB."""
    first_adjacent_ratio: Ratio
    """Desired to undesired field 10 kHz away; 2 is 6 dB."""
    first_adjacent_contour_mv_m: Level
    """The groundwave contour protected from first-adjacent stations."""
    rss_exclusion_pct: Percent
    """Exclusion in the co-channel RSS, when the method uses one. The floor is `night_contour_mv_m`."""
    rss_at: Place
    """Where that RSS is taken: at the Class A's site, or along its protected contour."""
    day_contour_mv_m: Level
    """The groundwave contour protected by day from co-channel stations."""
    alaska_day_contour_mv_m: Level
    """The same in Alaska."""
    day_received_mv_m: Level
    """The other station's own contour that must stay clear of a Class A's interfering one by day."""


# The settings that apply only by day, in the sections that also apply at night.
DAYTIME_SETTINGS = {
    ("class_a", "day_contour_mv_m"),
    ("class_a", "alaska_day_contour_mv_m"),
    ("class_a", "day_received_mv_m"),
}


class Rss(Settings):
    """Night protection of Class B stations, and every station's night limit (NIF)."""

    protection_exclusion_pct: Percent
    """Exclusion in the RSS that protects a Class B station."""
    coverage_exclusion_pct: Percent
    """Exclusion in the RSS that gives a station's NIF."""
    counts_first_adjacent: Switch
    """Whether first-adjacent stations enter both RSSs and are limited by them."""
    co_channel_ratio: Ratio
    """Desired to undesired field on the same channel."""
    first_adjacent_ratio: Ratio
    """Desired to undesired field 10 kHz away."""
    floor_mv_m: Level
    """A new contribution to a Class B's RSS may always reach this."""
    contour_mv_m: Level
    """A Class B is protected to this night groundwave contour, or to its NIF if that is higher."""
    rss_at: Place
    """Where a Class B's RSS is taken: at its site, or along its protected contour."""


class Day(Settings):
    """Daytime protection of Classes B, C and D (§73.37(a)), and second- and third-adjacent protection of all."""

    contour_mv_m: Level
    """The protected groundwave contour."""
    co_channel_ratio: Ratio
    """Desired to undesired field on the same channel."""
    first_adjacent_ratio: Ratio
    """Desired to undesired field 10 kHz away."""
    second_adjacent_mv_m: LevelOrNone
    """Contours at this level may not overlap 20 kHz apart; 0 is no protection."""
    third_adjacent_mv_m: LevelOrNone
    """The same, 30 kHz apart."""


class CriticalHours(Settings):
    """Protection of Class A stations for two hours after sunrise and before sunset (§73.187)."""

    protects_class_a: Switch
    """Whether there is any."""
    contour_mv_m: Level
    """The groundwave contour to which distance is measured."""


class Twilight(Settings):
    """Presunrise and postsunset operation (§73.99)."""

    class_a_protection: Literal["skywave", "rss"]
    """The rule in force, or Alternative 2's: the 0.5 mV/m groundwave or NIF contour."""
    class_b_exclusion_pct: Percent
    """Exclusion in the co-channel RSS that protects a Class B after sunset, (f)(7)."""
    class_b_floor_mv_m: Level
    """A new contribution to that RSS may always reach this."""


class Interferers(Settings):
    """Who counts in an RSS. It holds before a scenario as well as after it."""

    counted: Literal["screened", "all_listed", "neighbours", "domestic"] = "screened"
    """`screened` leaves out Cuba, notifications that a source shows as anything but accepted or as on IFRB List B,
    those without a call sign, foreign signals on adjacent channels, and US Class D night operations. `neighbours`
    also leaves out every foreign country but Canada and Mexico, and `domestic` every one. `all_listed` leaves
    out nothing."""
    foreign_countries: Countries
    """The FCC codes of the countries that count in a US station's RSS, in place of those of `counted`; `[]` is
    none, and `"all"` leaves it to `counted`."""
    counts_unknown_patterns: Switch = False
    """Whether a directional interferer without tower data counts in an RSS that sets a limit: at full RMS, but a US one
    toward a mainland Class A for no more than today's single-signal rule permits it."""
    merge_within_km: Annotated[float, Field(ge=0, le=500, strict=True)]
    """Foreign notifications on one channel this close together count once, as the strongest."""


class Foreign(Settings):
    """Treaty protection, §73.28(b)(1). The built-in values are the Region 2 agreement's."""

    class_a_contour_mv_m: Level
    """A foreign Class A's nominal night level. That of noise zone 2 moves in proportion."""
    co_channel_ratio: Ratio
    """Desired to undesired field, by day and at night."""
    rss_exclusion_pct: Percent
    """Exclusion in a foreign station's RSS."""
    floor_mv_m: Level
    """Half of a foreign Class B's nominal night level. Those of Class C and noise zone 2 move in proportion."""


class Power(Settings):
    """Caps."""

    night_cap_w: Annotated[float, Field(ge=1, le=50_000, strict=True)]
    """The highest night power that the scenario allows any station. §73.21 allows 50 kW."""
    narba_note: Switch = True
    """Whether a regional Class B is held, by day and at night, to what a 5 kW single tower would radiate toward the
    Bahamas and the Dominican Republic (§73.21(b), note). It is never applied in Alaska, Hawaii or the Pacific."""
    protects_permits: Switch = True
    """Whether a US Class A or B construction permit is protected at night as if it were built (§73.3571(f))."""


class Scenario(Settings):
    name: Annotated[str, Field(pattern=NAME_PATTERN)]
    description: str = ""
    citation: str = ""
    class_a: ClassA
    rss: Rss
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
    """Its title, or else its name. A changed copy of a built-in scenario may not pass for it."""
    others = (file.get("title") for name, file in _BUILT_IN.items() if name != scenario.name)
    return scenario.title if scenario.title and scenario.title not in others else scenario.name


def titled(scenario: Scenario) -> Scenario:
    """The scenario with the title that a warehouse stores for it, so that it equals its stored copy."""
    return scenario.model_copy(update={"title": title_of(scenario)})


def overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with the changes made, section by section."""
    return base | {
        key: base[key] | value if isinstance(value, dict) and isinstance(base.get(key), dict) else value
        for key, value in changes.items()
    }


def _locate(name_or_file: str, folder: Path) -> Path:
    if name_or_file in built_in_names():
        return BUILT_IN_FOLDER / f"{name_or_file}.toml"
    with suppress(OSError, ValueError):  # a name too long, or with a NUL in it
        if (folder / name_or_file).is_file():
            return folder / name_or_file
    raise ScenarioError(
        f"no scenario or file {name_or_file[:300]!r}; built in are {', '.join(built_in_names())}"
    )


def _load(path: Path, chain: tuple[Path, ...]) -> Scenario:
    if path.resolve() in chain or len(chain) > 20:
        raise ScenarioError(f"{path}: `extends` goes round in a circle, or over 20 files deep")
    not_inherited = {"name": name_from_file(path), "title": "", "description": "", "citation": ""}
    settings = not_inherited | read_toml(path)
    # Only a built-in file's counts, but a user's may have begun as a copy of one.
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
        A built-in name, such as `alt_2`, or a TOML file, which extends `current` unless it says otherwise.
    folder : Path
        Where a relative file is looked for.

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
def in_force() -> Scenario:
    """The rules in force, with the usual interferers."""
    return load_scenario(CURRENT)


@cache
def baseline_of(scenario: Scenario) -> Scenario:
    """What a scenario is measured from. Who counts as an interferer is no rule, so it is the same on both sides."""
    return in_force().model_copy(update={"interferers": scenario.interferers})


def has_own_baseline(scenario: Scenario) -> bool:
    return scenario.interferers != in_force().interferers
