"""A filer's own wording."""

import pytest

import daytimer as api
from am_study.filer_files import read_wording
from exhibits.cover import Cover
from exhibits.engineering.document import station_document
from exhibits.text.paragraphs import filing_templates, paragraphs, sentence, use_wording
from tests.exhibits.reading import pages_of

pytestmark = pytest.mark.usefixtures("undrawn")

OWN = "## station.no_loss\nOur client, {{ call }},\nkeeps “everyone” {{ under }}.\n"
FACTS = {"call": "{{ 7 * 7 }}", "under": "under any proposal", "one_tower": False}


def in_own_words(path):
    return use_wording(str(path), read_wording(path))


def test_custom_wording_applies_to_one_exhibit_whose_command_names_it(
    daytimer, sample_dir, sample_run, tmp_path
):
    path = tmp_path / "mine.txt"
    assert daytimer("wording", "--out", path).status == 0
    path.write_text(
        path.read_text("utf-8").replace("could operate at night with", "asks to operate at night with"),
        "utf-8",
    )
    assert daytimer("wording", "--out", path).status == 1
    assert (
        daytimer("exhibit", "WUMY", "--wording", path, "--out", tmp_path, "--data-dir", sample_dir).status
        == 0
    )
    text = " ".join(pages_of(tmp_path / "WUMY.pdf"))
    assert "WUMY asks to operate at night with 190 W" in text
    assert "--wording mine.txt" in text
    document = station_document(sample_run, sample_run.station("WUMY"), Cover())
    assert any("WUMY could operate at night" in getattr(block, "text", "") for block in document.blocks)


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n"), ("utf-8", "\r")],
)
def test_a_file_as_people_save_it_is_read_and_a_variable_stays_text(tmp_path, encoding, newline):
    (path := tmp_path / "mine.txt").write_text(OWN, encoding, newline=newline)
    with in_own_words(path):
        assert (
            sentence("station.no_loss", **FACTS)
            == "Our client, {{ 7 * 7 }}, keeps “everyone” under any proposal."
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Just a sentence.", "the file has no headings"),
        (
            "\n## station.no_los\nx",
            "line 2: there is no paragraph named station.no_los; did you mean station.no_loss",
        ),
        (OWN + OWN, "line 4: station.no_loss is already defined at line 1"),
        ("## station.no_loss\nOne\n{% if %}", "line 3: "),
        (
            "## station.no_loss\nA cal\n{{ cal }}",
            "line 3: .* no variable named cal; its variables are: call, one_tower and under",
        ),
        ("## station.no_loss\n{{ call.__class__.__mro__ }}", "line 1: .* unsafe"),
    ],
)
def test_a_mistake_is_refused_by_file_and_line(tmp_path, text, message):
    (path := tmp_path / "mine.txt").write_text(text, "utf-8")
    with pytest.raises(api.InputError, match=rf"mine\.txt.*{message}"), in_own_words(path):
        sentence("station.no_loss", **FACTS)


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("{% for a in range(100000) %}{% for b in range(100000) %}{% endfor %}{% endfor %}", r"range\(\)"),
        (
            "{% for a in call %}{% for b in call %}{% for c in call %}{% endfor %}{% endfor %}{% endfor %}",
            "nested",
        ),
        ("{% for a in call recursive %}{{ loop(call) }}{% endfor %}", "a recursive loop"),
        ("{% macro again() %}x{% endmacro %}", "a macro"),
        ("{{ lipsum(1000000) }}", r"lipsum\(\)"),
        ("{{ 9 ** 9 ** 9 }}", r"\*\* operator"),
        ("{{ call | center(2000000000) }}", "the filter center"),
        ("{{ call.ljust(2000000000) }}", r"\.ljust\(\)"),
        ("{{ call['zfill'](2000000000) }}", "a call of that kind"),
        ("{{ '{:2000000000}'.format(1) }}", r"\.format\(\)"),
        ("{% set comma = call.ljust %}{{ comma(2000000000) }}", "a variable named comma"),
    ],
)
def test_a_construct_that_could_run_without_limit_is_rejected_on_reading(tmp_path, template, message):
    (path := tmp_path / "mine.txt").write_text(f"## station.no_loss\nOne.\n{template}", "utf-8")
    with pytest.raises(api.InputError, match=rf"mine\.txt, line 3: .*{message}"), in_own_words(path):
        pytest.fail("the file was accepted")


@pytest.mark.parametrize(
    "template",
    [
        "{{ 'x' * 2000000000 }}",
        "{{ 2000000000 * [call] }}",
        "{{ '%2000000000d' % 1 }}",
        "{{ '%*d' | format(2000000000, 1) }}",
        "{{ 0.5 | percent(2000000000) }}",
        "{{ 5 | round(2000000000, 'ceil') }}",
        "{% set a = call %}" + "{% set a = a ~ a %}" * 40,
        "{% set a = call %}" + "{% set a = a + a %}" * 40,
        "{% set a = call %}" + "{% set a = [a, a] %}" * 40,
        "{% set a = 99 %}" + "{% set a = a * a %}" * 40,
        "{% set a = 'x' * 99 %}" + "{% set a = a | replace('x', a) %}" * 9,
        "{% set a = 'x' * 4000 %}{% for b in a %}{% for c in a %}{% endfor %}{% endfor %}",
        "{% for a in 'x' * 100 %}" + "words " * 200 + "{% endfor %}",
    ],
    ids=lambda template: template[:45],
)
def test_a_template_that_exceeds_a_limit_is_stopped(tmp_path, template):
    (path := tmp_path / "mine.txt").write_text(f"## station.no_loss\nOne.\n{template}", "utf-8")
    message = (
        r"mine\.txt, line [13]: the paragraph station.no_loss cannot be rendered: .*(limit|at most|over 99)"
    )
    with in_own_words(path), pytest.raises(api.InputError, match=message):
        sentence("station.no_loss", **FACTS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\n" * 500_001, "1 MB limit"),
        ("x\n" * 10_001, "line 1: .* 20,000 characters"),
        ("{% if call %}" * 150 + "{% endif %}" * 150, "line 1: the template is nested too deeply"),
    ],
    ids=["file", "template", "nesting"],
)
def test_a_file_that_is_too_large_is_refused(tmp_path, text, message):
    (path := tmp_path / "mine.txt").write_text(f"## station.no_loss\n{text}", "utf-8")
    with pytest.raises(api.InputError, match=message), in_own_words(path):
        pytest.fail("the file was accepted")


def test_the_built_in_wording_is_within_the_limits(tmp_path):
    (path := tmp_path / "mine.txt").write_text(filing_templates(), "utf-8")
    usual = paragraphs("closing.declaration", engineer="", qualifications="")
    with in_own_words(path):
        assert paragraphs("closing.declaration", engineer="", qualifications="") == usual


def test_pasted_text_and_a_list_are_kept(tmp_path):
    text = "## station.no_loss\nNight\xadtime stays under 25 \uf06dV/m:\n1. Here.\n2. And {{ under }}.\n"
    (path := tmp_path / "mine.txt").write_text(text, "utf-8")
    with in_own_words(path):
        assert paragraphs("station.no_loss", **FACTS) == [
            "Nighttime stays under 25 µV/m:",
            "1. Here.",
            "2. And under any proposal.",
        ]
