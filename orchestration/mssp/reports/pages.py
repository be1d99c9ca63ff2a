"""What every page shares: templates that escape their values, and a policy that allows no network request.

Escaping is switched off only round rows that hold nothing but figures and our own words, to save time.
"""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined, Template
from markupsafe import Markup

from mssp.reports import figures, notice
from mssp.reports.figures import ENROLLMENT_LABELS, places_for, step_label

OUTCOMES = {"shared_savings": "Shared savings", "shared_losses": "Shared losses", "none": "No payment"}
_TYPE_HEADERS = Markup(
    "".join(
        f'<th scope="col" class="n">{name.replace("/", "/<wbr>")}</th>' for name in ENROLLMENT_LABELS.values()
    )
)


@cache
def template(name: str) -> Template:
    return _environment().get_template(name)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_source),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    filters = (
        figures.money,
        figures.signed,
        figures.percent,
        figures.chance,
        figures.number,
        figures.counted,
        figures.long_date,
        figures.track_name,
        notice.forecast_money,
        notice.amount_range,
        notice.forecast_basis,
    )
    environment.filters |= {shown.__name__: shown for shown in filters} | {"label": step_label}
    environment.globals = {
        "inline": _inline,
        "digest": _digest,
        "TYPE_HEADERS": _TYPE_HEADERS,
        "OUTCOMES": OUTCOMES,
        "places_for": places_for,
    }
    return environment


def _source(name: str) -> str:
    """A template's text, with what it includes written in. That is quicker than including it in every page."""
    text = (files(__package__) / "templates" / name).read_text("utf-8")
    return re.sub(r'{% include "(.+?)" %}', lambda found: _source(found[1]).removesuffix("\n"), text)


@cache
def _inline(*names: str) -> Markup:
    """Our own style sheets or scripts, as they go between their tags."""
    return Markup("".join(map(_source, names)))


@cache
def _digest(code: str) -> Markup:
    """The source expression that lets this code, and no other, run under a Content Security Policy."""
    return Markup(f"'sha256-{b64encode(sha256(code.encode()).digest()).decode()}'")
