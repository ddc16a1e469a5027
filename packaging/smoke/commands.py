"""The two commands of an installation, held against those of the checkout."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from checkout import EXE, RESOURCES, ROOT, VERSION
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from smoke.comparison import export_differences, files_in, json_differences
from smoke.user import User, expect, wait_until


@dataclass(frozen=True)
class Installation:
    commands: Path
    resources: Path

    @property
    def cli(self) -> Path:
        return self.commands / f"pdldr{EXE}"

    @property
    def gui(self) -> Path:
        return self.commands / f"pdldr-gui{EXE}"

    @property
    def examples(self) -> list[Path]:
        examples = sorted(self.resources.glob("examples/*.pdldr"))
        expect(examples, f"{self.resources} holds no examples.")
        return examples


SOURCE = Installation(Path(sys.executable).parent, RESOURCES)


def expect_none(differences: Iterable[str], what: str) -> None:
    found = list(differences)
    expect(not found, "\n  ".join([f"{what} differs from the source's in {len(found)} places:", *found[:10]]))


class Trial:
    def __init__(self, user: User) -> None:
        self.user = user
        self.workbook = user.home / "Versuche 試験.xlsx"
        shutil.copyfile(ROOT / "tests/data/imports/both.two-sheets.xlsx", self.workbook)
        self._source_export = self.export(SOURCE)
        self._source_results: dict[Path, object] = {}

    def results(self, installation: Installation, file: Path) -> object:
        document = json.loads(self.user.run(installation.cli, "run", file, "--json"))
        expect(document["remaining_life"] or document["program_life"], f"{file.name} gave no life.")
        return document

    def export(self, installation: Installation, *, from_console: bool = False) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="отчёт ", dir=self.user.home))
        command: list[str | Path] = [installation.cli, "run"] if from_console else [installation.gui]
        self.user.run(*command, self.workbook, "--export", folder)
        for pattern in ("results.json", "report.pdf", "report.docx", "*.csv", "*.png", "*.svg"):
            expect(any(folder.rglob(pattern)), f"{command[0]} exported no {pattern}.")
        return folder

    def check_basics(self, installation: Installation) -> None:
        version = self.user.run(installation.cli, "--version").strip()
        expect(version == f"PDLDR {VERSION}", f"{installation.cli} calls itself {version!r}.")
        self.user.run(installation.cli, "run", "no such file.pdldr", status=2)

    def _from_source(self, example: Path) -> object:
        original = RESOURCES / "examples" / example.name
        if original not in self._source_results:
            self._source_results[original] = self.results(SOURCE, original)
        return self._source_results[original]

    def check_example(self, installation: Installation, example: Path) -> None:
        found = self.results(installation, example)
        expect_none(json_differences(self._from_source(example), found), f"The result of {example.name}")

    def check_equals_source(self, installation: Installation, *, every_example: bool = False) -> None:
        self.check_basics(installation)
        shipped = {name for name in files_in(RESOURCES) if not name.endswith((".py", ".pyc", ".DS_Store"))}
        missing = shipped - files_in(installation.resources)
        expect(not missing, f"{installation.resources} lacks {', '.join(sorted(missing))}.")
        for example in installation.examples if every_example else installation.examples[:1]:
            self.check_example(installation, example)
        self._check_histories(installation)
        expect_none(export_differences(self._source_export, self.export(installation)), "The workbook's export")
        from_console = self.export(installation, from_console=True)
        expect_none(export_differences(self._source_export, from_console), "The console command's export")

    def check_killed_export_is_settled(self, installation: Installation) -> None:
        """Only the guard, a process of its own, can clear up after a kill."""
        folder = self.export(installation)
        before = files_in(folder)
        command: list[str | Path] = [installation.gui, self.workbook, "--export", folder]
        with subprocess.Popen(command, cwd=self.user.home, env=self.user.environment) as exporting:
            try:
                wait_until("the export is under way", lambda: any(folder.glob(".pdldr-export-work/new/*.csv")))
            finally:
                exporting.kill()
        wait_until("the folder holds the earlier export alone", lambda: files_in(folder) == before)

    def _check_histories(self, installation: Installation) -> None:
        """Each of these kinds of file is read by a library that nothing else loads."""
        signal, tdms, matlab = np.array([0.0, 4.0, 1.0, 3.0, 0.0]), self.user.home / "a.tdms", self.user.home / "a.mat"
        with TdmsWriter(tdms) as writer:
            writer.write_segment([ChannelObject("Rig", "Force", signal)])
        savemat(matlab, {"force": signal})
        for file in (tdms, matlab):
            found = self.user.run(installation.cli, "count", file).split()
            expect(found == ["range,mean,count", "2,2,1", "4,2,1"], f"{file.name} was counted as {found}.")

    def check_missing_sobol_file_is_noticed(self, frozen: Installation) -> None:
        """The comparison exists for this fault, so the numbers alone must be seen to give it away."""
        example = frozen.examples[0]
        numbers = frozen.resources.parent / "scipy/stats/_sobol_direction_numbers.npz"
        hidden = numbers.rename(numbers.with_suffix(".hidden"))
        try:
            done = self.user.attempt(frozen.cli, "run", example, "--json")
        finally:
            hidden.rename(numbers)
        if done.returncode:
            print("  Without the file, the application refuses to run.", flush=True)
            return
        differences = list(json_differences(self._from_source(example), json.loads(done.stdout)))
        expect(differences, "The results equal the source's even without the Sobol' direction numbers.")
        print(f"  Without the file, {len(differences)} values differ: {differences[0]}", flush=True)
