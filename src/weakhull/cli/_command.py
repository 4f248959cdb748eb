"""How a command's failures become messages and exit statuses."""

import os
import sys

import click

from weakhull.basics import NoConsistentHull, WeakHullError
from weakhull.cli._interrupts import INTERRUPTED

_BAD_INPUT, _NO_HULL, _CLOSED_PIPE = 2, 3, 141


class Command(click.Command):
    def invoke(self, ctx: click.Context) -> None:
        from weakhull.cli._console import notify, reporting

        try:
            with reporting():
                super().invoke(ctx)
                sys.stdout.flush()
        except WeakHullError as error:
            notify(f"Error: {error}")
            ctx.exit(_NO_HULL if isinstance(error, NoConsistentHull) else _BAD_INPUT)
        except MemoryError:
            notify("Error: There is not enough memory for this job. Use fewer rows or columns.")
            ctx.exit(_BAD_INPUT)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except OSError as error:
            # Python flushes stdout once more as it exits, which would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                ctx.exit(_CLOSED_PIPE)
            notify(f"Error: {error}. Check the free space and the permissions there.")
            ctx.exit(_BAD_INPUT)
