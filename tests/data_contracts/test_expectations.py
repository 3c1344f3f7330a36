import polars as pl
import pytest

from data_contracts.expectations import require_all
from data_contracts.results import NIGHT_POWER
from data_contracts.schema import ContractError


@pytest.fixture
def night_power(sample_db):
    return sample_db.sql("FROM night_power").pl()


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda f: f.drop("basis"), "lacks the columns basis"),
        (lambda f: f.with_columns(permitted_w=pl.lit(None, pl.Float64)), "permitted_w is missing"),
        (lambda f: f.with_columns(permitted_w=-1.0), "permitted_w must be from 0"),
        (lambda f: f.with_columns(basis=pl.lit("guess")), "basis must be one of"),
        (lambda f: f.with_columns(permitted_high_w=0.0), "high estimate is below"),
        (lambda f: pl.concat([f, f.head(1)]), "more than one row"),
    ],
)
def test_spoiled_results_are_refused(night_power, spoil, complaint):
    with pytest.raises(ContractError, match=complaint):
        require_all([(NIGHT_POWER, night_power), (NIGHT_POWER, spoil(night_power))])


def test_one_bad_cell_is_seen_in_any_column_that_is_checked_with_others(night_power):
    limited = [column for column in NIGHT_POWER.columns if column.field.low is not None]
    assert len(limited) > 8
    for column in limited[::3]:
        cell = pl.when(pl.int_range(pl.len()) == 7).then(column.field.low - 1).otherwise(column.name)
        with pytest.raises(ContractError, match=rf"{column.name} must be"):
            require_all([(NIGHT_POWER, night_power.with_columns(cell.alias(column.name)))])


@pytest.mark.parametrize(
    ("column", "value", "complaint"),
    [
        ("permitted_w", float("nan"), "permitted_w is missing"),
        ("permitted_w", float("inf"), "permitted_w must be"),
        ("basis", "guess", "basis must be one of"),
        ("call_sign", None, "call_sign is missing"),
    ],
)
def test_one_odd_value_among_many_good_ones_is_counted(night_power, column, value, complaint):
    cell = pl.when(pl.int_range(pl.len()) == 7).then(pl.lit(value)).otherwise(column)
    with pytest.raises(ContractError, match=rf"{complaint}[^;]*\(1 rows\)"):
        require_all([(NIGHT_POWER, night_power.with_columns(cell.alias(column)))])
