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


class PageAnswer(NamedTuple):
    """The page's values at one moment, and their answer."""

    number: int
    state: State
    formatter: Formatter


class RecentAnswers:
    """The recently used answers, shared by every tab and thread."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._states: OrderedDict[int, State] = OrderedDict()
        self._numbers, self._lock = count(1), threading.Lock()
        self._formatter = lru_cache(_MOST_ANSWERS)(self._solve)

    def add(self, state: State) -> PageAnswer:
        """Answer the page's values and keep them. Raises `InputError` if they have a fault."""
        formatter = self._formatter(tuple(state.items()))
        with self._lock:
            self._states[number := next(self._numbers)] = state
            if len(self._states) > _MOST_STATES:
                self._states.popitem(last=False)
        return PageAnswer(number, state, formatter)

    def get(self, number: int) -> PageAnswer | None:
        """The answer with this number, or None if it is no longer kept."""
        with self._lock:
            if (state := self._states.get(number)) is None:
                return None
            self._states.move_to_end(number)
        return PageAnswer(number, state, self._formatter(tuple(state.items())))

    def _solve(self, values: tuple[tuple[str, str], ...]) -> Formatter:
        """The best design, or the one being rated."""
        state = dict(values)
        scenario = self._form.scenario(state)
        if rated := state.get("rated"):
            answer = answers.rate(answers.with_design(scenario, json.loads(rated)))
        else:
            answer = answers.size(scenario)
        return Formatter(answer, state.get("units", "si"))
