"""The manual's walks work as written."""

import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import probare
from probare import limits
from support import ROOT, calculate, pdf_text, run, write_spec

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
needs_shell = pytest.mark.skipif(
    not (shutil.which("bash") and shutil.which("openssl")), reason="needs bash and openssl"
)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def follow(page, folder):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    script = "".join(blocks(page, "sh"))
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@needs_shell
@pytest.mark.parametrize(
    ("page", "verdict", "mark"),
    [("docs/first-report.md", "Verdict: PASS", "."), ("docs/first-report.ru.md", "Вывод: ВЫПОЛНЕНО", ",")],
    ids=["en", "ru"],
)
@pytest.mark.slow
def test_the_first_report(page, verdict, mark, tmp_path):
    for name, spec in zip(("beam", "beam-reliability"), blocks(page, "yaml"), strict=True):
        (tmp_path / f"{name}.yaml").write_text(spec, encoding="utf-8")
    assert follow(page, tmp_path).count(verdict) == 2
    utilisation = f"{60e3 / 324e-6 / (235e6 / 1.1):.3f}".replace(".", mark)
    assert utilisation in text_of(page)
    assert utilisation in pdf_text(tmp_path / "reports/beam/report.pdf")


@needs_shell
@pytest.mark.slow
def test_the_design_review(tmp_path):
    said = follow("docs/review.md", tmp_path)
    assert "Recalculated: service. From the cache: joint, gauge, block, life." in said
    assert said.count("intact and trusted") == 3
    assert "Change sheet" in pdf_text(tmp_path / "issued/B/report.pdf")


def test_the_api_example(tmp_path, monkeypatch, capsys):
    run("init", cwd=tmp_path)
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/api.md", "python")[0], {})
    assert re.fullmatch(r"pass [\d.]+\nout False\n", capsys.readouterr().out)


def test_the_readme_spec():
    assert calculate(blocks("README.md", "yaml")[0]).verdict == "pass"


def guide(name, folder, data=None, change=("", "")):
    """The results of a guide's spec, with its data file if it has one, and the guide's text."""
    page = f"docs/guides/{name}.md"
    (spec,) = blocks(page, "yaml")
    files = {data: blocks(page, "csv")[0]} if data else None
    results = probare.calculate(write_spec(folder, spec.replace(*change), files))
    assert not results.warnings
    return results, text_of(page)


def test_the_guide_to_a_member(tmp_path):
    results, text = guide("member", tmp_path)
    # The section tables give an IPE 300 a plastic modulus of 628.4 cm³ and an inertia of 8356 cm⁴.
    bending = (1.35 * 8e3 + 1.5 * 9e3) * 6**2 / 8 / (628.4e-6 * 235e6)
    sag = 5 * 9e3 * 6**4 / (384 * 210e9 * 8356e-8) * 1000
    assert results.verdict == "pass"
    assert results["B1.utilisation"].value == pytest.approx(bending, rel=1e-3)
    assert results["sag.delta"].to("mm") == pytest.approx(sag, rel=1e-3)
    assert f"utilisation of {bending:.2f}, and the deflection is {sag:.1f} mm" in text
    longer, _ = guide("member", tmp_path, change=("value: 6 m", "value: 7.5 m"))
    assert min(longer["B1.utilisation.bending"].value, longer["sag.utilisation"].value) > 1


def test_the_guide_to_a_frame(tmp_path):
    results, text = guide("frame", tmp_path, "forces.csv")
    # An HE 240 B has an area of 106 cm² and a least radius of gyration of 6.08 cm, and takes curve c.
    slenderness = 420 / 6.08 / 93.9
    phi = (1 + 0.49 * (slenderness - 0.2) + slenderness**2) / 2
    utilisation = 1530e3 * (phi + math.sqrt(phi**2 - slenderness**2)) / (106e-4 * 235e6)
    assert (results.verdict, results["columns.governing_row"].value) == ("pass", 4)
    assert results["columns.utilisation"].value == pytest.approx(utilisation, rel=2e-3)
    assert f"utilisation of {utilisation:.2f}" in text


def test_the_guide_to_fatigue(tmp_path):
    results, text = guide("fatigue", tmp_path, "lorry.csv")
    # Both factored ranges lie above the knee at 52.3 MPa, where the slope is 3.
    damage = 50 * 365.25 * 20 * sum((1.35 * stress / 71) ** 3 for stress in (84, 42)) / 2e6
    assert results.verdict == "pass"
    assert results["toe.damage"].value == pytest.approx(damage)
    assert f"is {damage:.2f}, so the check passes; it would reach 1 after {50 / damage:.0f} years" in text


def test_the_guide_to_an_existing_structure(tmp_path):
    results, text = guide("existing", tmp_path)
    u = np.linspace(-7, 7, 401)

    def lognormal(mean, cov):
        return mean / math.hypot(1, cov) * np.exp(u * math.sqrt(math.log1p(cov**2)))

    thickness, scale = lognormal(9, 1 / 9), 10.5 * math.sqrt(6) / math.pi
    resistance = np.outer(lognormal(280, 0.07), thickness) * 80 / 1000
    fails = stats.gumbel_r.sf(resistance, 105 - np.euler_gamma * scale, scale)
    prior = np.outer(stats.norm.pdf(u), stats.norm.pdf(u))
    posterior = prior * stats.norm.pdf(9.2, thickness, 0.3) * (resistance > 160)
    before, after = (stats.norm.isf(np.average(fails, weights=weights)) for weights in (prior, posterior))
    assert results["surveyed.beta"].value == pytest.approx(after, abs=0.02)
    assert f"β is {before:.1f}, short of the target of 3.8. After, β is {after:.1f}," in text
    assert results.verdict == "pass"


def test_every_limit_is_stated():
    stated = set(re.findall(r"\d+", text_of("docs/limits.md").replace(",", "")))
    for name, limit in vars(limits).items():
        if name.isupper():
            assert str(limit // 10**6 if name.endswith("BYTES") else limit) in stated, name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", text_of(page), flags=re.DOTALL)
    links = re.findall(r"(?<![\w\]])\[[^\]]*\]\((?!https:)([\w./-]+\.\w+|[\w./-]+/\w+)[#)]", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
