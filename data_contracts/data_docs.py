"""Renders stored check results as Great Expectations' Data Docs."""

import json
import os
import re
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from pathlib import Path

import great_expectations as gx
from great_expectations.core import (
    ExpectationSuiteValidationResult,
    ExpectationValidationResult,
    RunIdentifier,
)
from great_expectations.data_context.types.base import DataContextConfig, InMemoryStoreBackendDefaults
from great_expectations.data_context.types.resource_identifiers import (
    ExpectationSuiteIdentifier,
    ValidationResultIdentifier,
)
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

from data_contracts.check_results import CheckResult

# The pages load their logo from this host with a tracking ID, although a copy is beside them.
_TRACKED_LOGO = re.compile(r'https://great-expectations-web-assets[^"]*')
_LOGO = Path("static", "images", "logo-long.png")


def _expectation_result(check: CheckResult) -> ExpectationValidationResult:
    return ExpectationValidationResult(
        success=not check.rows_failed,
        expectation_config=ExpectationConfiguration(
            type=check.expectation,
            kwargs={"column": check.column_name, **json.loads(check.parameters)},
            description=check.requirement,
        ),
        result={
            "element_count": check.rows_checked,
            "unexpected_count": check.rows_failed,
            "unexpected_percent": 100 * check.rows_failed / check.rows_checked,
        },
    )


def _suite_result(
    name: str, checks: Sequence[CheckResult], run: RunIdentifier
) -> ExpectationSuiteValidationResult:
    passed = sum(not check.rows_failed for check in checks)
    return ExpectationSuiteValidationResult(
        success=passed == len(checks),
        results=list(map(_expectation_result, checks)),
        suite_name=name,
        statistics={
            "evaluated_expectations": len(checks),
            "successful_expectations": passed,
            "unsuccessful_expectations": len(checks) - passed,
            "success_percent": 100 * passed / len(checks),
        },
        meta={
            "great_expectations_version": gx.__version__,
            "run_id": run,
            "active_batch_definition": {"data_asset_name": checks[0].table_name},
        },
    )


def write_data_docs(checks: Sequence[CheckResult], run_name: str, run_at: datetime, folder: Path) -> None:
    """Write a page for each table and stage into an empty folder, with `index.html`."""
    site = {
        "class_name": "SiteBuilder",
        "store_backend": {
            "class_name": "TupleFilesystemStoreBackend",
            "base_directory": str(folder.absolute()),
        },
        "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
        "show_how_to_buttons": False,
    }
    settings = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        data_docs_sites={"daytimer": site},
        analytics_enabled=False,
    )
    context = gx.get_context(settings, mode="ephemeral")
    run = RunIdentifier(run_name, run_at)
    for (stage, table_name), of_table in groupby(
        sorted(checks), lambda check: (check.stage, check.table_name)
    ):
        name = table_name if stage == "final" else f"{table_name}_as_read"
        key = ValidationResultIdentifier(ExpectationSuiteIdentifier(name), run, "all")
        context.validation_results_store.set(key, _suite_result(name, list(of_table), run))
    context.build_data_docs()
    for page in folder.rglob("*.html"):
        logo = Path(os.path.relpath(folder / _LOGO, page.parent)).as_posix()
        page.write_text(_TRACKED_LOGO.sub(logo, page.read_text(encoding="utf-8")), encoding="utf-8")
