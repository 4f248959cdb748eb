"""The readers' notices and refusals, as a command words them."""

import re
from contextlib import contextmanager

import pytest

from weakhull.basics import InputError, message_of
from weakhull.jobs._wording import with_flags


class Notices(list):
    def append(self, notice):
        super().append(with_flags(notice))


@contextmanager
def refused(match):
    with pytest.raises(InputError) as caught:
        yield
    assert re.search(match, with_flags(message_of(caught.value)))
