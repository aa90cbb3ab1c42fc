"""Published experiments, rerun on public data. docs/architecture.md lists the five papers that they come from."""
