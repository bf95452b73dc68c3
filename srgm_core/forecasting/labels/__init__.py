"""The split of one forecast by severity or by component."""
