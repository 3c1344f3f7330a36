"""A statement as people type it and paste it from Word. All the text is invented."""

import docx
import pytest

import daytimer as api
from am_engine import load_scenario
from am_study.settings import load_settings
from exhibits.cover import Cover
from exhibits.render.document import Heading
from exhibits.render.fonts import check_printable
from exhibits.text.wording import plain
from tests.exhibits.reading import in_order, pages_of

PASTED = "Night\xadtime inter\xadference stays under 25 \uf06dV/m."
PATH = r"The calculations are in D:\filings\notes\towers.xlsx."


def statement_file(folder, text):
    (path := folder / "ours.toml").write_text(text, encoding="utf-8")
    return path


def paragraphs_of(folder, text):
    path = statement_file(folder, f'[paragraphs]\nOurs = """\n{text}\n"""\n')
    blocks = Cover.read(None, None, None, path).statement.arranged([Heading("Summary")])
    return [block.text for block in blocks[2:]]


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (PASTED, "Nighttime interference stays under 25 µV/m."),
        (
            "night\x1ftime, day¬time, 10\x1e20 kW, Pen\u0303a, 1\u200b0",
            "nighttime, daytime, 10-20 kW, Peña, 10",
        ),
        ("“Curly” quotes are the filer\u2019s own.", None),
        (PATH, None),
        (r"See C:\Users\Pat\My Files\notes and \\server\tables\b.xlsx.", None),
        (r"See \\server\notes\towers.xlsx.", None),
        (r"See D:\\filings\\notes, \"escaped\".", r'See D:\filings\notes, "escaped".'),
        (r"Plan A:\nThe first.", "Plan A: The first."),
    ],
)
def test_pasted_text_is_printed_as_it_looked(tmp_path, typed, printed):
    assert paragraphs_of(tmp_path, typed) == [printed or typed]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("One.\nA load of 50 \uf057.", r'line 4: U\+F057 after "A load of 50 " is a character from a font'),
        ("25 \ufffdV/m", r"line 3: U\+FFFD"),
        ("One.\nSee filings\\towers.xlsx.", r"line 4: TOML reads \\t .* single quotes"),
        (r"See filings\data.xlsx.", "line 3.* single quotes"),
    ],
)
def test_ambiguous_text_is_rejected_with_its_line(tmp_path, typed, message):
    with pytest.raises(api.InputError, match=f"ours.toml.*{message}"):
        paragraphs_of(tmp_path, typed)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (
            "We ask:\n1. One.\n2. Two, which\nwraps.\nThat is all.",
            ["We ask:", "1. One.", "2. Two, which wraps.", "That is all."],
        ),
        ("\uf0b7\tOne\n\uf0a7\tTwo", ["• One", "• Two"]),
        ("(a) one;\n(b) two", ["(a) one;", "(b) two"]),
        (
            "It was signed by\nJ. Smith in\n2018. It stands.",
            ["It was signed by J. Smith in 2018. It stands."],
        ),
    ],
)
def test_a_list_keeps_its_items_and_their_numbers(tmp_path, typed, printed):
    assert paragraphs_of(tmp_path, typed) == printed


@pytest.mark.parametrize(
    "text",
    [
        'label = "It\u2019s"\nfiler = “Example Radio, LLC”',
        'label = "x"\nfiler = "Example Radio, LLC”',
        "label = 'x'\nfiler = \u2018Example\u2019",
        '[paragraphs]\nOurs = """\nText.\n”””',
    ],
)
def test_curly_quotes_are_named(tmp_path, text):
    with pytest.raises(api.InputError, match=r"ours\.toml, line 2: the quotes are curly"):
        Cover.read(None, None, None, statement_file(tmp_path, text))


def test_every_toml_file_is_read_the_same_way(tmp_path):
    scenario = load_scenario(statement_file(tmp_path, f'description\xa0= "{PASTED}"'))
    assert scenario.description == "Nighttime interference stays under 25 µV/m."
    (tmp_path / "daytimer.toml").write_text('[exhibits]\nfolder = "D:\\filings\\new"', encoding="utf-8")
    assert load_settings(tmp_path).exhibits.folder == r"D:\filings\new"
    with pytest.raises(api.ScenarioError, match="line 1: the quotes are curly"):
        load_scenario(statement_file(tmp_path, "extends = “alt_1”"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[paragraphs]\n" + "".join(f'h{k} = "x"\n' for k in range(101)),
            "101 headings, over the limit of 100",
        ),
        (f"sections = {['Method'] * 101}", "sections has 101 headings"),
        (f'[paragraphs]\n"{"h" * 201}" = "x"', "over the limit of 200 characters"),
        ('[paragraphs]\n" " = "x"', "an empty heading"),
    ],
    ids=["paragraphs", "sections", "length", "empty"],
)
def test_headings_are_limited(tmp_path, text, message):
    with pytest.raises(api.InputError, match=message):
        Cover.read(None, None, None, statement_file(tmp_path, text))


def test_a_symbol_is_never_dropped_from_other_outside_text():
    assert plain(PASTED) == "Nighttime interference stays under 25 \uf06dV/m."
    with pytest.raises(api.InputError, match=r"U\+F06D"):
        check_printable([plain(PASTED)])
    assert Cover.read(None, PASTED, None, None).filer.endswith("25 µV/m.")


@pytest.mark.usefixtures("undrawn")
def test_characters_that_the_fonts_lack_are_named(sample_dir, tmp_path):
    with pytest.raises(api.InputError, match=r"lack 華 \(U\+83EF\), 語 \(U\+8A9E\), in .*Señal Ω"):
        api.exhibit("WESC", sample_dir, out=tmp_path, filer="Señal Ω 華語, LLC")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.usefixtures("undrawn")
def test_the_filed_documents_hold_the_pasted_text_and_the_list(sample_dir, tmp_path):
    text = f'[paragraphs]\nOurs = """\n{PASTED}\n\n{PATH}\n3. Adopt it.\n4. Act this year.\n"""'
    pdf, word, *_ = api.exhibit("WESC", sample_dir, out=tmp_path, statement=statement_file(tmp_path, text))
    expected = ["Nighttime interference stays under 25 µV/m.", PATH, "3. Adopt it.", "4. Act this year."]
    printed = "".join(pages_of(pdf)).replace(" ", "")
    assert in_order(printed, *(part.replace(" ", "") for part in expected))
    items = [each.text for each in docx.Document(word).paragraphs if each.style.name == "List Item"]
    assert items == ["3.\tAdopt it.", "4.\tAct this year."]
