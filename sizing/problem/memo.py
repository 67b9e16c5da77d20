"""A cache that lets the rows of a sweep resolve what they have in common only once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, TypeVarTuple

_Result = TypeVar("_Result")
_Value = TypeVar("_Value", bound=Hashable)
_Arguments = TypeVarTuple("_Arguments")


class Memo:
    """A cache of results, keyed by the identity of their arguments.

    The rows of a sweep share every section that they leave unchanged, so identity is enough, and it
    is far quicker than equality. A memo lasts for one run, or for many rows of a sweep.
    """

    def __init__(self, *, for_many: bool = False) -> None:
        self._for_many = for_many
        self._results: dict[tuple[int, ...], tuple[Any, object]] = {}
        self._values: dict[Any, Any] = {}

    def __call__(self, job: Callable[[*_Arguments], _Result], *arguments: *_Arguments) -> _Result:
        """The result of `job(*arguments)`, computed once for these very objects."""
        key = (id(job), *map(id, arguments))
        if key not in self._results:
            self._results[key] = job(*arguments), (job, arguments)
        result: _Result = self._results[key][0]
        return result

    def once(self, job: Callable[[], _Result], *depends_on: object) -> _Result:
        """The result of `job()`, computed once for the objects that it depends on.

        Two jobs may depend on the same objects, so a caller adds a function as the job's name.
        """
        key = tuple(map(id, depends_on))
        if key not in self._results:
            self._results[key] = job(), depends_on  # held, so that no id is used again
        result: _Result = self._results[key][0]
        return result

    def intern(self, value: _Value) -> _Value:
        """The first value seen that equals this one, so that identity can stand for equality."""
        first: _Value = self._values.setdefault(value, value) if self._for_many else value
        return first
