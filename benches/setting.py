"""The benchmark sets and the peers' recorded results, or generated bays in their place."""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import crp

from benches.stand_ins import stand_ins


class Recorded(NamedTuple):
    relocations: int
    proven: bool
    seconds: float


Peer = dict[str | None, Recorded]
"""By bay."""


@dataclass
class Setting:
    data: Path | None
    brp: Path | None
    ucrp: Path | None
    rcrp: Path | None
    pmp: Path | None
    before: Path | None
    """A Python with an earlier release."""

    def bays(self, name: str) -> list[crp.Bay]:
        """A file or folder of the data, or `file:prefix` for one class of it."""
        path, _, prefix = name.partition(":")
        bays = crp.read(self.data / path) if self.data else stand_ins(path)
        return [bay for bay in bays if (bay.name or "").startswith(prefix)]

    def table(self, name: str) -> list[dict[str, str]]:
        if self.data is None or not (self.data / name).is_file():
            return []
        with open(self.data / name, newline="") as file:
            return list(csv.DictReader(file))

    @cached_property
    def recorded(self) -> dict[str, Peer]:
        return self._peers("peers.csv")

    @cached_property
    def recorded_sorting(self) -> dict[str, Peer]:
        return self._peers("premarshal-peers.csv")

    def _peers(self, name: str) -> dict[str, Peer]:
        peers: dict[str, Peer] = defaultdict(dict)
        for row in self.table(name):
            if row["relocations"]:
                proven = row["relocations"] == row["lower_bound"]
                result = Recorded(int(row["relocations"]), proven, float(row["seconds"] or 0))
                bay = row["bay"].split("/")[-1] if name == "peers.csv" else row["bay"]
                peers[row["peer"]][bay] = result
        return peers


def best_mean(peers: Iterable[Peer], bays: Sequence[crp.Bay]) -> float | None:
    """The best mean among the peers that have a plan for every one of the bays."""
    able = [peer for peer in peers if all(bay.name in peer for bay in bays)]
    return min(
        (sum(peer[b.name].relocations for b in bays) / len(bays) for peer in able), default=None
    )


def classes(bays: Iterable[crp.Bay]) -> dict[str, list[crp.Bay]]:
    """The bays by class. A bay's name is its class, and then its number."""
    grouped = defaultdict(list)
    for bay in bays:
        name = bay.name or ""
        grouped[name.partition("/")[0] if "/" in name else name.rstrip("0123456789")[:-1]].append(
            bay
        )
    return grouped
