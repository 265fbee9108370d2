"""No command crashes when any one of its options is left out."""

import re
import shlex

from support import ROOT, SIMULATES, STEPPER, CommandTest

PROBLEM = "--problem lorenz --initial 1 --t-start 0 --t-end 0.05 --slices 4 --fine sdirk2 --fine-steps 2 --coarse sdirk2 --coarse-steps 1 --tolerance 1e-5"
SIZE = "--nodes 200 --slices 4 --fine-steps 2"
COSTS = "--cost-fine 0.002 --cost-coarse 0.0001"
PLATE = f"--mesh {shlex.quote(str(ROOT / 'examples/plate.msh'))} --slices 2 --fine-steps 2"
PROGRAMS = f"--fine-command {shlex.quote(STEPPER.format(2))} --coarse-command {shlex.quote(STEPPER.format(1))} --initial u.txt --slices 2 --t-end 1"
# The first part of each command is always given, since the defaults would take long. The options of the second are left out in turn.
REAL = (
    ("solve --nodes 200", "--slices 4 --fine-steps 2 --dirichlet walls=20 --window 2 --max-iterations 9 --checkpoint saved --checkpoint-interval 1 --resume "
                          f"--output out --output-every 2 --overwrite --verify --schedule multilevel --levels 2 {COSTS} --json run.json"),
    (f"solve {PLATE}", "--conductivity all=1 --capacity all=1 --radiation left=0.5,20 --temperature-unit celsius --table a=a.csv --source all=a(t) --probe p=0.5,0.2"),
    ("solve --slices 2 --fine-steps 2", "--stiffness one.mtx --mass one.mtx --input one.mtx --input-values 1 --output-matrix one.mtx --initial 1"),
    ("predict --nodes 200", f"--slices 16 --ranks 16 --iterations 3 --async-iterations 5 {COSTS} --overhead 0.1 --measured 9"),
    ("predict --nodes 200", "--slices 4 --cost-step 0.1 --auto --coarse fitted"),
    ("bounds --nodes 200", f"--slices 4 --fine-steps 2 --coarse fitted --accelerate {COSTS}"),
    ("check", PROGRAMS),
    (f"assess {PROBLEM}", f"--budget 20 --window 2 --ranks 1 {COSTS} --json study.json"),
    ("report record.json", "--output report.html"),
    ("inspect one.mtx", "--json -"),
    ("platform", "--hosts 4 --cores 2 --bandwidth 1Gbps --latency 1us --topology torus --output cluster.xml"),
    (f"calibrate {PROBLEM} {COSTS}", "--ranks 1 --hosts 2 --output machine.xml"),
)
SIMULATED = (
    ("predict --nodes 200", f"--slices 4 --iterations 2 {COSTS} --platform altix-ice --payload 1000 --placement spread"),
    (f"simulate {PROBLEM}", f"--ranks 2 {COSTS} --platform altix-ice --jitter 0.1 --restarts 1 --restart-cost 1 --numerics full"),
    (f"sweep {SIZE} --ranks 2 --schedule sync", f"{COSTS} --seeds 2 --csv runs.csv --job-script job.slurm"),
    ("sweep --ranks 2 --schedule sync", f"--replay record.json {COSTS} --job-script job.slurm"),
    (f"validate {PROBLEM} --ranks 1 --schedule sync --repeats 1", f"{COSTS} --max-error 1000%"),
)


class Omissions(CommandTest):
    def test_each_option_is_left_out_in_turn(self):
        self.write("u.txt", "1\n")
        self.write("a.csv", "t,a\n0,1\n9,1\n")
        self.write("one.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n")
        self.parareal("solve", *PROBLEM.split(), "--json", "record.json")
        for fixed, varied in (*REAL, *(SIMULATED if SIMULATES else ())):
            options = []
            for word in shlex.split(varied):
                options.append([word]) if word.startswith("--") else options[-1].append(word)
            for left_out in (None, *options):
                done = self.parareal(*shlex.split(fixed), *(word for option in options if option is not left_out for word in option), code=None)
                self.assertIn(done.returncode, (0, 1, 3) if left_out is None else (0, 1, 2, 3), f"{fixed} without {left_out}\n{done.stderr}")
                self.assertNotRegex(done.stderr, "Sanitizer|runtime error", f"{fixed} without {left_out}")

    def test_every_command_is_covered(self):
        commands = set(re.findall(r"^  (\w+) {2,}", self.parareal("--help").stdout, re.M))
        self.assertEqual(commands - {fixed.split()[0] for fixed, _ in (*REAL, *SIMULATED)}, {"paper"})  # It needs no option, and has its own tests.
