"""Checks that a change of structure has changed no result: python3 scripts/compare_builds.py OLD_BUILD NEW_BUILD [WORD...]

Both builds run the same commands, and their JSON must agree in everything that is not timed on this machine. The words
select the commands that contain them.
"""

import json
import math
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
COSTS = "--cost-fine 14 --cost-coarse 0.14"
BRIEF = "--cost-fine 0.004 --cost-coarse 0.0002"
STEP = "--cost-step 0.14"
FLAT = "--nodes 1500"
PLATE = "--mesh examples/plate.msh --dirichlet left=100 --initial 20 --t-end 1 --fine-steps 20"
NONLINEAR = f"{PLATE} --diffusivity all=1+u/100"
DIFFUSION = "--stiffness diffusion.mtx --initial 1"
TRANSPORT = "--stiffness transport.mtx --initial 1"
STEPPER = ("awk -v out={{output}} -v a={{start}} -v b={{end}} -v n={} "
           "'{{u=$1; for(s=1;s<=n;s++) u/=1+(b-a)/n*NR; printf \"%.17g\\n\", u > out}}' {{input}}")
PROGRAMS = f"--fine-command {shlex.quote(STEPPER.format(50))} --coarse-command {shlex.quote(STEPPER.format(1))} --initial u0.txt --slices 4"
SPLITS = "--cost-space 1=14,0.14 --cost-space 2=7.5,0.1 --cost-space 4=4,0.08"
CALIBRATED = "--calibration measured.json --nodes 500"

COMMANDS = (
    *(f"simulate {FLAT} --ranks 16 --slices 32 {COSTS} --jitter 0.2 --schedule {name}"
      for name in ("sequential", "sync", "pipelined", "async", "eager", "multilevel")),
    *(f"simulate {FLAT} {STEP} {options}" for options in (
        "--accelerate", "--coarse fitted", "--coarse reduced", "--coarse reduced --schedule sequential", "--coarse sdirk2 --coarse-steps 2 --numerics full",
        "--auto --ranks 64", "--auto --ranks 1 --slices 8 --coarse backward-euler", "--auto --ranks 8 --slices 64 --coarse fitted",
        "--auto --ranks 256 --coarse backward-euler --coarse-steps 1", "--auto --schedule sequential", "--auto --schedule sync --fine trapezoidal",
        "--solver iterative --accelerate --verify", "--ranks 8 --slices 32 --window 16 --stall 0.1,3 --slow-rank 2=2 --schedule eager",
        "--ranks 64 --schedule multilevel --relaxation fcf --accelerate", "--max-iterations 3 --schedule async", "--estimate-error --relative-tolerance 1e-7")),
    f"simulate {FLAT} {COSTS} --auto --ranks 16 --slices 32",
    f"simulate {FLAT} {SPLITS} --ranks 32 --space-ranks 4 --auto",
    f"simulate {FLAT} {COSTS} --probe desk=3,2,1 --payload 20000 --dirichlet conditioner=23+sin(t)",
    f"simulate {FLAT} {COSTS} --ranks 4 --slices 8 --platform failing.xml --restarts 1",
    f"simulate --problem brusselator {COSTS} --ranks 4 --slices 16 --platform failing.xml --restarts 1 --checkpoint-interval 5",
    f"simulate {NONLINEAR} {COSTS} --auto --ranks 8 --probe p=0.5,0.2 --payload 5000 --verify",
    f"simulate {NONLINEAR} {COSTS} --ranks 8",
    *(f"simulate {problem} {STEP} --auto" for problem in (PLATE, DIFFUSION, TRANSPORT, "--problem lorenz --t-end 2", "--problem brusselator --ranks 32")),
    f"simulate {PROGRAMS} {COSTS} --auto",
    f"simulate --program {{build}}/examples/own_simulation --ranks 8 {COSTS} --schedule pipelined",
    f"simulate {CALIBRATED} --ranks 2 --slices 16 --coarse fitted",
    f"simulate {CALIBRATED} --ranks 2 --slices 16 --auto",
    *(f"solve {FLAT} {BRIEF} --ranks 2 --slices 8 --fine-steps 10 {options}" for options in (
        "--schedule sync --verify", "--schedule multilevel --accelerate", "--auto", "--space-ranks 2 --probe desk=3,2,1", "--coarse reduced --estimate-error")),
    f"solve {FLAT} --auto --ranks 2 --slices 64",
    f"solve {FLAT} --cost-step 0.0001 --coarse fitted --accelerate --fine-steps 10",
    "solve --nodes 120000 --auto --slices 2 --fine-steps 2",
    f"solve {NONLINEAR} {BRIEF} --ranks 2 --probe p=0.5,0.2 --window 8",
    f"solve {TRANSPORT} {BRIEF} --auto",
    f"solve --problem lorenz --t-end 2 {BRIEF} --ranks 2",
    f"solve {PROGRAMS} --auto --ranks 2",
    f"check {PROGRAMS}",
    f"sweep {FLAT} --ranks 8,16 {COSTS} --jitter 0,0.2 --platform altix-ice,gigabit-ethernet",
    f"sweep {FLAT} --slices 32 --ranks 8,32 {STEP} --schedule pipelined --coarse backward-euler,fitted,reduced",
    f"sweep {FLAT} --ranks 4,64 {STEP} --auto",
    f"sweep {FLAT} --ranks 16 --space-ranks 1,2,4 {SPLITS}",
    f"sweep {CALIBRATED} --ranks 2 --slices 16 --accelerate",
    f"predict --slices 64 --iterations 9 {COSTS} --platform altix-ice --payload 270000",
    *(f"predict {FLAT} --slices 64 {STEP} {options}" for options in ("", "--auto", "--coarse fitted --accelerate --ranks 16", "--auto --ranks 1 --coarse reduced")),
    *(f"bounds {options}" for options in (
        FLAT, f"{FLAT} --auto", f"{FLAT} --accelerate {STEP} --initial 30000", f"{FLAT} --coarse reduced", f"{TRANSPORT} --accelerate", f"{PLATE} --coarse fitted")),
    f"calibrate {FLAT} --cost-step 0.001 --coarse fitted --output machine.xml",
    f"calibrate {FLAT} --auto --fine-steps 10 --output machine.xml",
    f"validate {FLAT} --slices 8 --fine-steps 10 {BRIEF} --schedule sync,pipelined --repeats 1",
    "validate --calibration measured.json real.json",
    "paper --nodes 500",
    "inspect examples/plate.msh",
    "platform --hosts 4 --cores 2",
    "report real.json --output report.html",
)
# Every run measures these, and real runs and calibrations measure the second set too.
ALWAYS_TIMED = {"setup_seconds", "host", "peak_bytes_per_rank", "command", "program", "platform_xml", "messages", "verdict", "largest_error"}
TIMED_IF_REAL = {"seconds", "timelines", "sequential", "basis_seconds", "real_seconds", "real_min", "real_max", "real_speedup", "model_error", "simulated_error",
                 "fine", "coarse", "batch", "basis", "fine_noise", "coarse_noise"}


