"""What each command does: files and options in, a `Report` out.

A job is `run(options, notify)`, in a file of its own. It prints nothing. A notice that arises during its work goes
to `notify` at once. A `Table` keeps the `notify` that it was read with, for the functions that are given one.
"""
