"""The register of rules, and the scenarios and cases that set their parameters."""
