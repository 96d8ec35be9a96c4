"""What each way of supplying a controller costs: CPU time of 600 s of the 5 MW turbine at 16 m/s.

    python benchmarks/controllers.py [ROSCO_SETTINGS] [--repeats N]

The wind is steady, so that making turbulence does not hide the differences. The least of the repeats
is given. A library's own process is counted.
"""

import argparse
import resource
import time
from collections.abc import Callable
from pathlib import Path

import aerosim
from aerosim.control.build import build_control
from aerosim.control.system import Control, step_control
from aerosim.numerics.jit import kernel
from aerosim.simulation.plant import build_plant
from aerosim.simulation.run import Simulation

EXAMPLE = Path(__file__).parents[1] / "configs/controllers/pi_controller.py"


def cpu_time(action: Callable[[], object]) -> float:
    def now() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = now()
    action()
    return now() - start


@kernel
def control_steps(control: Control, count: int) -> None:
    for _ in range(count):
        control.measured.time += control.step
        step_control(control)


def step_time(case: aerosim.Case, count: int = 50_000) -> float:
    """Of the control system alone, on measurements that are held."""
    simulation = Simulation(case)
    simulation.advance(100)
    control_steps(simulation.control.record, 1)

    def steps() -> None:
        with simulation.control.law.running():
            control_steps(simulation.control.record, count)
        simulation.close()  # a process's time is counted once it has ended

    return cpu_time(steps) / count


def main(rosco_settings: Path | None, repeats: int) -> None:
    controllers = {
        "vsvp": {"type": "vsvp"},
        "compiled file": {"type": "user", "path": EXAMPLE},
        "plain Python": {"type": "user", "path": EXAMPLE, "compiled": False},
        **({"ROSCO": {"type": "discon", "settings": rosco_settings}} if rosco_settings else {}),
    }
    base = {"turbine": "nrel5mw", "wind": {"model": "steady", "speed": 16, "shear": 0.2}}
    cases = {name: aerosim.load_case({**base, "controller": keys}) for name, keys in controllers.items()}
    runs: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(repeats + 1):  # in turn, so that a busy spell falls on all alike; the first compiles
        for name, case in cases.items():
            runs[name].append(cpu_time(lambda case=case: aerosim.simulate(case)))
    print("| Controller | Run (s) | Over vsvp's | One step of the control system (µs) |\n|---|---|---|---|")
    for name, case in cases.items():
        run, step = min(runs[name]), step_time(case)
        print(f"| {name} | {run:.3f} | {run / min(runs['vsvp']):.2f} | {step * 1e6:.2f} |")
    plant = build_plant(cases["vsvp"])
    design = min(
        cpu_time(lambda: build_control(cases["vsvp"], lambda: plant, 0.025, 0.0)) for _ in range(repeats)
    )
    print(f"\nWorking out vsvp's gains: {design * 1e3:.1f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("rosco_settings", type=Path, nargs="?")
    parser.add_argument("--repeats", type=int, default=7)
    main(**vars(parser.parse_args()))
