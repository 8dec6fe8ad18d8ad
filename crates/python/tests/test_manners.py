"""How the package lives with the rest of a Python process."""

import doctest
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import procchain

PACKAGE = Path(__file__).parents[1]


@pytest.fixture
def ctrl_c_is_heard():
    """A process that a shell starts in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_from_another_thread_ends_work_that_would_not_end(ctrl_c_is_heard):
    # The timer can only fire if the GIL is free.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        procchain.load("fury").solve(precision=1e-9, time_limit=300)

    def is_idle():
        before = time.process_time()
        time.sleep(0.2)
        return time.process_time() - before < 0.01

    assert any(is_idle() for _ in range(600)), "the work goes on in the background"


def uptime(model):
    return model.sweep("p=0.5,1", "buffs.buff.uptime")["rows"][0]["metrics"]["buffs.buff.uptime"]


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
def test_a_forked_process_can_still_work():
    model = procchain.load("simple")
    uptime(model)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(uptime, [model]).get(120) == pytest.approx(1 - 0.5**5)


@pytest.mark.parametrize(
    "module",
    [procchain, procchain._model, procchain._chains, procchain._named_chain, procchain._build, procchain._item],
)
def test_docstrings_print_what_they_show(module):
    outcome = doctest.testmod(module, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("name", ["python.md", "theory.md"])
def test_the_manual_prints_what_it_shows(name):
    page = (PACKAGE / "../../docs" / name).read_text(encoding="utf-8").replace("```", "")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, name, None, 0))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_example_draws_its_picture(tmp_path):
    subprocess.run([sys.executable, PACKAGE / "examples/crit.py", tmp_path / "crit.svg"], check=True)
    assert "the long run" in (tmp_path / "crit.svg").read_text(encoding="utf-8")
