"""What a person runs: the command line, the web page, experiments and benchmarks."""
