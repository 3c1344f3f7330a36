"""Turns documents into HTML pages. The templates escape every value, so outside text stays text."""

import html
import json
import re
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from am_study import Run
from am_study.run.open_data import Terms
from am_study.wording import counted
from exhibits.render.document import Document, Heading, Paragraph
from exhibits.site import tables
from exhibits.site.addresses import channel_page, county_page, state_page, station_page, town_anchor
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.proposals import proposals_for_anyone
from exhibits.text.run_words import RunWords
from exhibits.text.table import Table


def _with_code(description: str) -> Markup:
    """A contract's description, whose names are in backticks."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(description.replace("NULL", "blank"))))


class Pages:
    """Writes pages under `root`. `facility_ids` are the stations that have one."""

    def __init__(self, root: Path, run: Run, facility_ids: Collection[int], terms: Terms) -> None:
        self.root, self.terms = root, terms
        self._info, self.words = run.info, RunWords(run)
        self._templates = jinja2.Environment(
            loader=jinja2.PackageLoader("exhibits.site"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.tests |= {
            "heading": lambda block: isinstance(block, Heading),
            "paragraph": lambda block: isinstance(block, Paragraph),
            "table": lambda block: isinstance(block, Table),
            "comparison": tables.is_comparison,
        }
        self._templates.filters |= {
            "station_page": station_page,
            "state_page": state_page,
            "channel_page": channel_page,
            "county_page": county_page,
            "town_anchor": town_anchor,
            "counted": counted,
            "with_code": _with_code,
            "state_name": self.words.place.state,
            "body_rows": partial(tables.body_rows, facility_ids=facility_ids),
        }
        self._templates.globals |= {
            "run": self._info,
            "lead": self.words.lead,
            "rests_on_heading": HEADING,
            "mark": self.document().mark,
            "warnings": self.words.warnings,
            "proposals": [(name, self.words.title(name)) for name in self.words.proposals],
            "explained": proposals_for_anyone(self.words),
        }

    def document(self, caveats: Caveats | None = None) -> Document:
        """A part of a page. The parts of one page share their caveats."""
        return Document("", "", "", None, self._info, self.words, caveats or Caveats(self.words))

    def write(self, address: str, template: str, **values: Any) -> None:
        path = self.root / address
        path.parent.mkdir(exist_ok=True)
        page = self._templates.get_template(template).render(up="../" * address.count("/"), **values)
        path.write_text(page, encoding="utf-8")

    def write_data(self, name: str, data: object) -> None:
        """As a script that sets one constant, since a page opened from a folder may not fetch JSON."""
        text = f"const {name.upper()} = {json.dumps(data, separators=(',', ':'))};\n"
        (self.root / "assets" / f"{name}-data.js").write_text(text, encoding="utf-8")
