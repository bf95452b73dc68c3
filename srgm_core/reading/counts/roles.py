"""Groups of the roles that a column in a table of numbers can have."""

GROUPINGS = ("severity", "component")  # The column holds a label for each row.
PARTS = ("severity-count", "component-count")  # It holds the defects with one label.
TIMES = ("failure-time", "gap")  # It has a row for each failure.
COUNTED = ("found", *PARTS, *TIMES)  # It gives the defects found, in any of these ways.
