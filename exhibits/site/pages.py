"""Renders documents as HTML pages. The templates escape every value, so external text cannot act as markup."""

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
from am_study.run.open_data import PublicationTerms
from am_study.wording import counted
from exhibits.render.document import Document, Heading, Paragraph
from exhibits.site import tables
from exhibits.site.addresses import channel_page, county_page, state_page, station_page, town_anchor
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.proposals import other_classes_in_words, proposals_for_lay_readers, proposals_in_order
from exhibits.text.run_words import RunWords
from exhibits.text.table import FormattedTable


def _with_code(description: str) -> Markup:
    """Convert a data contract's description to HTML, with each name in backticks set as code."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(description.replace("NULL", "blank"))))


class Pages:
    """Writes pages under `root`. `facility_ids` identifies the stations that have a page."""

    def __init__(self, root: Path, run: Run, facility_ids: Collection[int], terms: PublicationTerms) -> None:
        self.root = root
        self.terms = terms
        self._info = run.info
        self.words = RunWords(run)
        self.proposals = proposals_in_order(self.words)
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
            "table": lambda block: isinstance(block, FormattedTable),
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
            "caveats_heading": HEADING,
            "mark": self.document().mark,
            "warnings": self.words.warnings,
            "proposals": [(name, self.words.title(name)) for name in self.proposals],
            "explained": proposals_for_lay_readers(self.words),
            "other_classes": other_classes_in_words(self.words, self.proposals),
        }

    def document(self, caveats: Caveats | None = None) -> Document:
        """Start a document for one part of a page. All parts of a page should share the same `caveats`."""
        return Document("", "", "", None, self._info, self.words, caveats or Caveats(self.words))

    def write(self, address: str, template: str, **values: Any) -> None:
        path = self.root / address
        path.parent.mkdir(exist_ok=True)
        page = self._templates.get_template(template).render(up="../" * address.count("/"), **values)
        path.write_text(page, encoding="utf-8")

    def write_data(self, name: str, data: object) -> None:
        """Write data as a script that defines one constant, because a page opened from disk cannot fetch JSON."""
        text = f"const {name.upper()} = {json.dumps(data, separators=(',', ':'))};\n"
        (self.root / "assets" / f"{name}-data.js").write_text(text, encoding="utf-8")
