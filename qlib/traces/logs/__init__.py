"""From a log saved as text to a trace.

`headers`, `columns` and `rows` find the table in the file. `numbers`, `durations`, `instants` and
`midnight` read its cells, and `timeline` puts them on one clock. `visits` completes and checks each
customer's times, and `reader` takes these steps in order. Wherever a cell can be read in two ways,
the reader stops and says how to choose.
"""

from qlib.traces.logs.reader import read_trace

__all__ = ["read_trace"]
