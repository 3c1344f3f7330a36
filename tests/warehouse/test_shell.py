import shlex

import pytest
from hypothesis import given, strategies as st

from am_study.output.shell import command_line


@given(st.lists(st.text("ab \\'\"$`!%&;,@()é-", max_size=6), min_size=1, max_size=4))
def test_a_posix_shell_reads_back_the_same_words(words):
    assert shlex.split(command_line(words, on_windows=False)) == words


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\arrays\wumy.csv", r"C:\arrays\wumy.csv"),
        (r"C:\My Arrays\wumy.csv", r'"C:\My Arrays\wumy.csv"'),
        ("R&D, o'clock.csv", '"R&D, o\'clock.csv"'),
        ("cost $5.csv", "'cost $5.csv'"),
    ],
)
def test_windows_gets_double_quotes_since_cmd_knows_no_others(word, typed):
    assert command_line(["daytimer", word], on_windows=True) == f"daytimer {typed}"
