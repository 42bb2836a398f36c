"""The reason that a stop gives."""

import pytest

from vuza.catalogue import Stop, Stopped


def test_an_interruption_is_not_called_a_time_limit():
    stop = Stop()
    inner = stop.within(1000).within(1000)
    stop.request()
    with pytest.raises(Stopped, match="interrupted"):
        inner.check()
