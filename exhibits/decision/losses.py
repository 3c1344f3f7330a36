"""The facts for the findings on what the two alternatives would take away. Each is empty if there is no loss."""

from collections.abc import Callable, Sequence

from am_study.compare import findings
from am_study.compare.contest import PROPOSED_DAY_OPTION, Contest, differ
from am_study.compare.scores import MAX_SINGLE_TOWER_SHARE, Option, Scores
from am_study.compare.yardsticks import Antennas, Subject, Yardstick
from am_study.run.records import Row
from exhibits.decision.measures import people
from exhibits.decision.names import rule_name
from exhibits.decision.without_radio import REDUCED_RADIUS_PCT
from exhibits.text.cases import ON_CONTOUR, condition
from exhibits.text.spread import BASE
from exhibits.text.wording import WHEN

ALTERNATIVES = ("alt_1", "alt_2")
# "Nearly everyone" leaves out less than this share.
_FEW_SHARE = 0.01
_USABLE_DB = 14
_KNOWN_ANTENNAS_SKYWAVE = Yardstick("skywave_listeners_lost", antennas=Antennas.known)


def _as_proposed(scores: Scores, period: str) -> list[Option]:
    """Return each alternative's option in a period. They share one by day."""
    if period == "day":
        return [each for each in scores.options if (each.period, each.name) == (period, PROPOSED_DAY_OPTION)]
    pair = findings.alternatives(scores, period)
    return [pair.first, pair.second] if pair else []


def _texts(counts: Sequence[float | None]) -> list[str]:
    """Format counts of people. A zero is empty, and so is the list if all are."""
    return [people(count).text if count else "" for count in counts] if any(counts) else []


def _counts(scores: Scores, period: str, measure: str) -> list[str]:
    return _texts([scores.figure(option, measure) for option in _as_proposed(scores, period)])


def _with_rss_on_contour(scores: Scores) -> Row:
    """Return Alternative 2's result if its RSS test is applied along the contour, and the loss would differ."""
    if scores.night_case != BASE or ON_CONTOUR not in scores.cases_in("night"):
        return {}
    gaining, losing = (
        (_counts(scores.in_case(ON_CONTOUR), "night", measure) or ["", ""])[1]
        for measure in ("people_gaining", "people_losing")
    )
    if losing == _counts(scores, "night", "people_losing")[1]:
        return {}
    return {"gaining": gaining, "losing": losing}


def primary_service(scores: Scores) -> Row:
    """Return the people who gain and lose at night, and the single-tower stations' part of a national loss."""
    losing = _counts(scores, "night", "people_losing")
    if not losing:
        return {}
    # A state's residents also lose the service of stations in other states.
    is_large = scores.subject is Subject.nation and any(
        scores.single_tower_share(option, "listeners_lost") > MAX_SINGLE_TOWER_SHARE
        for option in _as_proposed(scores, "night")
    )
    return {
        "gaining": _counts(scores, "night", "people_gaining") or ["", ""],
        "losing": losing,
        "single_tower": _counts(scores, "night", "single_tower_listeners_lost") if is_large else [],
        "on_contour": _with_rss_on_contour(scores),
    }


def _most_different(scores: Scores, counts_in: Callable[[Scores], Sequence[float]]) -> Row:
    """Return the case whose counts differ most from the present case's, unless none differs."""
    by_case = {case: counts_in(scores.in_case(case)) for case in scores.cases_in("night")}
    total = sum(by_case[scores.night_case])
    case = max(by_case, key=lambda name: abs(sum(by_case[name]) - total))
    if not differ(sum(by_case[case]), total):
        return {}
    return {"condition": condition(scores.run, case), "counts": by_case[case]}


