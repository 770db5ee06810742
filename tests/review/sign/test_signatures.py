import io
import shutil
import subprocess

import pypdf
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

import probare
from keys import certificate
from probare.review.sign.signing import ROLES, load_key, sign
from support import run


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    authority = certificate("Test authority")
    for name, (_, root) in (("ca", authority), ("other", certificate("Another authority"))):
        (folder / f"{name}.pem").write_bytes(root.public_bytes(serialization.Encoding.PEM))
    for role in ROLES:
        lock = serialization.BestAvailableEncryption(b"secret")
        bundle = pkcs12.serialize_key_and_certificates(
            b"", *certificate(f"Test {role}", authority, with_rsa=True), [authority[1]], lock
        )
        (folder / f"{role}.p12").write_bytes(bundle)
    return folder


@pytest.fixture
def signed(report, keys):
    for role in ROLES:
        assert sign(report, load_key(keys / f"{role}.p12", "secret"), None, report) == role
    return report


def signatures(path, **options):
    return [finding for finding in probare.verify(path, **options).findings if finding.subject == "signature"]


@pytest.mark.slow
def test_three_signers_in_turn(signed, keys, issued):
    assert signed.read_bytes().startswith(issued)
    verification = probare.verify(signed, trust=[keys / "ca.pem"])
    assert verification.confirmed
    for finding, role in zip(verification.findings[-3:], ROLES, strict=True):
        assert (finding.status, f"Test {role}" in finding.message) == ("confirmed", True)


def test_trust_comes_only_from_the_given_certificates(signed, keys):
    assert {finding.status for finding in signatures(signed)} == {"note"}
    assert all("NOT trusted" in finding.message for finding in signatures(signed, trust=[keys / "other.pem"]))


def test_an_unsigned_report_does_not_pass_for_a_trusted_one(report, keys):
    assert not probare.verify(report, trust=[keys / "ca.pem"]).confirmed


def test_an_edit_appended_after_signing(signed, keys):
    writer = IncrementalPdfFileWriter(io.BytesIO(signed.read_bytes()))
    writer.add_stream_to_page(1, writer.add_object(generic.StreamObject(stream_data=b"1 g 0 0 500 500 re f")))
    with signed.open("wb") as stream:
        writer.write(stream)
    messages = [finding.message for finding in probare.verify(signed).findings if finding.status == "failed"]
    assert sum("edited after signing" in message for message in messages) == 3
    assert any(message.startswith("page 2") for message in messages)
    with pytest.raises(probare.InputError, match="edited after signing"):
        sign(signed, load_key(keys / "approver.p12", "secret"), None, signed)


@pytest.mark.parametrize("how", ["in place", "saved again"])
@pytest.mark.slow
def test_an_edit_of_the_signed_bytes(signed, how):
    if how == "in place":
        signed.write_bytes(signed.read_bytes().replace(b"%PDF-1.7", b"%PDF-1.6", 1))
    else:
        pypdf.PdfWriter(clone_from=signed).write(signed)
    assert {finding.status for finding in signatures(signed)} == {"failed"}


def test_a_role_signs_once(signed, keys):
    with pytest.raises(probare.InputError, match="checker has signed already"):
        sign(signed, load_key(keys / "checker.p12", "secret"), "checker", signed)


@pytest.mark.slow
def test_the_password_comes_from_the_environment_or_a_prompt(report, keys, issued):
    command = ("sign", report, "--key", keys / "preparer.p12")
    assert run(*command, PROBARE_KEY_PASSWORD="wrong").returncode == 2
    assert "PROBARE_KEY_PASSWORD" in run(*command).stderr
    assert report.read_bytes() == issued
    signing = run(*command, PROBARE_KEY_PASSWORD="secret")
    assert ("as preparer" in signing.stdout, signing.stderr) == (True, "")
    assert "as approver" in run(*command, "--role", "approver", stdin="secret\n").stdout


@pytest.mark.skipif(not (shutil.which("pdfsig") and shutil.which("certutil")), reason="needs poppler and NSS")
def test_poppler_agrees(signed, keys, tmp_path):
    store = f"sql:{tmp_path}"
    subprocess.run(["certutil", "-N", "--empty-password", "-d", store], check=True)
    subprocess.run(
        ["certutil", "-A", "-n", "ca", "-t", "C,C,C", "-i", keys / "ca.pem", "-d", store], check=True
    )
    said = subprocess.run(["pdfsig", "-nssdir", store, signed], capture_output=True, text=True).stdout
    for words in ("Signature is Valid", "Certificate is Trusted", "ETSI.CAdES.detached"):
        assert said.count(words) == 3
    assert said.count("- Total document signed") == 1


def test_a_role_that_has_not_signed_is_named(report, keys):
    sign(report, load_key(keys / "preparer.p12", "secret"), None, report)
    assert signatures(report)[-1].message == "not signed by the checker or the approver"


def test_a_file_that_only_a_lenient_reader_opens_is_refused(report, keys):
    report.write_bytes(report.read_bytes().replace(b"\n", b"\n" * 40, 1))
    with pytest.raises(probare.InputError):
        sign(report, load_key(keys / "preparer.p12", "secret"), None, report)
