"""How use grows after release (Kapur et al. 2011, 2.5 and 3.7.2)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError, floats, is_number
from srgm_core.models.clocks.clock import Clock

# The share of the growth in use that has happened by the time `ramp`.
_RAMP_SHARE = 0.9
# Bass's q/p for a product in a market. It is an assumption, which `imitation` replaces.
_MARKET_IMITATION = 10.0


@dataclass(frozen=True, kw_only=True)
class Usage(Clock):
    """How use grows after release, along Bass's diffusion curve. Time counts from the release.

    Give it to a `Plan`, or to `fit` as the clock of field data.

    Parameters
    ----------
    ramp
        The time by which 90% of the growth has happened, in the data's unit. Above 0.
    start
        The share of full use on the first day, from 0 to 1.
    imitation
        Bass's q/p, which is how strongly users follow other users. At 0, growth is exponential.

    Raises
    ------
    InputError
        If a value is not a number in its range.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> srgm.Usage.project(8).pace([0, 4, 8]).round(2).tolist()
    [0.0, 0.68, 0.9]
    """

    ramp: float
    start: float = 0.0
    imitation: float = 0.0

    key = "usage"

    def __post_init__(self) -> None:
        if not (is_number(self.ramp) and 0 < self.ramp < math.inf):
            raise InputError(f"`ramp` is {self.ramp!r}. Give a length of time above 0.")
        if not (is_number(self.start) and 0 <= self.start <= 1):
            raise InputError(f"`start` is {self.start!r}. Give a share from 0 to 1.")
        if not (is_number(self.imitation) and 0 <= self.imitation < math.inf):
            raise InputError(f"`imitation` is {self.imitation!r}. Give a number of 0 or more.")

    @classmethod
    def project(cls, ramp: float, *, start: float = 0.0) -> Self:
        """Describe a rollout within one organisation: fast at first, and then levelling off.

        Parameters
        ----------
        ramp, start
            As for `Usage`.

        Returns
        -------
        Usage
            With no imitation.

        Raises
        ------
        InputError
            If a value is not a number in its range.
        """
        return cls(ramp=ramp, start=start)

    @classmethod
    def product(cls, ramp: float, *, start: float = 0.0) -> Self:
        """Describe sales in a market: slow at first, then fast, and then levelling off.

        Parameters
        ----------
        ramp, start
            As for `Usage`.

        Returns
        -------
        Usage
            With imitation ten times as strong as innovation.

        Raises
        ------
        InputError
            If a value is not a number in its range.
        """
        return cls(ramp=ramp, start=start, imitation=_MARKET_IMITATION)

    def reading(self, t: ArrayLike) -> Floats:
        """Return the use so far.

        Parameters
        ----------
        t
            One or more times since the release, in the data's unit.

        Returns
        -------
        numpy.ndarray or float
            The time at full use that it is equal to, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        t = floats(t, "t")
        adopted, beta = self._adopted(t), self.imitation
        lag = (1 + beta) / self._speed * (np.log1p(beta * adopted) / beta if beta else adopted)
        return np.maximum(np.subtract(t, (1 - self.start) * lag), 0)

    def pace(self, t: ArrayLike) -> Floats:
        """Return the level of use at a time.

        Parameters
        ----------
        t
            One or more times since the release, in the data's unit.

        Returns
        -------
        numpy.ndarray or float
            A share of full use, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        t = floats(t, "t")
        return (t >= 0) * (self.start + (1 - self.start) * self._adopted(t))

    @property
    def _speed(self) -> float:
        """Bass's p + q."""
        return math.log((1 + _RAMP_SHARE * self.imitation) / (1 - _RAMP_SHARE)) / self.ramp

    def _adopted(self, t: ArrayLike) -> Floats:
        """Return the share of the growth in use that has happened by `t`."""
        exponent = -self._speed * np.maximum(t, 0)
        return -np.expm1(exponent) / (1 + self.imitation * np.exp(exponent))
