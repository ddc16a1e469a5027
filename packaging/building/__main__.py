"""Build the wheel, freeze the application from it, and pack it for this system, all into dist/."""

import argparse
import shutil
import sys

from checkout import BUILD, DIST, ROOT, call

from building import linux, macos, products, windows
from building.freeze import freeze


def build_wheel() -> None:
    # By way of a source archive, so that nothing left by an earlier build can get in.
    call(sys.executable, "-m", "build", "--quiet", "--no-isolation", "--outdir", DIST, ROOT)


def main() -> None:
    argparse.ArgumentParser(prog="dev.py build", description=__doc__).parse_args()
    if sys.platform == "win32":
        windows.find_makensis()
    for folder in (BUILD, DIST):
        if folder.exists():
            shutil.rmtree(folder)
        folder.mkdir()
    build_wheel()
    freeze()
    print("Packing the application.", flush=True)
    {"win32": windows.pack, "darwin": macos.pack}.get(sys.platform, linux.pack)()
    for product in sorted(DIST.iterdir()):
        print(f"{products.size_of(product) / 1e6:7.1f} MB  {product.relative_to(ROOT)}")


main()
