"""Charts, as pure functions from core results to Plotly figures."""
