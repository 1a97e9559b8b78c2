"""Sends batches of work to a Dask cluster."""

import contextlib
import pickle
import sys
from collections.abc import Callable, Iterator
from typing import Any

import attrs

from zoneframe.errors import InputError
from zoneframe.plugin.registry import LOCAL_MODULE_PREFIX

_PATIENCE_SECONDS = 30


@attrs.frozen(eq=False)
class Cluster:
    _client: Any

    def submit(self, call: Callable[[], Any]) -> Any:
        """A future of the call's pickled answer. Dask runs it again if its worker dies."""
        import cloudpickle

        # As bytes, because the scheduler would unpickle local plugins and pass them on by name.
        return self._client.submit(_call, cloudpickle.dumps(call), pure=False)

    def answer(self, future: Any, give_up: Callable[[], bool]) -> Any:
        """The future's answer, or no answers if it is time to give up before it comes."""
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        while future.done() or not give_up():
            try:
                return pickle.loads(future.result(timeout=0.2))
            except TimeoutError:
                continue
            except (KilledWorker, FutureCancelledError, OSError, ImportError) as error:
                raise InputError(
                    f"--scheduler: the cluster could not finish a task ({error}). Check that it "
                    "is up, and that it has the same zoneframe and plugin packages."
                ) from error
        return []

    def cancel(self, futures: list[Any]) -> None:
        if self._client.status == "running":
            self._client.cancel(futures)


@contextlib.contextmanager
def connect(address: str) -> Iterator[Cluster]:
    try:
        import cloudpickle
        from distributed import Client
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask. In the zoneframe checkout, run: pip install ".[dask]"'
        ) from error
    for name, module in list(sys.modules.items()):
        if name.startswith(LOCAL_MODULE_PREFIX):  # the cluster does not have these files
            cloudpickle.register_pickle_by_value(module)
    with contextlib.ExitStack() as stack:
        try:
            client = Client(address, timeout=_PATIENCE_SECONDS / 3, set_as_default=False)
            stack.callback(client.close)
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: {error}. Check that a scheduler with workers runs there."
            ) from error
        yield Cluster(client)


def _call(pickled: bytes) -> bytes:
    return pickle.dumps(pickle.loads(pickled)())
