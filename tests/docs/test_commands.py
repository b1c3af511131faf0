"""Follows the README and the tutorial as a reader would. ZENNECK names the program."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
TUTORIAL = ROOT / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
# The program is built already. The Rust tests run beside these, the slow cases among them.
STAND_INS = """
zenneck() {
  if [ "$*" = validate ]; then "$ZENNECK" validate --quick; else "$ZENNECK" "$@"; fi
}
cargo() {
  case "$*" in
    "run --release -- "*) zenneck "${@:4}" ;;
    "install --locked --path ." | "test --workspace --locked") ;;
    *) echo "no stand-in for cargo $*" >&2; return 1 ;;
  esac
}
"""


def shell(script: str, folder: Path) -> None:
    """Each line runs alone, since `set -e` would pass over a failure before `&&`."""
    environment = os.environ | {"ZENNECK": str(Path(os.environ["ZENNECK"]).resolve())}
    for line in script.splitlines():
        command = ["bash", "-c", STAND_INS + line]
        subprocess.run(command, cwd=folder, env=environment, check=True, timeout=1800)


def follow(page: Path, folder: Path) -> None:
    """TOML goes to the end of the file that the text before it names, if any."""
    for name in ["setup.sh", "cases"]:
        (folder / name).symlink_to(ROOT / name)
    parts = BLOCK.split(page.read_text("utf-8"))
    printed = None
    for prose, language, block in zip(parts[::3], parts[1::3], parts[2::3]):
        if language == "sh":
            shell(block, folder)
        elif language == "toml":
            names = re.findall(r"`([\w-]+\.toml)`", prose) or ["case.toml"]
            with (folder / names[-1]).open("a", encoding="utf-8") as case:
                case.write(block)
        elif language == "python":
            command = [sys.executable, "-c", block]
            printed = subprocess.check_output(command, cwd=folder, text=True)
        else:
            assert (language, block) == ("text", printed)


def complete_cases() -> dict[str, str]:
    cases = {}
    for page in [README, *sorted((ROOT / "docs").glob("*.md"))]:
        blocks = BLOCK.findall(page.read_text("utf-8"))
        for number, (language, block) in enumerate(blocks, 1):
            if language == "toml" and "domain" in tomllib.loads(block):
                cases[f"{page.stem}-{number}"] = block
    return cases


def test_readme_blocks(tmp_path: Path) -> None:
    follow(README, tmp_path)
    assert (tmp_path / "out/sommerfeld-integral/report.html").is_file()


@pytest.mark.parametrize(
    "command", re.findall(r"`((?:zenneck|cargo) [^`]+)`", README.read_text("utf-8"))
)
def test_readme_prose(command: str, tmp_path: Path) -> None:
    shell(command, tmp_path)


def test_tutorial(tmp_path: Path) -> None:
    follow(TUTORIAL, tmp_path)
    for path in re.findall(r"`(out/[^`]+)`", TUTORIAL.read_text("utf-8")):
        assert (tmp_path / path).exists()


@pytest.mark.parametrize("name", complete_cases())
def test_complete_case_is_planned(name: str, tmp_path: Path) -> None:
    (tmp_path / "case.toml").write_text(complete_cases()[name], encoding="utf-8")
    shell("zenneck plan case.toml", tmp_path)
