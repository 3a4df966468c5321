import argparse
from pathlib import Path

from benches import (
    asking,
    best_known,
    blocks,
    exact,
    glah,
    history,
    hoisting,
    large,
    learning,
    limits,
    live,
    machines,
    online,
    portable,
    premarshal,
    proofs,
    quality,
    reading,
    streaming,
    throughput,
    tight,
    tradeoff,
    wide,
    yard,
)
from benches.setting import Setting

BENCHMARKS = {
    "glah": glah.run,
    "exact": exact.run,
    "proofs": proofs.run,
    "best_known": best_known.run,
    "learning": learning.run,
    "wide": wide.run,
    "quality": quality.run,
    "tight": tight.run,
    "large": large.run,
    "tradeoff": tradeoff.run,
    "throughput": throughput.run,
    "streaming": streaming.run,
    "premarshal": premarshal.run,
    "online": online.run,
    "yard": yard.run,
    "blocks": blocks.run,
    "hoisting": hoisting.run,
    "history": history.run,
    "machines": machines.run,
    "live": live.run,
    "reading": reading.run,
    "asking": asking.run,
    "portable": portable.run,
    "limits": limits.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benches", description="Run on an idle machine."
    )
    parser.add_argument("names", nargs="*", help=f"{', '.join(BENCHMARKS)}; all by default")
    parser.add_argument("--data", type=Path, help="the benchmark sets (default: generated bays)")
    parser.add_argument(
        "--before", type=Path, help="a Python with an earlier release, to run beside"
    )
    for peer in ("brp", "ucrp", "rcrp", "pmp"):
        parser.add_argument(
            f"--{peer}", type=Path, help="the peer's executable, to run beside ours"
        )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - BENCHMARKS.keys():
        parser.error(f"no benchmark named {', '.join(unknown)}")
    if arguments.data is None:
        print("Generated bays stand in for the sets that are named. --data gives the real ones.")
    elif not (arguments.data / "caserta").is_dir():
        parser.error(f"{arguments.data} holds no folder caserta; docs/benchmarks.md lists the sets")
    setting = Setting(**{name: path for name, path in vars(arguments).items() if name != "names"})
    for name in arguments.names or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        BENCHMARKS[name](setting)


if __name__ == "__main__":  # Dask's workers import this module
    main()
