"""The forecast of the defects that are found and not yet fixed."""
