"""A filer's own wording."""

import pytest

import daytimer as api
from daytimer._own_words import in_own_words
from exhibits.text.paragraphs import sentence
from tests.exhibits.reading import pages_of

pytestmark = pytest.mark.usefixtures("undrawn")

OWN = "## station.no_loss\nOur client, {{ call }},\nkeeps “everyone” {{ under }}.\n"
FACTS = {"call": "{{ 7 * 7 }}", "under": "under any proposal", "one_tower": False}


@pytest.mark.slow
def test_a_paragraph_is_reworded_in_the_exhibit_and_its_command_says_so(daytimer, sample_dir, tmp_path):
    path = tmp_path / "mine.txt"
    assert daytimer("wording", "--out", path).status == 0
    path.write_text(
        path.read_text("utf-8").replace("could\n{% if licensed %}", "asks to\n{% if licensed %}"), "utf-8"
    )
    assert daytimer("wording", "--out", path).status == 2
    assert (
        daytimer("exhibit", "WUMY", "--wording", path, "--out", tmp_path, "--data-dir", sample_dir).status
        == 0
    )
    pages = pages_of(tmp_path / "WUMY.pdf")
    assert "WUMY asks to stay on at night with 35 W" in pages[0]
    assert "--wording mine.txt" in " ".join(pages)
    assert "WUMY could stay on" in daytimer("station", "WUMY", "--data-dir", sample_dir).out


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n"), ("utf-8", "\r")],
)
def test_as_people_save_it_and_a_fact_stays_text(tmp_path, encoding, newline):
    (path := tmp_path / "mine.txt").write_text(OWN, encoding, newline=newline)
    with in_own_words(path):
        assert (
            sentence("station.no_loss", **FACTS)
            == "Our client, {{ 7 * 7 }}, keeps “everyone” under any proposal."
        )


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Just a sentence.", "no line is a heading"),
        (
            "\n## station.no_los\nx",
            "line 2: no paragraph is called station.no_los; did you mean station.no_loss",
        ),
        (OWN + OWN, "line 4: station.no_loss is already given, at line 1"),
        ("## station.no_loss\nOne\n{% if %}", "line 3: "),
        (
            "## station.no_loss\nA cal\n{{ cal }}",
            "line 3: .* no fact called cal; it has call, one_tower and under",
        ),
        ("## station.no_loss\n{{ call.__class__.__mro__ }}", "line 1: .* unsafe"),
    ],
)
def test_a_mistake_is_refused_by_file_and_line(tmp_path, text, complaint):
    (path := tmp_path / "mine.txt").write_text(text, "utf-8")
    with pytest.raises(api.WarehouseError, match=rf"mine\.txt.*{complaint}"), in_own_words(path):
        sentence("station.no_loss", **FACTS)
