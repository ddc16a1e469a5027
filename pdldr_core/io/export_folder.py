"""A folder of exports in which no file of an earlier run stays behind to pass as current."""

from contextlib import suppress
from pathlib import Path
from types import TracebackType

from pdldr_core.io.files import make_folder, write_bytes

_LIST = ".pdldr-export"


class ExportFolder:
    """Lists what it writes, and first removes what the last export listed. Other files are left alone."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: list[str] = []

    def __enter__(self) -> "ExportFolder":
        make_folder(self._folder)
        with suppress(OSError, ValueError):
            earlier = set((self._folder / _LIST).read_text(encoding="utf-8").splitlines())
            # Only what is really in the folder, whatever the list may name.
            for path in [*self._folder.glob("*.*"), *self._folder.glob("figures/*.*")]:
                if path.relative_to(self._folder).as_posix() in earlier:
                    with suppress(OSError):
                        path.unlink()
        return self

    def file(self, name: str) -> Path:
        self._names.append(name)
        make_folder((self._folder / name).parent)
        return self._folder / name

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        write_bytes(self._folder / _LIST, "\n".join(self._names).encode())
