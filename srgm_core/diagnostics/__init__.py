"""Judge data and fits: trends, criteria and tests."""
