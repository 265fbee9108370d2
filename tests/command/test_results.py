"""No run replaces results with less, or shares its directories with another."""

from processes import ProcessTest
from support import COMMAND, SMALL

SLOW = ("--cost-fine", 1000, "--cost-coarse", 0.001, "--fine-steps", 1)


class Results(ProcessTest):
    def results(self, name):
        return {file.name: file.read_bytes() for file in (self.folder / name).glob("[!.]*") if file.is_file()}

    def test_a_stopped_or_unconverged_run_keeps_complete_results(self):
        for name, job in (("csv", ("--problem", "brusselator")), ("vtk", SMALL)):
            self.parareal("solve", *job, "--output", name)
            complete = self.results(name)
            again = ("solve", *job, "--output", name, "--overwrite", "--initial", 2)
            for ranks in (1, 2):
                process = self.spawn(COMMAND, *again, *SLOW, "--checkpoint", f"{name}-{ranks}", "--ranks", ranks)
                self.wait_for((self.folder / f"{name}-{ranks}").exists)
                process.terminate()
                self.assertIn("keeps its earlier results", process.communicate(timeout=60)[1])
                self.assertEqual((process.returncode, self.results(name)), (3, complete))
            self.assertIn("unfinished", self.parareal(*again, "--max-iterations", 1, code=3).stderr)
            self.assertEqual((self.results(name), set(self.results(f"{name}/unfinished"))), (complete, set(complete)))
            self.parareal(*again)
            self.assertNotEqual(self.results(name), complete)
            self.assertFalse((self.folder / name / "unfinished").exists())

    def test_a_failed_run_keeps_complete_results(self):
        job = ("solve", "--system", "A", "--initial", 1, "--output", "out", "--overwrite", "--window", 2)
        self.write("A", "%%MatrixMarket matrix array real general\n1 1\n-1")
        self.parareal(*job)
        complete = self.results("out")
        self.write("A", "%%MatrixMarket matrix array real general\n1 1\n250")
        self.refused("NaN", *job, code=1)
        self.assertEqual(self.results("out"), complete)

    def test_two_runs_do_not_share_a_directory(self):
        job = ("solve", "--problem", "brusselator", "--overwrite")
        process = self.spawn(COMMAND, *job, *SLOW, "--checkpoint", "saved", "--output", "out", "--ranks", 2)
        self.wait_for((self.folder / "out/.checkpoint").exists)
        for options in (("--checkpoint", "saved", "--resume"), ("--checkpoint", "./saved/", "--ranks", 2), ("--output", "out")):
            self.refused("another run", *job, *options)
        self.kill_all(process)
        self.parareal(*job, "--checkpoint", "saved", "--output", "out")
        self.parareal(*job, "--checkpoint", "both", "--output", "both")
