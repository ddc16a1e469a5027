"""The macOS bundle's description, and the disk image around it."""

from checkout import BUILD, VERSION, call

from building import products

IDENTIFIER = "pdldr.application"
_PROJECT_TYPE = "pdldr.project"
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
    call("hdiutil", "create", "-volname", "PDLDR", "-fs", "HFS+", "-format", "UDZO", "-srcfolder", volume, products.DMG)
