"""A whole terminal: read, solved and written as a work list."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import crp

from benches.setting import Setting, command_line, header, row

_BAYS_A_BLOCK = 40


def _export(bay_count: int) -> str:
    """Five bays in six hold 21 containers and the sixth holds 20, each with its own departure."""
    lines = ["container,block,bay,row,tier,departure"]
    bays = crp.generate(6, 5, 21, count=bay_count * 5 // 6) + crp.generate(
        6, 5, 20, count=bay_count // 6
    )
    for index, bay in enumerate(bays):
        where = f"B{index // _BAYS_A_BLOCK},{index % _BAYS_A_BLOCK + 1}"
        for stack, priorities in enumerate(bay.stacks, 1):
            for tier, priority in enumerate(priorities, 1):
                due = datetime(2027, 3, 1) + timedelta(
                    hours=40 * (priority or 0), minutes=index % 2400
                )
                lines.append(f"CRPU{len(lines):07},{where},{stack},{tier},{due:%d.%m.%Y %H:%M}")
    return "\n".join(lines)


def run(_setting: Setting) -> None:
    header("containers", "bays", "seconds", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "yard.csv")
        for bay_count in (2_400, 24_000):
            path.write_text(export := _export(bay_count))
            _, seconds, megabytes = command_line("solve", path, "-o", Path(folder, "work.csv"))
            row(f"{len(export.splitlines()) - 1:,}", f"{bay_count:,}", seconds, round(megabytes))
