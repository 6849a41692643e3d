"""Runs the preheating program in a temporary directory, as a user would."""

import os
import resource
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAMS = Path(os.environ["KG3_APPS"])


class PreheatingTest(unittest.TestCase):
    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.csv = self.directory / "spectra.csv"
        self.checkpoint = self.directory / "checkpoint"

    def command(self, options: str, program: str = "preheating") -> list[str]:
        return [str(PROGRAMS / program), str(self.directory), *options.split()]

    def launch(
        self, options: str, file_limit: int | None = None
    ) -> subprocess.CompletedProcess[str]:
        """With a file_limit, the system kills it as it writes that byte of any file."""

        def limit() -> None:
            if file_limit is not None:
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))

        return subprocess.run(
            self.command(options),
            capture_output=True,
            text=True,
            timeout=120,
            preexec_fn=limit,
            check=False,
        )

    def succeed(self, options: str) -> str:
        result = self.launch(options)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.directory.iterdir()}

    def start_again(self) -> None:
        for path in self.directory.iterdir():
            path.unlink()

    def assert_refused(self, options: str, cause: str) -> None:
        before = self.files()
        result = self.launch(options)
        self.assertEqual(result.returncode, 1)
        self.assertIn(cause, result.stderr)
        self.assertEqual(self.files(), before)
