"""What every filing shares: its caption, numbering, contents and layout. The documents here are invented."""

import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import docx
import numpy as np
import pypdf
import pytest
import shapely
from PIL import Image

import daytimer as api
from am_study.output.kml import kml
from exhibits.cover import Cover
from exhibits.figures.drawing import Figure, figure_style, titled_files
from exhibits.render.document import Picture
from exhibits.render.docx import as_docx
from exhibits.render.numbering import numbered, reference
from exhibits.render.pdf import as_pdf
from exhibits.text.sheet import ResultSheet
from tests.exhibits.reading import pages_of

KML = "{http://www.opengis.net/kml/2.2}"


def invented_document(run, statement=None):
    document = Cover.read(None, "Invented Radio", None, statement).open(
        run, "invented", "An invented exhibit"
    )
    document.add_paragraphs(f"{reference('long')} follows {reference('chart')}.", "1. The filer's own item.")
    document.table(ResultSheet("A short table", ("Station",), [["TEST"]]))
    document.heading("Details")
    with figure_style():
        png, svg = titled_files(Figure((6, 6)), "A tall chart", "Invented")
    document.blocks.append(Picture("chart", "A tall chart", "Its caption.", png, svg, 6))
    document.table(ResultSheet("A long table", ("Row",), [[f"row{k}"] for k in range(70)]), key="long")
    document.table(ResultSheet("A wide table", ("Station",), [["WIDE"]]), landscape=True)
    document.add_paragraphs("The last paragraph.")
    return replace(document, blocks=numbered(document.blocks))


def pages(document):
    return pages_of(io.BytesIO(as_pdf(document)))


def test_paragraphs_are_numbered_and_cite_their_tables_and_figures(sample_run):
    text = " ".join(pages(invented_document(sample_run)))
    assert re.search(r"1\. ?Table 2 follows Figure 1\.", text)
    assert re.search(r"2\. ?The last paragraph", text)
    assert "Table 2: A long table" in text


def test_no_figure_splits_a_table_and_a_wide_table_turns_the_page(sample_run):
    document = invented_document(sample_run)
    text = " ".join(pages(document))
    assert text.index("Its caption") < text.index("row0") < text.index("row69")
    sideways = [
        page for page in pypdf.PdfReader(io.BytesIO(as_pdf(document))).pages if page.mediabox.width > 700
    ]
    assert ["WIDE" in page.extract_text() for page in sideways] == [True]


def test_the_contents_give_the_right_pages(sample_run):
    cover, contents, *body = pages(replace(invented_document(sample_run), has_cover=True))
    assert "Prepared for Invented Radio" in cover
    listed_page = int(re.search(r"A long table[ .]*(\d+)", contents)[1])
    assert "Table 2: A long table" in body[listed_page - 3]


def test_columns_do_not_collide(sample_run):
    document = invented_document(sample_run)
    word = "WWWW_MMMM_WWWW_2026-08.csv"
    document.blocks.clear()
    document.table(ResultSheet("Crowded", tuple("ABCDEF"), [[word] * 6]))
    (page,) = pypdf.PdfReader(io.BytesIO(as_pdf(document))).pages
    assert len(re.findall(rf"{word}(\s|$)", page.extract_text())) == 6


def test_a_title_of_wide_letters_is_not_clipped():
    with figure_style():
        png, _ = titled_files(Figure((4, 1)), "WMWM and WWMM " * 5, "Invented")
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("L"))
    assert pixels[:, -3:].min() == 255 > pixels.min()


@pytest.mark.parametrize(
    ("setting", "caption"),
    [("", "WRITTEN EX PARTE PRESENTATION"), ('filing = "reply_comments"', "REPLY COMMENTS")],
)
def test_the_statement_chooses_the_caption(sample_run, tmp_path, setting, caption):
    (tmp_path / "ours.toml").write_text(f"{setting}\ndate = 2027-03-01\n")
    document = invented_document(sample_run, tmp_path / "ours.toml")
    in_word = " ".join(
        paragraph.text for paragraph in docx.Document(io.BytesIO(as_docx(document))).paragraphs
    )
    for text in (pages(document)[0], in_word):
        assert all(words in text for words in (caption, "MB Docket No. 13-249", "March 1, 2027"))


def test_the_docx_is_not_in_compatibility_mode(sample_run):
    file = docx.Document(io.BytesIO(as_docx(invented_document(sample_run))))
    modes = file.settings.element.xpath(
        ".//*[@*[local-name() = 'name'] = 'compatibilityMode']/@*[local-name() = 'val']"
    )
    assert modes == ["15"]
    assert [section.page_width > section.page_height for section in file.sections] == [False, True, False]


def test_kml_has_folders_and_a_color_for_each_scenario():
    shape = shapely.box(-90, 35, -89, 36).wkb
    rows = [
        {"call_sign": call_sign, "kind": "night_service", "scenario": scenario, "geometry": shape}
        for call_sign in ("TESTA", "TESTB")
        for scenario in ("current", "alt_1", "mine")
    ]
    (document,) = ElementTree.fromstring(kml(rows, {"alt_1": "Alternative 1"}))
    assert [name.text for name in document.findall(f"{KML}Folder/{KML}name")] == ["TESTA", "TESTB"]
    placemarks = document.findall(f"{KML}Folder[1]/{KML}Folder/{KML}Placemark")
    assert placemarks[1].findtext(f"{KML}name") == "TESTA, Nighttime service, Alternative 1"
    colors = {
        f"#{style.get('id')}": style.findtext(f".//{KML}color") for style in document.iter(f"{KML}Style")
    }
    assert len({colors[placemark.findtext(f"{KML}styleUrl")] for placemark in placemarks}) == 3


def test_another_case_needs_no_new_run(national_dir, national_run, tmp_path, undrawn):
    query = "SELECT proposed_w FROM night_case_gains WHERE call_sign = 'WUMY' AND scenario = 'alt_2' AND case_name = ?"
    base_w, domestic_w = (national_run.rows(query, case)[0]["proposed_w"] for case in ("base", "domestic"))
    assert round(base_w) != round(domestic_w)
    written = (national_dir / "daytimer.duckdb").stat().st_mtime_ns
    pdf, *_ = api.exhibit("WUMY", national_dir, out=tmp_path, scenario="alt_2", case="domestic")
    text = " ".join(pages_of(pdf))
    summary = text[text.index("assumes that") :][:1500]
    assert re.search(rf"\b{domestic_w:.3g}\sW", summary) or re.search(rf"\b{domestic_w:.3g} watts", summary)
    assert "--case domestic" in text
    assert (national_dir / "daytimer.duckdb").stat().st_mtime_ns == written


def test_a_states_totals_cannot_use_another_case(sample_dir, tmp_path):
    with pytest.raises(api.InputError, match="need every channel"):
        api.exhibit(data_dir=sample_dir, out=tmp_path, state="MI", case="domestic")
