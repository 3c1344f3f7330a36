import polars as pl
import pytest

from data_contracts.expectations import require_all
from data_contracts.results import NIGHT_POWER
from data_contracts.schema import ContractError


@pytest.fixture
def night_power(sample_db):
    return sample_db.sql("FROM night_power").pl()


@pytest.mark.parametrize(
    ("corrupt", "message"),
    [
        (lambda f: f.drop("basis"), "lacks the columns basis"),
        (lambda f: f.with_columns(permitted_w=pl.lit(None, pl.Float64)), "permitted_w is missing"),
        (lambda f: f.with_columns(permitted_w=-1.0), "permitted_w must be from 0"),
        (lambda f: f.with_columns(basis=pl.lit("guess")), "basis must be one of"),
        (lambda f: f.with_columns(permitted_high_w=0.0), "permitted_high_w is below permitted_w"),
        (lambda f: pl.concat([f, f.head(1)]), "more than one row"),
    ],
)
def test_invalid_results_are_rejected(night_power, corrupt, message):
    with pytest.raises(ContractError, match=message):
        require_all([(NIGHT_POWER, night_power), (NIGHT_POWER, corrupt(night_power))])


def test_one_bad_cell_is_detected_in_any_column(night_power):
    limited = [column for column in NIGHT_POWER.columns if column.field.low is not None]
    assert len(limited) > 8
    for column in limited[::3]:
        cell = pl.when(pl.int_range(pl.len()) == 7).then(column.field.low - 1).otherwise(column.name)
        with pytest.raises(ContractError, match=rf"{column.name} must be"):
            require_all([(NIGHT_POWER, night_power.with_columns(cell.alias(column.name)))])


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("permitted_w", float("nan"), "permitted_w is missing"),
        ("permitted_w", float("inf"), "permitted_w must be"),
        ("basis", "guess", "basis must be one of"),
        ("call_sign", None, "call_sign is missing"),
    ],
)
def test_one_bad_value_among_many_good_ones_is_counted(night_power, column, value, message):
    cell = pl.when(pl.int_range(pl.len()) == 7).then(pl.lit(value)).otherwise(column)
    with pytest.raises(ContractError, match=rf"{message}[^;]*\(1 rows\)"):
        require_all([(NIGHT_POWER, night_power.with_columns(cell.alias(column)))])
