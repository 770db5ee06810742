"""Render views as HTML through the templates, in Jinja2's sandbox."""

import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass

from markupsafe import Markup

from probare import limits
from probare.errors import Refusal
from probare.report import fonts
from probare.report.html.sandbox import Sandbox, built_in
from probare.report.html.views import View
from probare.report.language import Language
from probare.spec.templates import Template
from probare.worksheet.items import Cell, Phrase

_FONT_SLOT = "<!--fonts-->"


@dataclass(frozen=True)
class Page:
    """A rendered template, with a slot for the fonts."""

    markup: str

    def self_contained(self, font_rules: str | None = None) -> str:
        return self.markup.replace(_FONT_SLOT, f"<style>{font_rules or self.font_rules()}</style>", 1)

    @property
    def signs(self) -> frozenset[str]:
        return frozenset(self.markup)

    def font_rules(self) -> str:
        return fonts.face_rules(self.signs)


def own_css(own: Sequence[Template]) -> str:
    """Join a company's style sheets, so that they cannot close the element that holds them."""
    return "\n".join(file.text for file in own if file.name.endswith(".css")).replace("</", "<\\/")


def render(
    template: str,
    view: View,
    language: Language,
    own: Sequence[Template] = (),
    phrases: Mapping[str, Markup] | None = None,
) -> Page:
    """Render a template. `own` templates replace the built-in ones, which stay available as
    probare/<name>. `phrases` adds to those that `t` finds.
    """
    replacements = {file.name: file for file in own if not file.name.endswith(".css")}

    def source(name: str) -> tuple[str, str, None] | str | None:
        return (
            (replacements[name].text, replacements[name].path, None)
            if name in replacements
            else built_in(name)
        )

    def translated(key: str, **arguments: Cell) -> Markup:
        if phrases and key in phrases:
            return phrases[key]
        return language.html(Phrase(key.replace(":", ".") if ":" in key else f"report.{key}", arguments))

    environment = Sandbox(source)
    environment.globals |= {
        "t": translated,
        "language": language.code,
        "fonts": Markup(_FONT_SLOT),
        "own_css": Markup(own_css(own)),
    }
    # As plain dicts, views answer to view.get(...), and give a template no object of ours to explore.
    variables = asdict(view)
    try:
        return Page("".join(_bounded(environment.get_template(template).generate(variables))))
    except Exception as error:
        if not replacements:
            raise
        raise _template_fault(error, [file.path for file in replacements.values()]) from None


def _bounded(parts: Iterable[str]) -> Iterator[str]:
    length = 0
    for part in parts:
        length += len(part)
        if length > limits.HTML_BYTES:
            raise Refusal(f"the report is longer than {limits.HTML_BYTES} characters", "split the spec")
        yield part


def _template_fault(error: Exception, paths: Sequence[str]) -> Refusal:
    """Turn an error into a refusal that names the template's file and line, which the traceback holds."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in paths]
    path, line = (frames[-1].filename, frames[-1].lineno) if frames else (paths[0], None)
    cause = (
        f"the template failed with {type(error).__name__}: {str(error).splitlines()[0] if str(error) else ''}"
    )
    hint = "a template sees only the report's content; compare it with the built-in one"
    return Refusal(cause, hint, field="report.templates", file=path, line=line)
