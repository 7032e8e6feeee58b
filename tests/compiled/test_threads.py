import threading

import pytest

from antmesh.compiled.threads import at_once, side_by_side


def test_a_failure_on_another_thread_reaches_the_caller():
    assert at_once(abs, [-1, -2, 3], 2) == [1, 2, 3]
    with pytest.raises(ZeroDivisionError):
        at_once(lambda number: 1 / number, [1, 0], 2)


@pytest.mark.parametrize("count", [1, 3])
def test_every_tick_is_counted_and_no_thread_works_in_a_pause(count):
    workers = set()

    def job():
        for _ in range(50):
            workers.add(threading.current_thread())
            yield 1

    ticks = 0
    for done in side_by_side([job() for _ in range(5)], count):
        ticks += done
        assert not any(each.is_alive() for each in workers - {threading.current_thread()})
    assert ticks == 250
