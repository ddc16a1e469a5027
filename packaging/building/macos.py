"""The macOS bundle's description, and the disk image around it."""

import time
from contextlib import suppress
from pathlib import Path

from checkout import BUILD, VERSION, call

from building import products

IDENTIFIER = "pdldr.application"
_PROJECT_TYPE = "pdldr.project"
_PAUSES_SECONDS = (2, 5, 15, 30)
INFO = {
    # The bundle holds two commands, and the console one must not decide these.
    "CFBundleExecutable": "pdldr-gui",
    "LSBackgroundOnly": False,
    "CFBundleVersion": VERSION,
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "PDLDR project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "pdldr.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": "PDLDR project",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["pdldr"]},
        }
    ],
}


def pack() -> None:
    volume = BUILD / "volume"
    volume.mkdir()
    # ditto keeps the symbolic links and signatures, without which the bundle crashes.
    call("ditto", products.APPLICATION, volume / products.APPLICATION.name)
    call("ditto", BUILD / products.LICENCES, volume / products.LICENCES)
    (volume / "Applications").symlink_to("/Applications")
    make_disk_image(volume, products.DMG)


def make_disk_image(volume: Path, image: Path) -> None:
    """hdiutil now and then finds its own volume busy, while the system scans it, and works at the next attempt."""
    command = ["hdiutil", "create", "-ov", "-volname", "PDLDR", "-fs", "HFS+", "-format", "UDZO", "-srcfolder"]
    for pause in _PAUSES_SECONDS:
        with suppress(SystemExit):
            call(*command, volume, image)
            return
        time.sleep(pause)
    call(*command, volume, image)
