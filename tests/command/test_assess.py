"""Assessments against full simulations, and the commands for compiled solvers. tests/languages/test_asking.py has more."""

import json
from concurrent.futures import ThreadPoolExecutor

from support import BUILD, COMMAND, COSTS, MPIEXEC, ROOT, SMALL, STEPPER, CommandTest, needs_hypre, needs_simulator

setUpModule = needs_simulator
BOX = ("--program", BUILD / "benchmarks/benchmark_box")


class Assess(CommandTest):
    def test_the_range_holds_on_10_of_the_12_black_boxes(self):
        def compare(box, kind):
            full = self.json("simulate", *BOX, "--ranks", 64, "--", box, kind)
            return self.json("assess", *BOX, "--", box, kind), full["sequential"]["seconds"] / full["seconds"]

        for kind, widest in (("ladder", 2), ("pair", 3)):
            with ThreadPoolExecutor(2) as pool:
                results = list(pool.map(compare, range(12), [kind] * 12))
            self.assertGreaterEqual(sum(study["speedup_range"][0] <= truth <= study["speedup_range"][1] for study, truth in results), 10, kind)
            for study, truth in results:
                self.assertLessEqual(study["speedup_range"][1], widest * study["speedup_range"][0])
                self.assertLessEqual(study["work"], 16)
                self.assertFalse(study["pays"] and truth < 1.2)

    def test_built_in_problems_give_one_answer_on_any_ranks(self):
        job = (*SMALL, "--slices", 64, "--cost-step", 0.14)
        for method in ((), ("--coarse", "ladder")):
            study = self.json("assess", *job, *method)
            shared = json.loads(self.execute(MPIEXEC, "-n", 3, COMMAND, "assess", *job, *method, "--json", "-").stdout)
            self.assertEqual((shared["ranks"], shared["speedup_range"], shared["text"]), (3, study["speedup_range"], study["text"]))
            self.write("study.json", json.dumps(study))
            low, high = self.json("simulate", "--replay", "study.json")["seconds_range"]
            self.assertTrue(low < self.json("simulate", *job, *method)["seconds"] < high)
        self.refused("too small", "assess", *job, "--budget", 3)
        self.refused("--auto", "assess", *job, "--auto")

    def test_ranks_in_space_give_the_same_answer(self):
        needs_hypre()
        job = ("assess", *SMALL, "--slices", 64, "--cost-step", 0.14, "--coarse", "ladder")
        self.assert_close(self.json(*job, "--ranks", 2, "--space-ranks", 2)["speedup"], self.json(*job)["speedup"], 0.1)

    def test_a_command_is_assessed_and_a_report_shows_it(self):
        self.write("u.txt", "1\n1\n")
        done = self.parareal("assess", "--fine-command", STEPPER.format("{steps}"), "--initial", "u.txt", "--slices", 16, "--cost-step", 1,
                             "--budget", 6, "--ranks", 2, "--json", "study.json", "--report", "study.html")
        self.assertRegex(done.stdout, r"Parareal will pay\. On 16 ranks, .* limits? the gain")
        self.assertIn("Parareal will pay", (self.folder / "study.html").read_text())

    def test_a_stored_assessment_still_replays(self):
        replay = self.json("simulate", "--replay", ROOT / "tests/formats/assessment-1.json")
        self.assert_close(replay["speedup"], json.loads((ROOT / "tests/formats/assessment-1.json").read_text())["speedup"], 0.03)


class CompiledSolvers(CommandTest):
    def test_each_command_takes_a_program_in_each_language(self):
        fortran = BUILD / "examples/minimal_fortran"
        for program in (BUILD / "examples/minimal", BUILD / "examples/minimal_c", *([fortran] if fortran.exists() else [])):
            with self.subTest(program.name):
                run = ("--program", program, "--ranks", 2)
                record = self.json("solve", *run, "--schedule", "sync")
                self.assertEqual((record["backend"], record["ranks"], record["schedule"]), ("mpi", 2, "sync"))
                self.assertEqual(self.json("assess", *run)["slices"], record["slices"])
                runs = self.json("sweep", "--program", program, "--ranks", "2,4", "--schedule", "sync", *COSTS)["runs"]
                self.assertEqual([each["iterations"] for each in runs], [record["iterations"]] * 2)

    def test_calibration_and_validation(self):
        run = ("--program", BUILD / "examples/minimal", "--ranks", 2)
        calibration = self.json("calibrate", *run, "--output", "machine.xml")
        self.assertTrue(calibration["cost"]["fine"] > 0 and calibration["messages"]["within_node"])
        self.write("machine.json", json.dumps(calibration))
        simulated = self.json("simulate", *run, "--calibration", "machine.json")
        self.assertEqual((simulated["cost"]["fine"], simulated["warnings"]), (calibration["cost"]["fine"], []))
        (case,) = self.json("validate", *run, "--schedule", "pipelined", "--repeats", 1, "--cost-fine", 0.004, "--cost-coarse", 0.0002)["cases"]
        self.assertEqual((case["basis"], case["real_iterations"]), ("real with imposed costs", case["simulated_iterations"]))
        self.assert_close(case["model_seconds"], case["simulated_seconds"], 0.05)

    def test_a_program_that_gives_no_answer(self):
        self.assertIn("without calling solve", self.parareal("assess", "--program", "true", code=1).stderr)
        self.refused("does not exist", "solve", "--program", "./absent")
