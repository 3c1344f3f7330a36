"""Names options, alone or in a tie, and the cases that they are calculated in."""

from collections.abc import Sequence

from am_study.compare.scores import TODAY, Option
from am_study.wording import listed
from exhibits.text.wording import capitalized, grouped, plain

# The words that follow a nighttime rule's name, by the RSS methods that it is paired with: in full, and in short.
_ROLLBACK = {
    frozenset({True}): (" with the RSS rollback", " with rollback"),
    frozenset({False}): (" without the RSS rollback", " alone"),
    frozenset({True, False}): (" with or without the RSS rollback", " with or without rollback"),
}
_DAY = {
    TODAY: ("today's daytime rules", "today's rules"),
    "class_a_change": ("the Class A change alone", "Class A change alone"),
    "table_change": ("the new overlap table alone", "overlap table alone"),
    "both_changes": ("both daytime changes", "both changes"),
}
_DAY_PAIRS = {
    frozenset({"table_change", "both_changes"}): "the new overlap table, with or without the Class A change",
    frozenset(
        {"class_a_change", "both_changes"}
    ): "the Class A change, with or without the new overlap table",
}


def short_title(title: str) -> str:
    """Shorten a proposal's title for a column heading."""
    return title.replace("Alternative", "Alt.")


def rule_name(option: Option, short: bool = False) -> str:
    """Name the protection that an option gives Class A stations, or a user's own option."""
    title = plain(option.rule_title)
    if option.proposed_by == "user":
        return title
    if option.class_a_rule == TODAY:
        return "today's protection"
    if short:
        return short_title(title).removesuffix("'s proposal")
    return f"the {title}" if title[0].isdigit() else title


def _night_names(options: Sequence[Option], short: bool, conjunction: str) -> list[str]:
    changed = grouped(
        (each for each in options if each.class_a_rule != TODAY), lambda each: rule_name(each, short)
    )
    by_methods = grouped(changed, lambda rule: frozenset(bool(each.rss_rollback) for each in changed[rule]))
    names = [listed(rules, conjunction) + _ROLLBACK[methods][short] for methods, rules in by_methods.items()]
    for option in options:
        if option.name == TODAY:
            names.insert(0, "today's rules")
        elif option.class_a_rule == TODAY:
            names.append("rollback alone" if short else "the RSS rollback alone")
    return names


def option_names(options: Sequence[Option], conjunction: str = "or", short: bool = False) -> str:
    """Name options of one contest, as in "Alternative 2 with or without the RSS rollback"."""
    built_in = [option for option in options if option.proposed_by != "user"]
    period = options[0].period
    if period == "night":
        names = _night_names(built_in, short, conjunction)
    elif period == "critical_hours":
        names = [rule_name(option, short) for option in built_in]
    elif not short and (pair := _DAY_PAIRS.get(frozenset(option.name for option in built_in))):
        names = [pair]
    else:
        names = [_DAY[option.name][short] for option in built_in]
    names += [plain(option.title) for option in options if option.proposed_by == "user"]
    # The comma keeps "without the RSS rollback or the RSS rollback alone" from being read as one phrase.
    if any(" with" in name for name in names[:-1]):
        return f"{', '.join(names[:-1])}, {conjunction} {names[-1]}"
    return listed(names, conjunction)


def label(options: Sequence[Option], conjunction: str = "or", short: bool = False) -> str:
    """Name options with a capital letter, unless the name is a commenter's or a user's, such as duTreil."""
    names = option_names(options, conjunction, short)
    return names if options[0].proposed_by in ("commenter", "user") else capitalized(names)


def heading(option: Option) -> str:
    return label([option], short=True)
