"""The nighttime allocation study."""

from collections.abc import Sequence

from am_study.one_station.allocation import HIGHEST_POWER_W, NEAR_MARGIN_DB, Allocation
from exhibits.engineering import figures, protection_tables as tables
from exhibits.engineering.numbers import precise
from exhibits.engineering.protection_tables import FACTOR_SCALE, Line
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.cases import case_title
from exhibits.text.paragraphs import sentence


def numbered_lines(subject: Subject, night: Allocation) -> list[Line]:
    return [Line(subject, number, protection) for number, protection in enumerate(night.protections, 1)]


def printed_lines(lines: Sequence[Line]) -> list[Line]:
    """Return the limits that could apply at any power that the rules allow, and any others that nearly apply."""
    return [line for line in lines if line.protection.limit_w <= HIGHEST_POWER_W or line.protection.is_near]


def _add_assumed_antennas(document: Document, lines: Sequence[Line]) -> None:
    """Name the protected stations whose contours are calculated from an assumed antenna."""

    def calls(basis: str) -> list[str]:
        return list(
            dict.fromkeys(line.station.call_sign for line in lines if line.protection.contour_basis == basis)
        )

    document.write(
        "engineering.assumed_antennas", towers=calls("assumed_height"), arrays=calls("assumed_pattern")
    )


def _add_method(document: Document, subject: Subject, night: Allocation, lines: Sequence[Line]) -> None:
    protections = [line.protection for line in lines]
    rss_studies = [protection.rss for protection in protections if protection.rss]
    exclusions_pct = {
        "A" if protection.rule == "class_a_rss" else "B": protection.rss.exclusion_pct
        for protection in protections
        if protection.rss and not protection.rss.by_treaty and protection.rule != "permit"
    }
    document.write(
        "engineering.levels",
        call=subject.call,
        table=reference("levels"),
        has_contours=any(not protection.rss for protection in protections),
        has_rss=bool(rss_studies),
        has_us_rss=any(not rss.by_treaty for rss in rss_studies),
        exclusions_pct=exclusions_pct,
        treaty_exclusion_pct=next((rss.exclusion_pct for rss in rss_studies if rss.by_treaty), None),
        paragraph=night.rss_paragraph,
        assumed_floor=night.rules.rss if night.has_assumed_floor and "B" in exclusions_pct else None,
        is_proposed=bool(night.power_w),
        is_on_air=bool(subject.station.night_w),
        raises_rss=bool(night.power_w) and any(rss.after_mv_m > rss.before_mv_m for rss in rss_studies),
    )
    document.table(
        tables.level_sheet("Protected stations and their protected levels", night, lines), key="levels"
    )
    _add_assumed_antennas(document, lines)
    document.write(
        "engineering.radiation",
        table=reference("radiation"),
        has_foreign=any(protection.rule.startswith("foreign_") for protection in protections),
        has_groundwave=any(protection.test == "groundwave" for protection in protections),
        has_standard_pattern=night.antenna.has_standard_pattern,
        power_w=night.power_w,
    )
    title = subject.title(f"{subject.call}'s radiation toward each protected station", "night")
    document.table(tables.radiation_sheet(title, night, lines), key="radiation")


def _add_lowest_limit(document: Document, subject: Subject, night: Allocation, line: Line) -> None:
    """Work through the lowest limit, as an example of the arithmetic."""
    protection = line.protection
    path = protection.path
    facts: dict[str, object] = {}
    antenna = night.antenna
    if path:
        facts = {
            "factor": precise(FACTOR_SCALE * path.factor),
            "signal": precise(1000 * protection.allowed_field_mv_m),
            "permissible": precise(protection.permissible_mv_m),
            "radiation": precise(path.radiation_mv_m),
            "terms": None,
        }
        if antenna.has_standard_pattern and protection.limit_w and not antenna.augmentations:
            facts["terms"] = [precise(term) for term in night.terms_at_limit(protection)]
    document.write(
        "engineering.lowest_limit",
        call=subject.call,
        other=line.station.call_sign if protection.facility_id is not None else "the Bahamas",
        protection=protection,
        path=path,
        limit=precise(protection.limit_w),
        power_w=antenna.power_w,
        has_standard_pattern=antenna.has_standard_pattern,
        is_proposed=bool(night.power_w),
        is_binding=night.limit.permitted_w >= protection.limit_w,
        permitted_w=night.limit.permitted_w,
        cause=subject.cause(night.limit.rule, night.limit.facility_id),
        licensed_w=0 if subject.design else subject.station.night_w or 0,
        one_tower="night" in subject.unknown_arrays,
        **facts,
    )


def _add_rss_tables(document: Document, night: Allocation, lines: Sequence[Line]) -> None:
    near = [line for line in lines if line.protection.is_near and line.protection.rss]
    sheets = {f"rss-{line.number}": tables.rss_sheet(night, line) for line in near}
    keys = [key for key, sheet in sheets.items() if sheet.cells]
    if not keys:
        return
    document.write("engineering.rss_tables", tables=list(map(reference, keys)), margin_db=NEAR_MARGIN_DB)
    for key in keys:
        document.table(sheets[key], key=key)


def add_night_study(document: Document, subject: Subject, night: Allocation) -> None:
    every_line = numbered_lines(subject, night)
    lines = printed_lines(every_line)
    omitted = [line.protection for line in every_line if line not in lines]
    is_other_case = night.case.name != subject.words.primary_case_name
    document.heading("Nighttime allocation study")
    document.write(
        "engineering.night_scope",
        call=subject.call,
        under=subject.under,
        levels=reference("levels"),
        radiation=reference("radiation"),
        count=len(lines),
        omitted=len(omitted),
        omitted_margin_db=min((each.margin_db or 0 for each in omitted), default=None)
        if night.power_w
        else None,
        is_in_region_3=night.is_in_region_3,
        other_case=case_title(night.case.name) if is_other_case else "",
    )
    if not lines:
        return
    _add_method(document, subject, night, lines)
    _add_lowest_limit(document, subject, night, lines[0])
    _add_rss_tables(document, night, lines)
    if night.power_w:
        document.write(
            "engineering.see_figures", map=reference("protection-map"), pattern=reference("pattern")
        )
        document.picture(
            "protection-map",
            figures.protection_map(subject, night, lines),
            "engineering.protection_map",
            call=subject.call,
            under=subject.under,
            power_w=night.power_w,
            one_tower="night" in subject.unknown_arrays,
            table=reference("levels"),
        )
    document.to_workbook(
        tables.complete_sheet("Every nighttime limit", night, every_line),
        sentence("engineering.workbook_note"),
    )
    document.to_workbook(tables.every_rss_sheet(every_line))