def write_inputs(folder: Path, build: Path) -> None:
    """Makes the files that the commands read. The calibration and the real record come from the given build."""
    (folder / "examples").symlink_to(ROOT / "examples")
    (folder / "u0.txt").write_text("1\n2\n3\n")
    for name, below, above in (("diffusion", -20, -20), ("transport", -30, 10)):
        entries = [f"{i} {j} {value}" for i in range(1, 51) for j, value in ((i - 1, below), (i, 40), (i + 1, above)) if 1 <= j <= 50]
        (folder / f"{name}.mtx").write_text("\n".join(("%%MatrixMarket matrix coordinate real general", f"50 50 {len(entries)}", *entries, "")))
    (folder / "state.txt").write_text("60 0\n")
    hosts = "".join(f'<host id="n{i}" speed="1Gf" {"state_file=" + chr(34) + "state.txt" + chr(34) if i == 3 else ""}/>' for i in range(4))
    routes = "".join(f'<route src="n{i}" dst="n{j}"><link_ctn id="l"/></route>' for i in range(4) for j in range(i))
    (folder / "failing.xml").write_text(f'<platform version="4.1"><zone id="z" routing="Full">{hosts}'
                                        f'<link id="l" bandwidth="1GBps" latency="1us"/>{routes}</zone></platform>')
    for command in ("calibrate --output measured.xml", "solve --ranks 2 --json real.json"):
        subprocess.run([build / "bin/parareal", *command.split(), "--nodes", "500"], cwd=folder, check=True, capture_output=True)


def result_of(command: str, build: Path, folder: Path) -> Any:
    words = shlex.split(command.replace("{build}", str(build)))
    done = subprocess.run([build / "bin/parareal", *words, "--json", "-"], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        raise SystemExit(f"{build}: {command}\n{done.stderr}")
    return json.loads(done.stdout)


def differences(old: Any, new: Any, path: str, timed: set[str]) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict) and list(old) == list(new):
        if old.get("backend") == "smpi" and old["cost"]["imposed"] or path.endswith(".options"):
            timed = ALWAYS_TIMED
        for key in (key for key in old if key not in timed):
            yield from differences(old[key], new[key], f"{path}.{key}", timed)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new)):
            yield from differences(pair[0], pair[1], f"{path}[{index}]", timed)
    elif old != new and not (isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=1e-12)):
        yield f"{path}: {str(old)[:200]} became {str(new)[:200]}"


def main(old: Path, new: Path, wanted: list[str]) -> int:
    os.environ.update(OMPI_MCA_btl="self,vader", OMPI_MCA_oob_tcp_if_include="lo")
    commands = [command for command in COMMANDS if all(word in command for word in wanted)]
    changed = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder, old)
        for command in commands:
            timed = ALWAYS_TIMED | (TIMED_IF_REAL if command.startswith(("solve", "calibrate", "validate")) else set())
            if command.startswith("validate") and "--calibration" not in command:  # it measures the network anew
                timed |= {"records", "model_seconds", "simulated_seconds"}
            found = list(differences(result_of(command, old, folder), result_of(command, new, folder), "", timed))
            changed += bool(found)
            if found:
                print(command, *found[:6], sep="\n  ", flush=True)
    print(f"{len(commands) - changed} of {len(commands)} commands gave the same results")
    return 1 if changed or not commands else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), sys.argv[3:]))
