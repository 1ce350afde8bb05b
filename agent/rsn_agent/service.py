"""Starting the agent with the computer: by systemd, or by Windows' Task Scheduler."""

import os
import subprocess
import sys
from pathlib import Path
from xml.sax.saxutils import escape

from rsn_agent.errors import AgentError

NAME = "rsn-agent"
_IS_WINDOWS = sys.platform == "win32"
_SYSTEMD_RUNNING = Path("/run/systemd/system")
_SYSTEM_UNITS = Path("/etc/systemd/system")

_UNIT = """\
[Unit]
Description=RSN site agent
StartLimitIntervalSec=0

[Service]
ExecStart={command}
Restart=always
RestartSec=30
NoNewPrivileges=yes
{confinement}
[Install]
WantedBy={target}
"""
# It may read any recorder's files, and write only its own.
_CONFINEMENT = """\
User={user}
ProtectSystem=strict
ProtectHome=read-only
ReadWritePaths={state}
Environment={temporary}
CapabilityBoundingSet=CAP_DAC_READ_SEARCH
"""
# The second trigger starts the agent again within five minutes, if it has stopped.
_TASK = """\
<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>RSN site agent</Description></RegistrationInfo>
  <Triggers>
    <BootTrigger/>
    <TimeTrigger>
      <Repetition><Interval>PT5M</Interval></Repetition>
      <StartBoundary>2000-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Principals><Principal id="System"><UserId>S-1-5-18</UserId></Principal></Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
  </Settings>
  <Actions Context="System">
    <Exec><Command>"{program}"</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""


def install(state: Path, settings_file: Path) -> str:
    """Install or replace the service, and start it. Returns what to tell the person."""
    arguments = ["-m", "rsn_agent", "run", "--state", str(state), "--settings", str(settings_file)]
    if not all(argument.isprintable() for argument in arguments):
        raise AgentError("A service cannot have a path with a line break or the like in it.")
    try:
        state.mkdir(parents=True, exist_ok=True)
        if _IS_WINDOWS:
            _install_task(state, arguments)
        else:
            _install_unit(state, arguments)
    except OSError as error:
        raise AgentError(f"Cannot install the service: {error}.") from error
    return f"The service {NAME} is started. Its log is {state / 'agent.log'}."


def remove() -> str:
    if _IS_WINDOWS:
        _call("schtasks", "/End", "/TN", NAME, may_fail=True)
        _call("schtasks", "/Delete", "/TN", NAME, "/F")
    else:
        path, systemctl = _unit_place()
        if not path.exists():
            raise AgentError(f"There is no service at {path}. One that root installed needs sudo.")
        _call(*systemctl, "disable", "--now", path.name)
        path.unlink()
        _call(*systemctl, "daemon-reload")
    return f"The service {NAME} is removed. The state folder is left as it is."


def _unit_place() -> tuple[Path, list[str]]:
    if not _SYSTEMD_RUNNING.is_dir():
        raise AgentError("This computer does not run systemd, so it can have no such service.")
    if os.geteuid() == 0:
        return _SYSTEM_UNITS / f"{NAME}.service", ["systemctl"]
    config = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    return config / "systemd" / "user" / f"{NAME}.service", ["systemctl", "--user"]


def _install_unit(state: Path, arguments: list[str]) -> None:
    path, systemctl = _unit_place()
    words = [_quoted(sys.executable), *(_quoted(word).replace("$", "$$") for word in arguments)]
    if "--user" in systemctl:
        # Without this, a user's services run only while that user is logged in.
        _call("loginctl", "--no-ask-password", "enable-linger")
        confinement, target = "", "default.target"
    else:
        confinement = _CONFINEMENT.format(
            user=state.stat().st_uid,
            state=_quoted(str(state)),
            temporary=_quoted(f"SQLITE_TMPDIR={state}"),
        )
        target = "multi-user.target"
    path.parent.mkdir(parents=True, exist_ok=True)
    unit = _UNIT.format(command=" ".join(words), confinement=confinement, target=target)
    path.write_text(unit, "utf-8")
    _call(*systemctl, "daemon-reload")
    _call(*systemctl, "enable", path.name)
    _call(*systemctl, "restart", path.name)


def _quoted(word: str) -> str:
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'


def _install_task(state: Path, arguments: list[str]) -> None:
    path = state / "task.xml"
    line = subprocess.list2cmdline(arguments)
    path.write_text(_TASK.format(program=escape(sys.executable), arguments=escape(line)), "utf-16")
    try:
        _call("schtasks", "/Create", "/TN", NAME, "/XML", str(path), "/F")
    finally:
        path.unlink()
    # Windows ignores a file's mode, so the token is kept to the system and administrators here.
    owners = [f"*{group}:(OI)(CI)F" for group in ("S-1-5-18", "S-1-5-32-544")]
    _call("icacls", str(state), "/inheritance:r", "/grant:r", *owners)
    _call("schtasks", "/End", "/TN", NAME, may_fail=True)
    _call("schtasks", "/Run", "/TN", NAME)


def _call(*command: str, may_fail: bool = False) -> None:
    try:
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise AgentError(f"Cannot run {command[0]}: {error.strerror}.") from error
    if result.returncode and not may_fail:
        said = " ".join((result.stderr or result.stdout).split()).rstrip(".")
        rights = "as an administrator" if _IS_WINDOWS else "with sudo"
        raise AgentError(f"{' '.join(command)} failed ({said}). It may need to be run {rights}.")
