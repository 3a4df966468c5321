import argparse
from pathlib import Path

from benches import exact, glah, limits, quality, throughput, tradeoff, yard
from benches.setting import Setting

BENCHMARKS = {
    "glah": glah.run,
    "exact": exact.run,
    "quality": quality.run,
    "tradeoff": tradeoff.run,
    "throughput": throughput.run,
    "yard": yard.run,
    "limits": limits.run,
}

parser = argparse.ArgumentParser(prog="python -m benches", description="Run on an idle machine.")
parser.add_argument("names", nargs="*", help=f"{', '.join(BENCHMARKS)}; all by default")
parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the benchmark sets")
for peer in ("brp", "ucrp", "rcrp"):
    parser.add_argument(f"--{peer}", type=Path, help="the peer's executable, to run beside ours")
arguments = parser.parse_args()
if unknown := set(arguments.names) - BENCHMARKS.keys():
    parser.error(f"no benchmark named {', '.join(unknown)}")
if not (arguments.data / "peers.csv").is_file():
    parser.error(f"{arguments.data} holds no peers.csv; give the benchmark sets with --data")
for name in arguments.names or BENCHMARKS:
    print(f"\n## {name}\n", flush=True)
    BENCHMARKS[name](Setting(arguments.data, arguments.brp, arguments.ucrp, arguments.rcrp))
