"""A sweep's people gained against people lost, with the settings that no other beats on both."""

from pathlib import Path
from typing import Any

from am_study import Row, Run
from am_study.output.replace_files import replace_files
from exhibits.docket.outlook import GAIN, LOSS
from exhibits.figures.drawing import our_style, titled_files
from exhibits.figures.maps import WITH_COMMAS, new_figure
from exhibits.text.cases import Cases, case_title
from exhibits.text.run_words import RunWords


def _draw_ranges(axes: Any, run: Run, words: RunWords, case: str) -> None:
    """Only the run's own scenarios have cases. Their ranges can dwarf a sweep, so they do not set the scale."""
    cases, found = Cases(run), run.rows("FROM service_cases")
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    style = {"color": "#b2182b", "linewidth": 0.5, "linestyle": ":"}
    for k, name in enumerate(words.proposals if case in cases.names else ()):
        lost, gained = (cases.spread(found, column, "people", scenario=name) for column in (LOSS, GAIN))
        label = "their range across cases, which may run off the plot" if k == 0 else None
        axes.plot([lost.low, lost.high], [gained.by_case[case]] * 2, label=label, **style)
        axes.plot([lost.by_case[case]] * 2, [gained.low, gained.high], **style)


def plot_sweep(run: Run, sweep: str, out: Path) -> list[Path]:
    """Write the plot as PNG and SVG. An unbeaten point is labelled with its scenario's number."""
    words = RunWords(run)
    found = run.rows("FROM sweep_results WHERE sweep = ? ORDER BY lose_any_primary, scenario", sweep)
    case = found[0]["case_name"]
    of_the_run = run.without_sweeps(
        run.rows(f"FROM service_cases WHERE case_name = ? ORDER BY {LOSS}, scenario", case)
    )
    found += [row | {"sweep": None} for row in of_the_run]
    groups: dict[str, tuple[list[Row], dict[str, Any]]] = {
        "other settings": (
            [r for r in found if r["sweep"] and not r["is_unbeaten"]],
            {"marker": "o", "color": "#8c8c8c", "fillstyle": "none", "linestyle": ""},
        ),
        "no other in the sweep beats these on both": (
            [r for r in found if r["sweep"] and r["is_unbeaten"]],
            {"marker": "o", "color": "#2166ac", "linewidth": 0.7},
        ),
        "scenarios of the run": (
            [r for r in found if not r["sweep"]],
            {"marker": "x", "color": "#b2182b", "linestyle": "", "markersize": 8},
        ),
    }
    with our_style():
        drawing = new_figure(4.8)
        axes = drawing.add_subplot()
        for k, (label, (points, style)) in enumerate(groups.items()):
            places = [(row["lose_any_primary"], row["gain_any_primary"]) for row in points]
            axes.plot([x for x, _ in places], [y for _, y in places], label=label, **style)
            for place, row in dict(zip(places[::-1], points[::-1], strict=True)).items() if k else ():
                text = row["scenario"].rsplit("_", 1)[1] if row["sweep"] else words.title(row["scenario"])
                side: dict[str, Any] = (
                    {"xytext": (-3, 4), "ha": "right"} if row["sweep"] else {"xytext": (5, -8), "ha": "left"}
                )
                axes.annotate(text, place, textcoords="offset points", size=6.5, **side)
        _draw_ranges(axes, run, words, case)
        axes.set(xlabel="people who lose a service", ylabel="people who gain a service")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(WITH_COMMAS)
        axes.locator_params(nbins=6)
        axes.grid(linewidth=0.3)
        axes.legend(loc="lower right")
        drawing.supxlabel("\n".join(each.text for each in run.caveats_in(found[0]["caveat"])), size=6.5)
        title = f"Sweep {sweep}: people who gain and lose a local service at night ({case_title(case)})"
        png, svg = titled_files(drawing, title, words.source_line)
    return replace_files(out, {f"sweep-{sweep}.png": png, f"sweep-{sweep}.svg": svg}, "the sweep's plot")
