"""What makes a model a value: it is fixed, compares by its parameters, and shows itself."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from qlib._tables import Table


class Model:
    """The base of the frozen dataclasses here. ``repr`` gives the parameters, ``str`` a table."""

    def _set(self, **values: object) -> None:
        """Store checked values on a frozen instance while it is being made."""
        vars(self).update(values)

    def _parameters(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def _key(self) -> tuple[object, ...]:
        values = self._parameters().values()
        return tuple((v.shape, v.tobytes()) if isinstance(v, np.ndarray) else v for v in values)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Model) and type(other) is type(self) and self._key() == other._key()
        )

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        shown = (f"{name}={_show(value)}" for name, value in self._parameters().items())
        return f"{type(self).__name__}({', '.join(shown)})"

    def _table(self) -> Table:
        rows = [(name, _show(value)) for name, value in self._parameters().items()]
        return Table(type(self).__name__, ["Parameter", "Value"], rows)

    def __str__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def _show(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_show(item)}" for key, item in value.items()) + "}"
    if isinstance(value, np.ndarray):
        return _show(value.tolist()) if value.size <= 8 else f"<{value.size} values>"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_show, value))}]" if len(value) <= 8 else f"<{len(value)} values>"
    return repr(value)
