"""Python and kernels see the same arrays and numbers in a bundle."""

import pickle

import numba
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.bundle import Bundle


class Ledger(Bundle):
    table: zf.Floats
    wanted: zf.Bools
    count: int
    total: float


@numba.njit(_nrt=False)
def add_up(ledger):
    for row in range(len(ledger.wanted)):
        if ledger.wanted[row]:
            ledger.count += 1
            ledger.total += ledger.table[row, 2]
            ledger.table[row][0] = -1


def test_a_kernel_reads_and_writes_a_bundle_and_its_copy_apart():
    table = np.arange(12.0).reshape(3, 4).T  # not in C order
    ledger = Ledger(table=table, wanted=np.array([True, False, False, True]), count=-5, total=1)
    copy = pickle.loads(pickle.dumps(ledger))
    copy.total = 0.5
    add_up(copy)
    assert (copy.count, copy.total, copy.table[:, 0].tolist()) == (-3, 19.5, [-1, 1, 2, -1])
    assert (ledger.count, ledger.total, ledger.table.tolist()) == (-5, 1.0, table.tolist())
