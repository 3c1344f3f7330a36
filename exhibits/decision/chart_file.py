"""Saves the chart of the options as a file."""

from collections.abc import Sequence
from pathlib import Path

from am_study import InputError, Run
from am_study.compare.contest import Contest
from am_study.compare.yardsticks import Subject
from am_study.output.replace_files import replace_files
from exhibits.decision.verdict import filer_name
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords


def write_chart(run: Run, contests: Sequence[Contest], path: Path) -> Path:
    """Write the chart as PNG or SVG, according to the path's extension."""
    # Matplotlib is slow to load, and a comparison without a chart does not need it.
    from exhibits.decision.chart import add_chart
    from exhibits.figures.drawing import figure_style
    from exhibits.render.document import Document, Picture

    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"the chart's file must end in .png or .svg, and {path.name} does not")
    scores, words = contests[0].scores, RunWords(run)
    who = "" if scores.subject is Subject.nation else filer_name(scores, words)
    document = Document("", "", "", None, run.info, words, Caveats(words))
    with figure_style():
        add_chart(document, contests, who)
    picture = next((block for block in document.blocks if isinstance(block, Picture)), None)
    if picture is None:
        raise InputError("there is nothing to chart, because no option changes any power or audience")
    content = picture.svg if path.suffix.lower() == ".svg" else picture.png
    subject = who if scores.is_area else repr([station.facility_id for station in scores.stations])
    return replace_files(path.parent, {path.name: content}, "the chart", subject)[0]
