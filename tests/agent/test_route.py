"""Through pproxy, a real proxy, to a server with a company's own certificate."""

import ssl
import subprocess
import sys

import pytest
import trustme

from rsn_agent.cli import main
from rsn_agent.decimation import decimate
from rsn_agent.errors import AgentError
from rsn_agent.link import CertificateError, ProxyError
from rsn_agent.settings import read_settings_file
from tests.support.agent_rig import mseed, plain, recording, serving
from tests.support.seedlink_servers import await_port, free_port

LOGIN = "miner:p@ss/w?rd"
# pproxy asks for an event loop, which newer Pythons no longer make unasked.
START = """
import asyncio, inspect, textwrap
from pproxy import proto, server

# It reads a body as UTF-8 if that happens to hold CR LF, and then drops the connection.
source = textwrap.dedent(inspect.getsource(proto.HTTP.http_channel))
exec(source.replace("[0].decode()", "[0].decode('latin-1')"), vars(proto))
proto.HTTP.http_channel = proto.http_channel
asyncio.set_event_loop(asyncio.new_event_loop())
server.main()
"""


@pytest.fixture(scope="module")
def proxy():
    address = f"127.0.0.1:{(port := free_port())}"
    command = [sys.executable, "-c", START, "-l", f"http://{address}#{LOGIN}", "--auth", "-1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            await_port(port).close()
            yield address
        finally:
            process.kill()


@pytest.fixture(params=["http", "https"])
def rig(request, tmp_path):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with serving(tmp_path, tls if request.param == "https" else None) as rig:
        rig.ca_file = tmp_path / "company.pem"
        authority.cert_pem.write_to_path(rig.ca_file)
        rig.write("a", mseed(recording(60)))
        yield rig


def test_a_proxy_lets_the_agent_through_only_with_its_password(rig, proxy, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for login in ("", "miner:guess@"):
        with pytest.raises(ProxyError, match="wants a user name and password") as failure:
            rig.once(proxy=f"http://{login}{proxy}", ca_file=rig.ca_file)
        assert "guess" not in str(failure.value)
    rig.once(proxy=f"http://{LOGIN}@{proxy}", ca_file=rig.ca_file)
    assert rig.received() == plain(decimate([recording(60)]))


def test_enrolling_saves_the_environments_proxy_and_authority(rig, proxy, monkeypatch):
    monkeypatch.setattr("rsn_agent.route._is_loopback", lambda host: False)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    for name in ("http_proxy", "https_proxy"):
        monkeypatch.setenv(name, f"http://{LOGIN}@{proxy}")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(rig.ca_file))
    flags = [f"--server={rig.url}", f"--state={rig.state}", f"--folder={rig.folder}"]
    assert main(["enrol", "--code=the-code", *flags]) == 0
    saved = read_settings_file(rig.state / "agent.toml")
    assert (saved["proxy"], saved["ca_file"]) == (f"http://{LOGIN}@{proxy}", rig.ca_file)


@pytest.mark.parametrize("rig", ["https"], indirect=True)
def test_a_companys_certificate_is_trusted_only_with_its_authority(rig):
    with pytest.raises(CertificateError, match="--ca-file"):
        rig.once()
    with pytest.raises(AgentError, match="holds no certificate"):
        rig.once(ca_file=rig.folder / "a")
    binary = rig.ca_file.with_suffix(".cer")
    binary.write_bytes(ssl.PEM_cert_to_DER_cert(rig.ca_file.read_text()))
    rig.once(ca_file=binary)
    assert rig.records()
