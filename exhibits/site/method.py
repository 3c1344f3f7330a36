"""Writes the page of assumptions, cases, method, inputs and credits, and the glossary."""

from am_study.run.open_data import CREDITS
from exhibits.closing import add_inputs, add_method_description
from exhibits.docket.view import Docket
from exhibits.site.glossary import glossary
from exhibits.site.pages import Pages


def write_method(pages: Pages, docket: Docket) -> None:
    document = pages.document()
    document.write("site.method")
    document.add_paragraphs(docket.extent.totals_warning)
    by_case = docket.outlook.by_case()
    document.cases(
        docket.cases.with_case_descriptions([by_case] if by_case.cells else []), docket.outlook.flips()
    )
    document.reserve_caveats_section()
    document.heading("Method")
    add_method_description(document, docket.run)
    document.heading("Data")
    add_inputs(document, docket.run)
    document.heading("Credits")
    document.add_paragraphs(
        pages.terms.license_note, *CREDITS, "The map is drawn by Leaflet, under the BSD 2-Clause license."
    )
    document.finish()
    pages.write("method.html", "document.html", title="Method and limitations", blocks=document.blocks)
    pages.write("glossary.html", "glossary.html", title="Glossary", glossary=glossary())
