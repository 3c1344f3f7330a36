import pytest

from scripts.make_reference_pages import DOCS, PAGES


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == PAGES[page](), (
        "run python -m scripts.make_reference_pages"
    )
