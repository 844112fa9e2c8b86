"""The clock, the event list and the loop; levels and tallies; the trace; event graphs."""