def skywave(scores: Scores) -> Row:
    options = _as_proposed(scores, "night")

    def known(in_case: Scores) -> list[float]:
        return [in_case.value(option, _KNOWN_ANTENNAS_SKYWAVE) or 0 for option in options]

    single_tower = _counts(scores, "night", "single_tower_skywave_listeners_lost")
    if not any(known(scores)) and not single_tower:
        return {}
    other = _most_different(scores, known)
    # A larger loss in one case is balanced by the smallest loss in any.
    least = min(scores.cases_in("night"), key=lambda case: sum(known(scores.in_case(case))))
    least_counts = known(scores.in_case(least))
    opposite = {}
    if other and sum(least_counts) < sum(known(scores)) < sum(other["counts"]):
        opposite = {"condition": condition(scores.run, least), "counts": _texts(least_counts) or ["", ""]}
    return {
        "opposite": opposite,
        "known": _texts(known(scores)),
        "single_tower": single_tower,
        "other": other and other | {"counts": _texts(other["counts"]) or ["", ""]},
        "is_state": bool(scores.selection.state),
    }


def alerts(scores: Scores) -> Row:
    options = _as_proposed(scores, "night")
    if not options or scores.figure(options[0], f"stations_monitoring_at_{_USABLE_DB}_db") is None:
        return {}

    def counts(in_case: Scores, column: str = "fall_below_half") -> list[int]:
        return [row[column] for option in options if (row := in_case.alert_losses(option, _USABLE_DB))]

    lost = counts(scores)
    if len(lost) < len(options) or not any(lost):
        return {}
    by_case = {case: counts(scores.in_case(case)) for case in scores.cases_in("night")}
    return {
        "lost": lost,
        "single_tower": counts(scores, "from_single_tower"),
        "others": [
            {"condition": condition(scores.run, case), "counts": by_case[case]}
            for case in (choose(by_case, key=lambda name: sum(by_case[name])) for choose in (min, max))
            if differ(sum(by_case[case]), sum(lost))
        ],
    }


def most_losing_only_service(scores: Scores) -> Row:
    """Return the largest nighttime count of people who lose their only service, if another case has a larger one."""
    options = _as_proposed(scores, "night")
    yardstick = Contest(scores, "night").yardstick("only_service_lost")
    if not options or yardstick is None:
        return {}
    counts = {
        (option, case): scores.value(option, yardstick, case) or 0
        for case in scores.cases_in("night")
        for option in options
    }
    option, case = max(counts, key=counts.__getitem__)
    if not differ(counts[option, case], max(counts[each, scores.night_case] for each in options)):
        return {}
    return {
        "count": people(counts[option, case]).text,
        "rule": rule_name(option),
        "condition": condition(scores.run, case),
    }


def only_service(scores: Scores, periods: Sequence[str]) -> Row:
    """Return the people who would be left without radio, counting FM."""
    options = [option for period in periods for option in _as_proposed(scores, period)]
    losing = [option for option in options if scores.figure(option, "people_losing")]
    if not losing or scores.figure(losing[0], "only_service_lost") is None:
        return {}
    reduced = [
        row[measure] or 0
        for row in scores.aural_losses
        for measure in ("lose_only_service", "lose_last_skywave")
        if row["fm_radius_pct"] == REDUCED_RADIUS_PCT
        and row["scenario"] in ALTERNATIVES
        and row["period"] in periods
    ]
    only_lost = {WHEN[period]: _counts(scores, period, "only_service_lost") for period in periods}
    has_night, is_primary_case = "night" in periods, scores.night_case == scores.primary_case
    losers = scores.skywave_losers(_as_proposed(scores, "night"))
    return {
        "nearly_all_keep_service": all(
            (scores.figure(each, "only_service_lost") or 0)
            < _FEW_SHARE * (scores.figure(each, "people_losing") or 0)
            for each in losing
        ),
        "only_lost": {when: counts for when, counts in only_lost.items() if counts},
        "none_lost": [when for when, counts in only_lost.items() if not counts],
        "is_primary_case": is_primary_case,
        "most": most_losing_only_service(scores) if has_night else {},
        "last_skywave": _counts(scores, "night", "lose_last_skywave") if has_night else [],
        "skywave_losers": len(losers),
        "single_tower_losers": sum(losers.values()),
        "most_with_reduced_fm": people(max(reduced)).text if any(reduced) and is_primary_case else "",
    }
