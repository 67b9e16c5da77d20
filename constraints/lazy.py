"""A cached property without the lock that Python 3.11's takes on every first read."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Owner = TypeVar("_Owner")
_Value = TypeVar("_Value")


class lazy(Generic[_Owner, _Value]):
    """For objects that are made by the thousand. Two threads may both work a value out."""

    def __init__(self, compute: Callable[[_Owner], _Value]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, owner: _Owner, kind: Any = None) -> _Value:
        if owner is None:
            raise AttributeError(self._name)
        value = owner.__dict__[self._name] = self._compute(owner)
        return value
