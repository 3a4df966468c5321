"""A whole page within a notebook's cell."""

from html import escape

_STYLE = "width:100%;height:760px;border:0"


def framed(page: str, runs_scripts: bool) -> str:
    sandbox = 'sandbox="allow-scripts"' if runs_scripts else "sandbox"
    return f'<iframe {sandbox} style="{_STYLE}" srcdoc="{escape(page)}"></iframe>'
