"""What holds for all methods: an example that runs, a current reference page, complete translations."""

import inspect
import re

import jsonschema
import pytest
from ruamel.yaml import YAML

from pages import dotted_names
from probare.building.artefacts import results_of
from probare.manual.reference import page, schema
from probare.methods.registry import method_named, usual_stages
from probare.wording import LANGUAGES, catalogue, topic_files
from probare.worksheet.sheet import Worksheet
from support import HEAD, ROOT, audit, outcome_of


def example_of(name):
    return re.search(r"```yaml\n(.*?)```", inspect.cleandoc(method_named(name).__doc__), re.DOTALL)[1]


@pytest.mark.parametrize("name", usual_stages())
def test_the_documented_example_runs(name):
    assert f"method: {name}" in example_of(name)
    outcome = outcome_of(example_of(name))
    audit(outcome, figures=True)
    assert outcome.blocks
    assert dotted_names(outcome) == []


@pytest.mark.parametrize("name", usual_stages())
def test_the_reference_page_is_current(name):
    stored = (ROOT / "docs" / "methods" / f"{name}.md").read_text(encoding="utf-8")
    assert stored == page(name), "run make docs"


@pytest.mark.parametrize("name", usual_stages())
def test_every_field_is_documented(name):
    fields = method_named(name).model_json_schema()["properties"]
    assert [field for field, about in fields.items() if not about.get("description")] == []


def test_the_schema_accepts_every_example_and_refuses_a_misspelling():
    validator = jsonschema.Draft202012Validator(schema())
    for name in usual_stages():
        validator.validate(YAML(typ="safe").load(HEAD + example_of(name)))
    assert not validator.is_valid(
        YAML(typ="safe").load(HEAD + example_of("cycles").replace("stress", "stres"))
    )


@pytest.mark.parametrize("topic", topic_files())
def test_translations_are_complete(topic):
    for key, texts in catalogue(topic).items():
        assert set(texts) == set(LANGUAGES), key
        english, russian = (set(re.findall(r"\{\w+\}", texts[code])) for code in LANGUAGES)
        assert english == russian, key
        words = re.findall(r"[a-z]{4,}", re.sub(r"\$.*?\$|\{\w+\}", "", texts["ru"]))
        assert (
            topic == "references"
            or key.startswith("functions.")
            or not words
            or re.search("[а-я]", texts["ru"])
        ), f"{key} is untranslated"


@pytest.mark.parametrize("name", usual_stages())
@pytest.mark.slow
def test_a_rerun_gives_the_outputs_and_warnings_of_the_printed_block(name, monkeypatch):
    printed = results_of(outcome_of(example_of(name)))
    monkeypatch.setattr(Worksheet, "printed", Worksheet.conclusions)
    assert results_of(outcome_of(example_of(name))) == printed


def test_the_registry_lists_every_method_that_has_a_title():
    titled = {
        topic
        for topic, path in topic_files().items()
        if "methods" in path.parts and "title" in catalogue(topic)
    }
    assert titled == set(usual_stages())
