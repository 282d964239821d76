"""Compile the program into the wheel, for the system that GOOS and GOARCH name, or else for this one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# A release sets this to its tag, without the "v".
RELEASE = os.environ.get("BLOCKLAB_RELEASE")
VERSION = RELEASE or "0.3.0.dev0"

# The program is static, so it runs under any C library. Go itself needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}
GO_SOURCES = ["LICENSE", "go.mod", "go.sum", "cmd", "engine", "importers", "query", "store"]


class ProgramHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            build_data["force_include"].update({str(self.module / name): f"go/{name}" for name in GO_SOURCES})
            return
        system, processor = self.go("env", "GOOS", "GOARCH").split()
        self.folder = tempfile.TemporaryDirectory()
        program = Path(self.folder.name, "blocklab.exe" if system == "windows" else "blocklab")
        self.compile(program)

        distribution = f"blocklab-{self.metadata.version}"
        build_data["force_include"][str(program)] = f"{distribution}.data/scripts/{program.name}"
        build_data["extra_metadata"][str(self.module / "LICENSE")] = "LICENSE"
        build_data["pure_python"] = False
        if platform := PLATFORM_TAGS.get(f"{system}/{processor}"):
            build_data["tag"] = f"py3-none-{platform}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.target_name != "sdist":
            self.folder.cleanup()

    @property
    def module(self) -> Path:
        """The Go module: inside a source distribution, and around a checkout."""
        for folder in (Path(self.root, "go"), Path(self.root, "..", "..").resolve()):
            if (folder / "go.mod").is_file():
                return folder
        raise RuntimeError(f"Blocklab's Go source is not around {self.root}; build in a whole checkout, or install a wheel")

    def compile(self, program: Path) -> None:
        flags = ["-ldflags=-s -w"]
        if RELEASE:  # as .goreleaser.yaml has them
            flags = ["-trimpath", f"-ldflags=-s -w -X {self.go('list', '-m').strip()}/cmd/internal/cli.release=v{RELEASE}"]
        self.go("build", *flags, "-tags=urfave_cli_no_docs", "-o", str(program), "./cmd/blocklab")

    def go(self, *arguments: str) -> str:
        if not shutil.which("go"):
            raise RuntimeError("building Blocklab needs Go, from https://go.dev/dl/; a released wheel needs none")
        environment = {**os.environ, "CGO_ENABLED": "0"}
        return subprocess.check_output(["go", *arguments], cwd=self.module, env=environment, text=True)
