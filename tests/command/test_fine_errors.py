"""An error of the fine solver ends a run only if it belongs to the solution, and then the earliest one is named."""

import re

from support import ROOT, CommandTest

# The plate heats itself until its diffusivity turns negative, at about t = 0.66.
RUNAWAY = ("solve", "--mesh", ROOT / "examples/plate.msh", "--initial", 20, "--t-end", 1, "--fine-steps", 5, "--source", "all=2*u",
           "--diffusivity", "all=(75-u)/75", "--slices", 16)


class FineErrors(CommandTest):
    def time_of_error(self, *options):
        return float(re.search(r"at t = ([\d.]+)", self.parareal(*RUNAWAY, *options, code=2).stderr)[1])

    def test_the_earliest_error_is_named(self):
        expected = self.time_of_error("--schedule", "sequential")
        for schedule in ("sync", "pipelined", "eager", "async", "multilevel"):
            self.assertEqual(self.time_of_error("--schedule", schedule, "--ranks", 4, "--tolerance", 1e-2), expected, schedule)

    def test_a_run_that_is_cut_short_only_warns(self):
        for schedule in ("sync", "pipelined", "multilevel"):
            record = self.json(*RUNAWAY, "--schedule", schedule, "--ranks", 4, "--window", 4, "--max-iterations", 2, "--tolerance", 1e-10, code=3)
            self.assertTrue(any(warning.startswith("in the last iterate") for warning in record["warnings"]), schedule)
