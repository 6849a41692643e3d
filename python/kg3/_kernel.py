"""Setting up a native kernel from the entries of a record."""

import numpy as np

from . import _native
from ._inputs import Grid
from ._options import Options, Room
from ._record import Entry, Key, LawEntry


def build(options: Options, grid: Grid, room: Room, record: dict[Key, Entry]) -> "_native.Kernel":
    kernel = (_native.Single if grid.dtype == np.float32 else _native.Double)(options, room)
    for key, entry in record.items():
        put(kernel, key, entry)
    # Older pickles hold this here. It is used once, so it belongs to the checkpoint.
    kernel.record.pop(("first step", 0), None)
    return kernel


def put(kernel: "_native.Kernel", key: Key, entry: Entry) -> None:
    """Makes the entry's call, and records it. Equal callable laws share one slot."""
    try:
        slot = (_slot_for(kernel, entry),) if isinstance(entry, LawEntry) else ()
        kernel.change(key, entry, entry.method, entry.arguments + slot)
    finally:
        if kernel.laws and key[0] in ("law", "field law"):
            _free_slots(kernel)


def _slot_for(kernel: "_native.Kernel", entry: LawEntry) -> int:
    for slot, law in kernel.laws.items():
        if law.is_like(entry):
            return slot
    _free_slots(kernel)
    slot = min(set(range(_native.LAW_SLOTS)) - set(kernel.laws))
    kernel.laws[slot] = entry
    return slot


def _free_slots(kernel: "_native.Kernel") -> None:
    for slot, law in list(kernel.laws.items()):
        if not any(map(law.is_like, kernel.record.values())):
            del kernel.laws[slot]
