"""The portable archive and the Debian package."""

import shutil
import subprocess
import tarfile
from pathlib import Path

from checkout import BUILD, RESOURCES, SUMMARY, VERSION, call

from building import products

_HERE = Path(__file__).parent
# No binary names these: a font, and the packages whose triggers register the menu entry, file type and icon.
_ALSO_NEEDED = ["fonts-dejavu-core", "desktop-file-utils", "shared-mime-info", "hicolor-icon-theme"]


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def make_archive() -> None:
    with tarfile.open(products.ARCHIVE, "w:gz", compresslevel=6) as archive:
        archive.add(products.APPLICATION, f"pdldr-{VERSION}", filter=_without_owner)


def lay_out(application: Path, root: Path) -> None:
    """The package's files, as they will lie on the system."""
    shutil.copytree(application, root / "opt/pdldr", symlinks=True)
    shared = {
        "applications/pdldr.desktop": _HERE / "pdldr.desktop",
        "mime/packages/pdldr.xml": _HERE / "pdldr-mime.xml",
        "icons/hicolor/512x512/apps/pdldr.png": RESOURCES / "icons/pdldr.png",
        "icons/hicolor/scalable/apps/pdldr.svg": RESOURCES / "icons/pdldr.svg",
        "doc/pdldr/copyright": application / products.LICENCES,
    }
    for name, source in shared.items():
        target = root / "usr/share" / name
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    for folder in ("usr/bin", "DEBIAN"):
        (root / folder).mkdir()
    for command in ("pdldr", "pdldr-gui"):
        (root / "usr/bin" / command).symlink_to(f"/opt/pdldr/{command}")
    # Whatever the builder's umask, every user must be able to run it.
    for path in (root, *root.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.stat().st_mode & 0o100 else 0o644)


def _is_elf(file: Path) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    with file.open("rb") as stream:
        return stream.read(4) == b"\x7fELF"


def library_dependencies(root: Path) -> str:
    """The packages, with their oldest versions, that the binaries need from the system."""
    # dpkg-shlibdeps insists on a source package's control file, even an empty one.
    scratch = BUILD / "shlibdeps"
    (scratch / "debian").mkdir(parents=True)
    (scratch / "debian/control").touch()
    binaries = list(filter(_is_elf, root.rglob("*")))
    private = [f"-l{folder}" for folder in sorted({file.parent for file in binaries if file.name.startswith("lib")})]
    command = ["dpkg-shlibdeps", "-O", "--warnings=0", "--ignore-missing-info", *private, *map(str, binaries)]
    found = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if found.returncode:
        raise SystemExit(found.stderr)
    return found.stdout.strip().removeprefix("shlibs:Depends=")


def make_deb() -> None:
    root = BUILD / "deb"
    lay_out(products.APPLICATION, root)
    fields = {
        "Package": "pdldr",
        "Version": VERSION,
        "Architecture": subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip(),
        "Maintainer": "PDLDR",
        "Section": "science",
        "Priority": "optional",
        "Installed-Size": products.size_of(root) // 1024,
        "Depends": ", ".join([library_dependencies(root), *_ALSO_NEEDED]),
        "Description": f"{SUMMARY}\n A window and a command for the probabilistic double linear damage rule.",
    }
    (root / "DEBIAN/control").write_text("".join(f"{name}: {value}\n" for name, value in fields.items()))
    # The default level takes several times as long.
    call("dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", root, products.DEB)


def pack() -> None:
    make_archive()
    if shutil.which("dpkg-deb"):
        make_deb()
    else:
        print("No .deb was built: that needs Debian or one of its descendants.")
