"""The CPU time and memory of making turbulence, on one core. It needs a Unix-like system.

    python benchmarks/wind.py [--repeats 3]

Each field is made in a process of its own, from a TurbSim input file, and written as .bts: "whole" is
that command, start-up included, and "field" is the making alone.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from aerosim.cli.printing import print_table

INPUT = """
1 RandSeed1
{points} NumGrid_Z
{points} NumGrid_Y
{step} TimeStep
{time} AnalysisTime
ALL UsableTime
90 HubHt
{size} GridHeight
{size} GridWidth
IECKAI TurbModel
B IECturbc
90 RefHt
12 URef
"""
FIELDS = {
    "31 x 31 x 13,200": {"points": 31, "size": 145, "step": 0.05, "time": 660},
    "ten times the steps": {"points": 31, "size": 145, "step": 0.05, "time": 6600},
    "ten times the points": {"points": 98, "size": 145, "step": 0.05, "time": 660},
    "21 x 21 x 6,000": {"points": 21, "size": 131, "step": 0.1, "time": 600},
}
FIELD_ALONE = """
import pathlib, sys, time
from aerosim.formats.wind import load_wind
start = time.process_time()
load_wind(pathlib.Path(sys.argv[1]))
print(time.process_time() - start)
"""
ONE_CORE = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def cost(command: list) -> tuple[float, float]:
    """CPU seconds, and the peak of memory in MB."""
    process = subprocess.Popen(command, env=ONE_CORE, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3, help="the least time of so many is reported")
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "field.inp"), Path(folder, "field.bts")
        for name, keys in FIELDS.items():
            source.write_text(INPUT.format(**keys))
            repeats = range(arguments.repeats)
            whole = min(
                cost([sys.executable, "-m", "aerosim", "wind", source, "-o", output]) for _ in repeats
            )
            alone = [sys.executable, "-c", FIELD_ALONE, source]
            rows.append(
                [name, min(float(subprocess.check_output(alone, env=ONE_CORE)) for _ in repeats), *whole]
            )
    print_table(["", "field, s", "whole, s", "peak, MB"], rows)


if __name__ == "__main__":
    main()
