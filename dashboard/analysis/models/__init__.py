"""The fits and checks that the Models page shows."""
