"""The base class of every stored value, and the field types that several of them share."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from srgm_core import InputError

Count = Annotated[int, Field(ge=0, le=10**9)]  # The largest count that the reader accepts.
Day = Annotated[date, Field(le=date(9000, 1, 1))]  # Later dates overflow in date arithmetic.
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]

_LONGEST_QUOTED_NAME = 64  # An imported file can hold a field name of any length.


class StoredModel(BaseModel):
    """An immutable, validated value that is stored as JSON. Bad fields raise `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise InputError(_first_problem(error)) from None

    def changed(self, **fields: Any) -> Self:
        """Return a copy with other values for `fields`. Unlike `model_copy`, it is validated."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | fields)

    def to_json(self) -> dict[str, Any]:
        """Return the stored form."""
        return self.model_dump(mode="json", exclude_none=True)


def _first_problem(error: ValidationError) -> str:
    """Return the first of pydantic's complaints as a sentence that names its field."""
    problem = error.errors()[0]
    if cause := problem.get("ctx", {}).get("error"):
        return str(cause)
    names = [part for part in problem["loc"] if isinstance(part, str)]
    return (
        f"“{names[-1][:_LONGEST_QUOTED_NAME]}”: {problem['msg']}."
        if names
        else f"{problem['msg']}."
    )
