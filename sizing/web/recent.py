"""The answers that were last used, by number, so that a link or a pin can name one."""

from __future__ import annotations

import threading
from collections import OrderedDict
from itertools import count
from typing import NamedTuple

from sizing.output.blocks import Formatter
from sizing.web.form import Form
from sizing.web.state import units_of

_MOST_FORMS, _MOST_ANSWERS = 500, 4  # an answer can be large, and is quick to work out again


class PageAnswer(NamedTuple):
    """The form at one moment, and its answer."""

    number: int
    form: Form
    formatter: Formatter


class RecentAnswers:
    """The recently used answers, shared by every tab and thread."""

    def __init__(self) -> None:
        self._forms: OrderedDict[int, Form] = OrderedDict()
        self._formatters: dict[int, Formatter] = {}
        self._numbers, self._lock = count(1), threading.Lock()

    def add(self, form: Form) -> PageAnswer:
        """Answer the form and keep it. Raises `InputError` if it has a fault."""
        return self._keep(next(self._numbers), form)

    def get(self, number: int) -> PageAnswer | None:
        """The answer with this number, or None if it is no longer kept."""
        form = self._forms.get(number)
        return self._keep(number, form) if form else None

    def _keep(self, number: int, form: Form) -> PageAnswer:
        formatter = self._formatters.get(number) or Formatter(form.answer(), units_of(form.state))
        with self._lock:
            self._forms[number] = form
            self._forms.move_to_end(number)
            if len(self._forms) > _MOST_FORMS:
                self._forms.popitem(last=False)
            known, newest = self._formatters | {number: formatter}, [*self._forms][-_MOST_ANSWERS:]
            self._formatters = {each: known[each] for each in newest if each in known}
        return PageAnswer(number, form, formatter)
