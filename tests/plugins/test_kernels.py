"""A damaged, full or read-only cache costs a compilation, and nothing else."""

import errno
from types import SimpleNamespace

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from zoneframe_plugins.kernels import ahead, lean_kernel


def double(number):
    return 2 * number


double.__module__ = "zoneframe_plugins.searches"


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Runs the kernel as a new process would. Returns whether it came from the disk."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def run(number=21):
        compiled = lean_kernel()(double)
        assert compiled(number) == 2 * number
        return bool(compiled.stats.cache_hits)

    return run


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeros inside": lambda content: content[:-300] + bytes(200) + content[-100:],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(fresh, tmp_path, suffix, damage):
    fresh()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [fresh(), fresh()] == [False, True]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_failed_write_leaves_no_wrong_code_behind(fresh, tmp_path, monkeypatch, code):
    def refuse(*arguments):
        raise OSError(code, "no")

    fresh(21)
    next(tmp_path.rglob("*.nbi")).unlink()  # so that the next kernel gets the same file name
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", refuse)
    assert [fresh(0.25), fresh(0.25)] == [False, False]


def test_a_kernel_that_calls_another_makes_machine_code_once(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    part = lean_kernel()(double)

    @numba.njit
    def both(number):
        return part(number) + part(number / 2)

    assert (both(3), part.signatures, part(4)) == (9, [], 8)


def test_a_kernel_is_compiled_ahead_once_and_taken_from_the_disk(fresh, monkeypatch):
    requests = []
    process = SimpleNamespace(
        stdin=SimpleNamespace(write=requests.append, close=lambda: None),
        stdout=SimpleNamespace(readline=lambda: (ahead._turns.clear(), fresh())),
    )
    monkeypatch.setattr(ahead, "_turns", {})
    monkeypatch.setattr(ahead._Rehearsals, "start", lambda: ahead._Rehearsals(process))
    monkeypatch.setattr(ahead.os, "cpu_count", lambda: 2)
    for _ in range(2):
        ahead.compile_ahead(lean_kernel()(double), "search", "annealing")
    assert fresh()
    ahead.compile_ahead(lean_kernel()(double), "search", "annealing")
    assert requests == [b"search annealing\n"]


def test_a_kernel_is_compiled_here_if_the_other_process_fails(fresh, monkeypatch):
    monkeypatch.setattr(ahead, "_turns", {})
    ahead.compile_ahead(lean_kernel()(double), "search", "missing")
    assert [fresh(), fresh()] == [False, True]
