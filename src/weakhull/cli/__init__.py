"""The command line: flags, a job, print. A command imports its job only once it runs, so that `--help` is instant."""

from weakhull.cli._main import main

__all__ = ["main"]
