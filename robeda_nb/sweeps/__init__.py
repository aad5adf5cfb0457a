"""The one engine: decompositions, the moves between their subtables, and schedules."""
