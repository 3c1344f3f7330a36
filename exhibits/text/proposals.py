"""Describes the proposals from their settings, for the place where a document first mentions them."""

from am_study import Row, Station
from am_study.wording import listed
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.wording import capitalized, grouped


def class_a_protection(settings: Row, in_alaska: bool = False) -> str:
    """Describe the protected nighttime contour of a Class A station, such as "0.5 mV/m groundwave by RSS"."""
    rules = settings["class_a"]
    prefix = "alaska_" if in_alaska else ""
    return sentence(
        "proposals.contour",
        level_mv_m=rules[f"{prefix}night_contour_mv_m"],
        wave=rules[f"{prefix}night_contour"],
        by_rss=rules["night_method"] == "rss",
    )


def _others_protection(settings: Row) -> tuple[float, float]:
    """Return the protected daytime contour and the RSS exclusion percentage for the other classes."""
    return settings["day"]["contour_mv_m"], settings["rss"]["protection_exclusion_pct"]


def proposals_in_words(
    words: RunWords, brief: bool = False, station: Station | None = None, on_clear_channel: bool = True
) -> str:
    """Describe what the proposals change. If `brief`, describe only the change that most affects the channel."""
    settings = words.settings
    in_alaska = station is not None and (station.state, station.station_class) == ("AK", "A")
    today = class_a_protection(settings["current"], in_alaska)
    others_today = _others_protection(settings["current"])
    class_a = grouped(words.proposals, lambda name: class_a_protection(settings[name], in_alaska))
    others = grouped(words.proposals, lambda name: _others_protection(settings[name]))
    changes = [
        (contour, listed([words.title(name) for name in names]))
        for contour, names in class_a.items()
        if contour != today
    ]
    other_changes = [
        (words.under(names, "and"), *levels) for levels, names in others.items() if levels != others_today
    ]
    return sentence(
        "proposals",
        brief=brief,
        in_alaska=in_alaska,
        today=today,
        changes=changes if on_clear_channel or not brief else [],
        others=[] if brief and on_clear_channel and changes else other_changes,
        others_today=others_today,
    )


def proposals_for_lay_readers(words: RunWords) -> list[tuple[str, str]]:
    """Return a title and a nontechnical description of nighttime protection, for today's rules and each proposal."""
    descriptions = []
    previous_rules = words.settings["current"]["class_a"]
    for name in words.scenarios:
        settings = words.settings[name]
        description = sentence(
            "site.today" if name == "current" else "site.proposal",
            rules=settings["class_a"],
            before=previous_rules,
            is_as_today=class_a_protection(settings) == class_a_protection(words.settings["current"]),
            description=settings["description"].rstrip("."),
        )
        descriptions.append((capitalized(words.name(name)), description))
        previous_rules = settings["class_a"]
    return descriptions
