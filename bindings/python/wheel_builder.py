"""What pip calls to build the package (PEP 517). It needs nothing but CMake, so pip needs no network.

The wheel holds an installation of the library and, where their dependencies are there, of the command and the simulator.
"""

import base64
import hashlib
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(parareal VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
METADATA = (f"Metadata-Version: 2.1\nName: parareal\nVersion: {VERSION}\nSummary: Parallel-in-time integration with a predictable run time\n"
            "Requires-Python: >=3.9\nRequires-Dist: numpy\n")
WANTED = ("bin/parareal", "lib/libparareal.so", "lib/parareal/*", "share/parareal/**/*")
Settings = Optional[dict[str, object]]


def install(scratch: Path) -> Path:
    """Uses the build that PARAREAL_BUILD names, or else the checkout's own, or else makes one."""
    build = Path(os.environ.get("PARAREAL_BUILD", ROOT / "build"))
    if not (build / "CMakeCache.txt").exists():
        build = scratch / "build"
        configure = ["cmake", "-S", str(ROOT), "-B", str(build), "-DPARAREAL_FORTRAN=OFF"]
        if subprocess.run(configure, check=False).returncode != 0:
            print("parareal: building the library alone, which cannot simulate or write reports", flush=True)
            subprocess.run([*configure, "-DPARAREAL_COMMAND=OFF"], check=True)
    subprocess.run(["cmake", "--build", str(build), "--target", "parareal_product", "--parallel", str(os.cpu_count())], check=True)
    subprocess.run(["cmake", "--install", str(build), "--prefix", str(scratch / "prefix"), "--strip"], check=True)
    return scratch / "prefix"


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: Optional[str] = None) -> str:
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    name, info = f"parareal-{VERSION}-{tag}.whl", f"parareal-{VERSION}.dist-info"
    package = ROOT / "bindings/python/parareal"
    files = {f"parareal/{path.name}": path.read_bytes() for path in sorted(package.iterdir()) if path.is_file()}
    with tempfile.TemporaryDirectory() as scratch:
        prefix = install(Path(scratch))
        files |= {f"parareal/_prefix/{path.relative_to(prefix)}": path.read_bytes()
                  for pattern in WANTED for path in sorted(prefix.glob(pattern)) if path.is_file()}
    if "parareal/_prefix/bin/parareal" in files:
        files["parareal_command.py"] = (package.parent / "parareal_command.py").read_bytes()
        files[f"{info}/entry_points.txt"] = b"[console_scripts]\nparareal = parareal_command:main\n"
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: parareal\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    listing = "".join(f"{path},sha256={base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip('=')},{len(content)}\n"
                      for path, content in files.items())
    files[f"{info}/RECORD"] = f"{listing}{info}/RECORD,,\n".encode()
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if content.startswith(b"\x7fELF") else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    name = f"parareal-{VERSION}"
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive, tempfile.TemporaryDirectory() as scratch:
        for path in subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, text=True, check=True).stdout.split("\0")[:-1]:
            archive.add(ROOT / path, f"{name}/{path}")
        Path(scratch, "PKG-INFO").write_text(METADATA)
        archive.add(Path(scratch, "PKG-INFO"), f"{name}/PKG-INFO")
    return f"{name}.tar.gz"
