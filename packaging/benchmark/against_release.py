"""What a user waits for, beside release 0.2.0, which is taken from the repository's history.

Each version works in a new process, on the release's examples, and the two take turns.
"""

import compileall
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from checkout import RESOURCES, ROOT

from benchmark.timing import report, timed

RELEASE = "c818c21"
_ROUNDS = 3

# Uses the public names alone, so that both versions can run it.
_MANY_BLOCKS = """
import sys, time
import numpy as np
from msgspec.structs import replace
from pdldr_core import Block, Program, open_study, run

def seconds(count):
    blocks = tuple(Block(stress, 0.2 * np.exp((420 - stress) / 40)) for stress in np.linspace(420, 220, count).tolist())
    study = replace(open_study(sys.argv[1]), program=Program(blocks=blocks))
    start = time.perf_counter()
    run(study)
    return time.perf_counter() - start

seconds(2)  # Loads SciPy.
print(seconds(200))
"""

# From the edit of a specimen until the final design life and verdict are painted. Prints the median of three edits.
_VERDICT = """
import os, sys, time
from pathlib import Path
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication
from pdldr_core import Specimen
from pdldr_gui.app import prepare
if Path("pdldr_gui/window").is_dir():
    from pdldr_gui.window.main_window import MainWindow
else:
    from pdldr_gui.app import MainWindow

def until(done):
    loop = QEventLoop()
    poll = QTimer(loop, interval=5)
    poll.timeout.connect(lambda: loop.quit() if done() else None)
    poll.start()
    loop.exec()

application = QApplication([])
prepare(application)
window = MainWindow()
window.show()
document, computation = window.document, window.computation
window.files.open(Path(sys.argv[1]))
until(lambda: computation.current)
window.go_to("results")
document.set("design.required_n2", 5000.0)
times = []
for step in range(1, 4):
    until(lambda: computation.current and not computation.busy)
    specimens, start = document.study.specimens, time.perf_counter()
    document.set("specimens", (*specimens[:3], Specimen(0.01, 1880.0 + step), *specimens[4:]))
    until(lambda: computation.current or getattr(computation, "announced", None))
    window.repaint()
    times.append(time.perf_counter() - start)
print(sorted(times)[1], flush=True)
os._exit(0)
"""


def _python(source: Path, *arguments: object) -> str:
    """Run Python on the version in `source`: the folder that it starts in comes first on its path."""
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=source, capture_output=True, text=True, check=True).stdout


def _command(*arguments: object) -> Callable[[Path], float]:
    """The seconds that a whole command takes, its start included."""
    return lambda source: timed(partial(_python, source, "-m", *arguments))[0]


def _script(code: str, example: Path) -> Callable[[Path], float]:
    """The seconds that a script prints."""
    return lambda source: float(_python(source, "-c", code, example))


def _compare(what: str, seconds: Callable[[Path], float], release: Path, target: str, rounds: int = _ROUNDS) -> None:
    now, then = np.min([[seconds(ROOT), seconds(release)] for _ in range(rounds)], axis=0)
    report(f"{what}, against 0.2.0", f"{then / now:.1f} times as fast ({now:.2f} s, {then:.2f} s)", target)


def _history(folder: Path) -> None:
    """0.2.0 reads no history, so a long one is held against a short one of the same kind."""
    example, seconds = RESOURCES / "examples" / "synthetic-history.pdldr", []
    for points in (10**5, 10**7):
        signal, project = folder / "signal.csv", folder / f"{points}.pdldr"
        np.savetxt(signal, np.random.default_rng(1).normal(60, 60, points), "%.2f", header="Stress (MPa)", comments="")
        _python(ROOT, "-c", _WITH_HISTORY, example, signal, project)
        seconds.append(min(_command("pdldr_core", "run", project)(ROOT) for _ in range(2)))
    short, long = seconds
    report(
        "`pdldr run` on a counted history, 10⁷ points over 10⁵", f"{long / short:.2f} times ({long:.2f} s)", "about 1"
    )


_WITH_HISTORY = """
import sys
from msgspec.structs import replace
from pdldr_core import Program, open_history, open_study, save_study

example, signal, project = sys.argv[1:]
study = open_study(example)
design = replace(study.design, required_life=None, required_unit="cycles")
save_study(replace(study, design=design, program=Program(histories=(open_history(signal),))), project)
"""


def measure() -> None:
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release, os.environ["PDLDR_HOME"] = folder / "release", str(folder / "home")
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(release)
        # As in an installed copy.
        for package in ("pdldr_core", "pdldr_gui"):
            for source in (ROOT, release):
                compileall.compile_dir(source / package, quiet=1)
        titanium, program = (
            release / "resources" / "examples" / f"{example}.pdldr" for example in ("ti-6al-4v", "synthetic-program")
        )
        run = ("pdldr_core", "run", titanium)
        export = _command("pdldr_gui", titanium, "--export", folder / "export")
        _compare("The window's verdict after an edit", _script(_VERDICT, titanium), release, "at least 5", rounds=1)
        _compare("`pdldr run`", _command(*run), release, "at least 2")
        _compare("With `--evidence`", _command(*run, "--evidence"), release, "at least 2")
        _compare("At R99.9", _command(*run, "--reliability", 0.999), release, "at least 4")
        _compare("`--export`", export, release, "at least 2")
        _compare("A program of 200 blocks", _script(_MANY_BLOCKS, program), release, "at least 8")
        _history(folder)
