"""What the variants of a scenario have in common is resolved once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, TypeVarTuple

_Result = TypeVar("_Result")
_Value = TypeVar("_Value", bound=Hashable)
_Arguments = TypeVarTuple("_Arguments")


class Memo:
    """Results by the identity of their arguments, as variants share the sections left untouched.

    One lasts for a single run, or for many rows of a sweep.
    """

    def __init__(self, *, for_many: bool = False) -> None:
        self._for_many = for_many
        self._results: dict[tuple[int, ...], tuple[Any, object]] = {}
        self._values: dict[Any, Any] = {}

    def __call__(self, job: Callable[[*_Arguments], _Result], *arguments: *_Arguments) -> _Result:
        """What the job makes of these very objects."""
        key = (id(job), *map(id, arguments))
        if key not in self._results:
            self._results[key] = job(*arguments), (job, arguments)
        result: _Result = self._results[key][0]
        return result

    def once(self, job: Callable[[], _Result], *depends_on: object) -> _Result:
        """What the job gave when it last depended on these very objects."""
        key = tuple(map(id, depends_on))
        if key not in self._results:
            self._results[key] = job(), depends_on  # held, so that no id is used again
        result: _Result = self._results[key][0]
        return result

    def shared(self, value: _Value) -> _Value:
        """The first value seen that equals this one, so that identity can stand for equality."""
        first: _Value = self._values.setdefault(value, value) if self._for_many else value
        return first
