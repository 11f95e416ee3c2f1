"""PyInstaller's recipe for the one-folder bundle. From the checkout: pyinstaller packaging/floorapp.spec"""

import os
import runpy
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.depend import dylib
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from floorapp import __version__

HERE = Path(SPECPATH)
ROOT = HERE.parent
ICONS = ROOT / "resources" / "icons"
WITH_TRINO = find_spec("trino") is not None  # an extra, which goes in if it is installed

# Optional imports of our libraries that nothing here reaches. GNU readline would also bring the GPL.
UNUSED_MODULES = """
    _pytest _wmi click hypothesis mypy pip pkg_resources pydantic.mypy pydantic.v1.mypy pygments pytest rich setuptools
    curses readline tkinter zstandard._cffi zstandard.backend_cffi PIL.AvifImagePlugin PIL._avif PIL.ImageQt
    pyarrow._azurefs pyarrow._flight pyarrow._gcsfs pyarrow._hdfs pyarrow._s3fs pyarrow._substrait
    pyarrow._pyarrow_cpp_tests pyarrow.flight pyarrow.substrait pyarrow.tests pyqtgraph.examples pyqtgraph.opengl
    PySide6.QtDBus PySide6.QtNetwork PySide6.QtUiTools
""".split()
UNUSED_FILES = """
    arrow_flight arrow_python_flight arrow_s3 pyarrow/include/ pyarrow/src/ pyarrow/tests/ pyarrow/includes/
    Qt/translations/ PySide6/translations/ opengl32sw reportlab/fonts/DarkGarden
""".split()
# Nothing is drawn with OpenGL, and each other plugin drags in libraries: GTK, Wayland, Qt Quick.
QT_PLUGINS = """
    platforms/qxcb platforms/qwindows platforms/qcocoa imageformats/qsvg imageformats/qico iconengines/
    printsupport/ styles/ platformthemes/qxdgdesktopportal platforminputcontexts/compose platforminputcontexts/ibus
""".split()


def wanted(place):
    place = Path(place).as_posix()
    if place.startswith("PySide6/") and "/plugins/" in place:
        return any(name in place.replace("/lib", "/") for name in QT_PLUGINS)
    return not any(name in place for name in UNUSED_FILES)


def analyse():
    # PyInstaller drags in what a plugin links to before a recipe can drop the plugin, so it is dropped first.
    from PyInstaller.building import build_main

    follow = build_main.find_binary_dependencies
    build_main.find_binary_dependencies = lambda found, *rest, **named: follow(
        [entry for entry in found if wanted(entry[0])], *rest, **named
    )
    return Analysis(
        [str(ROOT / "floorapp" / "__main__.py")],
        pathex=[str(ROOT)],
        datas=[
            (str(ROOT / "resources"), "floorapp/resources"),
            (str(ROOT / "docs"), "floorapp/resources/docs"),
            *collect_data_files("tzdata"),
            *(copy_metadata("trino") if WITH_TRINO else ()),  # SQLAlchemy finds it by its entry point
        ],
        hiddenimports=[
            *collect_submodules("floorapp"),
            *collect_submodules("pkcs11"),
            *collect_submodules("tzdata"),
            *(collect_submodules("trino") if WITH_TRINO else ()),
            "sqlalchemy.dialects.postgresql.psycopg",
        ],
        excludes=UNUSED_MODULES,
    )


if sys.platform == "linux":
    # PyInstaller leaves these to the system for the sake of its graphics drivers. We load none, and a
    # locked-down machine may lack them.
    dylib.include_list = dylib.MatchList({r"lib(E?GL|GLX|GLdispatch|OpenGL|xcb)\.so.*"})

found = analyse()
binaries, files = ([entry for entry in toc if wanted(entry[0])] for toc in (found.binaries, found.datas))
modules = PYZ(found.pure)


def program(name, console):
    icon = str(ICONS / "floorapp.ico") if sys.platform == "win32" else None
    return EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


# A Windows program either always has a console or never has one, so there the window gets its own.
programs = [program("floorapp", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("floorapp-window", console=False))

licences = Path(workpath, "licences")
shutil.rmtree(licences, ignore_errors=True)
sources = [Path(source) for _, source, _ in (*found.pure, *binaries, *files) if source and os.path.isabs(source)]
runpy.run_path(str(HERE / "gather_licences.py"))["gather"](sources, licences)

if sys.platform == "darwin":  # nothing may be added to an .app once it is signed
    inside = [(str(Path("licences", name)), source, kind) for name, source, kind in Tree(str(licences))]
    BUNDLE(
        COLLECT(*programs, binaries, files, inside, name="Floorapp", upx=False),
        name="Floorapp.app",
        icon=str(ICONS / "floorapp.png"),
        bundle_identifier="org.floorapp.Floorapp",
        version=__version__,
        info_plist={"NSHighResolutionCapable": True},
    )
else:
    folder = Path(COLLECT(*programs, binaries, files, name="Floorapp", upx=False).name)
    shutil.copytree(licences, folder / "licences")
    if sys.platform == "linux":  # on Windows the installer makes the Start menu's entry
        shutil.copy(HERE / "add-launcher.sh", folder)
