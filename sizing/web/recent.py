"""The answers that were last used, by number, so that a link or a pin can name one."""

from __future__ import annotations

import json
import threading
from collections import OrderedDict
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from sizing.output.blocks import Formatter
from sizing.studies import answer as answers
from sizing.web.fields import State
from sizing.web.form import Form

_MOST_STATES, _MOST_ANSWERS = 500, 4  # an answer can be large, and is quick to work out again


class Answered(NamedTuple):
    """The page's values at one moment, and their answer."""

    number: int
    state: State
    formatter: Formatter


class Recent:
    """Shared by every tab and thread."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._states: OrderedDict[int, State] = OrderedDict()
        self._numbers, self._lock = count(1), threading.Lock()
        self._words = lru_cache(_MOST_ANSWERS)(self._worked_out)

    def add(self, state: State) -> Answered:
        """Raises `InputError` if the values have a fault."""
        formatter = self._words(tuple(state.items()))
        with self._lock:
            self._states[number := next(self._numbers)] = state
            if len(self._states) > _MOST_STATES:
                self._states.popitem(last=False)
        return Answered(number, state, formatter)

    def get(self, number: int) -> Answered | None:
        """None if it is no longer kept."""
        with self._lock:
            if (state := self._states.get(number)) is None:
                return None
            self._states.move_to_end(number)
        return Answered(number, state, self._words(tuple(state.items())))

    def _worked_out(self, values: tuple[tuple[str, str], ...]) -> Formatter:
        """The best design, or the one being rated."""
        state = dict(values)
        scenario = self._form.scenario(state)
        if rated := state.get("rated"):
            answer = answers.rate(answers.with_design(scenario, json.loads(rated)))
        else:
            answer = answers.size(scenario)
        return Formatter(answer, state.get("units", "si"))
