"""The user's schedule, and how it turns future time into an amount of testing."""
