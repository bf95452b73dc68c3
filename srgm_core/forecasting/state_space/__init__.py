"""The default forecast: a mixture of state-space models of the log rate of defects."""
