"""How runs scale over a user's threads: eight of the example, by the clock, in one thread and in two.

python benchmarks/threads.py
"""

import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import aerosim


def seconds(threads: int) -> float:
    cases = [aerosim.load_case(None, {"wind.seed": seed}) for seed in range(1, 9)]
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(aerosim.simulate, cases))
    return time.perf_counter() - start


if __name__ == "__main__":
    seconds(1)  # loads the kernels
    gains = [seconds(1) / seconds(2) for _ in range(7)]
    print(f"two threads give {statistics.median(gains):.2f} times one ({min(gains):.2f} to {max(gains):.2f})")
