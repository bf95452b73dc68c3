"""The distribution of the failures still to come."""

from srgm_core.forecasting.blend import forecast
from srgm_core.forecasting.result import Forecast
from srgm_core.forecasting.trend import Trend

__all__ = ["Forecast", "Trend", "forecast"]
