"""Describes the proposals from their settings, for the place where a document first mentions them."""

from typing import NamedTuple

from am_study import Row, Station
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.wording import capitalized, grouped

_REPLACED_PROPOSAL = "fnprm_2015"
_LIMITED_BY_AN_ALASKAN_CLASS_A = """SELECT 1 FROM night_power AS p
    JOIN stations AS a ON a.facility_id = p.binding_facility_id
    WHERE p.facility_id = ? AND a.country = 'US' AND a.state = 'AK' AND a.station_class = 'A'"""


class NightProtection(NamedTuple):
    """A Class A station's protected nighttime contour.

    If `follows_interference`, the contour is the higher of `level_mv_m` and the station's interference-free level.
    """

    wave: str
    level_mv_m: float
    follows_interference: bool = False
    by_rss: bool = False


def night_protection(settings: Row, in_alaska: bool = False) -> NightProtection:
    """Return how a scenario protects a Class A station from co-channel stations at night."""
    rules = settings["class_a"]
    # Under §73.182(a)(1)(ii), today and as proposed, Alaska has a fixed contour whatever the method elsewhere.
    if in_alaska:
        return NightProtection(rules["alaska_night_contour"], rules["alaska_night_contour_mv_m"])
    if rules["night_method"] == "single_signal":
        return NightProtection(rules["night_contour"], rules["night_contour_mv_m"])
    return NightProtection("groundwave", rules["night_contour_mv_m"], True, rules["night_method"] == "rss")


def contour_in_words(protection: NightProtection) -> str:
    return sentence("proposals.contour", protection=protection)


def proposals_in_order(words: RunWords) -> list[str]:
    """Return the run's proposals, with the 2015 proposal after the alternatives that replaced it."""
    return sorted(words.proposals, key=lambda name: name == _REPLACED_PROPOSAL)


def featured_proposals(words: RunWords) -> list[str]:
    """Return the proposals that a summary's sentences describe. The 2015 proposal is left to tables, unless it is alone."""
    return [name for name in words.proposals if name != _REPLACED_PROPOSAL] or words.proposals


def _night_changes(words: RunWords, names: list[str], in_alaska: bool) -> dict[NightProtection, list[str]]:
    """Group the proposals that change nighttime protection, by the protection that they would give."""
    changes = grouped(names, lambda name: night_protection(words.settings[name], in_alaska))
    changes.pop(night_protection(words.settings["current"], in_alaska), None)
    return changes


def _class_a_in_words(words: RunWords, names: list[str], subject: str, in_alaska: bool) -> str:
    changes = _night_changes(words, names, in_alaska)
    if not changes:
        return ""
    return sentence(
        "proposals.class_a",
        subject=subject,
        today=contour_in_words(night_protection(words.settings["current"], in_alaska)),
        changes=[
            {"contour": contour_in_words(protection), "under": words.under(group)}
            for protection, group in changes.items()
        ],
    )


def other_classes_in_words(words: RunWords, names: list[str]) -> str:
    """Describe how some proposals change the protection of Classes B, C and D (FCC 18-139 ¶15)."""

    def levels(name: str) -> tuple[float, float]:
        settings = words.settings[name]
        return settings["day"]["contour_mv_m"], settings["rss"]["protection_exclusion_pct"]

    today = levels("current")
    return " ".join(
        sentence("proposals.other_classes", under=words.under(group, "and"), today=today, proposed=proposed)
        for proposed, group in grouped(names, levels).items()
        if proposed != today
    )


def proposals_in_words(words: RunWords, brief: bool = False, station: Station | None = None) -> str:
    """Describe what the proposals change, in terms that are true of `station` if one is given.

    If `brief`, describe only the featured proposals, and only the change for Class A stations if there is one.
    """
    names = featured_proposals(words) if brief else proposals_in_order(words)
    if station and station.station_class == "A":
        class_a = [_class_a_in_words(words, names, station.call_sign, station.state == "AK")]
    else:
        class_a = [_class_a_in_words(words, names, "a Class A station outside Alaska", False)]
        if station and words.run.rows(_LIMITED_BY_AN_ALASKAN_CLASS_A, station.facility_id):
            class_a.append(_class_a_in_words(words, names, "a Class A station in Alaska", True))
    others = "" if brief and any(class_a) else other_classes_in_words(words, names)
    return " ".join(filter(None, (*class_a, others)))


def proposals_for_lay_readers(words: RunWords) -> list[tuple[str, str]]:
    """Return the opening words and the rest of a nontechnical sentence on each scenario, and of one on Alaska."""
    today = night_protection(words.settings["current"])
    descriptions = [(capitalized(words.name("current")), sentence("site.today", protection=today))]
    for name in proposals_in_order(words):
        settings = words.settings[name]
        protection = night_protection(settings)
        description = sentence(
            "site.proposal",
            protection=protection,
            is_as_today=protection == today,
            description=settings["description"].rstrip("."),
        )
        descriptions.append((capitalized(words.name(name)), description))
    changes = _night_changes(words, proposals_in_order(words), in_alaska=True)
    alaska = sentence(
        "site.alaska",
        today=night_protection(words.settings["current"], in_alaska=True),
        changes=[{"protection": each, "under": words.under(names)} for each, names in changes.items()],
    )
    return [*descriptions, ("Alaska", alaska)]
