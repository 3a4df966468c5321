"""A backtest as a page, with no script."""

from __future__ import annotations

from html import escape

from crp._model.yard.backtest import ReplayedLog
from crp._write.backtest.table import cells, remarks
from crp._write.backtest.weeks import COLOURS, Panel, weeks_of

_STYLE = """
body{font:15px/1.5 system-ui,sans-serif;max-width:760px;margin:auto;padding:16px;color:#1c2430}
.table{overflow-x:auto}table{border-collapse:collapse;width:100%}
th,td{padding:4px 8px;text-align:right;border-bottom:1px solid #dde2ea}
th:first-child,td:first-child{text-align:left}h2{font-size:16px;margin:24px 0 4px}
@media(max-width:520px){table{font-size:11px}th,td{padding:4px 3px}h1{font-size:22px}}
svg{width:100%;font-size:14px}.key span{white-space:nowrap;margin-right:12px;font-weight:600}
"""
_WIDTH, _HEIGHT, _MARGIN = 560, 170, 52


def page(result: ReplayedLog) -> str:
    header, *rows = cells(result)
    table = _row("th", header) + "".join(_row("td", row) for row in rows)
    weeks = weeks_of(result)
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>Backtest</title>'
        f'<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<style>{_STYLE}</style><h1>The same boxes, stacked by each policy</h1>"
        f'<div class="table"><table>{table}</table></div>'
        f"<p>{escape(' '.join(remarks(result)))} The trucks come at the same times, whatever the "
        f"crane does.</p>{''.join(_chart(panel, weeks.starts) for panel in weeks.panels)}</html>\n"
    )


def _row(tag: str, texts: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"


def _chart(panel: Panel, starts: list[str]) -> str:
    highest = max(max(map(max, panel.lines.values())), 1)
    right, parts, key = _WIDTH - 8, [], []

    def x(week: int) -> float:
        return _MARGIN + (right - _MARGIN) * week / max(len(starts) - 1, 1)

    def y(value: float) -> float:
        return 10 + _HEIGHT * (1 - value / highest)

    for value in (0, highest / 2, highest):
        parts.append(f'<path d="M{_MARGIN} {y(value):.0f}H{right}" stroke="#dde2ea"/>')
        text = f"{value:,.0f}" if highest >= 10 else f"{value:.1f}"
        parts.append(
            f'<text x="{_MARGIN - 6}" y="{y(value) + 4:.0f}" text-anchor="end">{text}</text>'
        )
    for week, anchor in {len(starts) - 1: "end", 0: "start"}.items():
        place = f'x="{x(week):.0f}" y="{_HEIGHT + 30}" text-anchor="{anchor}"'
        parts.append(f"<text {place}>{escape(starts[week])}</text>")
    for name, values in panel.lines.items():
        colour, points = COLOURS[name], [(x(week), y(value)) for week, value in enumerate(values)]
        line = " ".join(f"{across:.1f},{down:.1f}" for across, down in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += (
            f'<circle cx="{across:.1f}" cy="{down:.1f}" r="3" fill="{colour}">'
            f"<title>{name}, from {escape(start)}: {value:,.1f}</title></circle>"
            for (across, down), start, value in zip(points, starts, values, strict=True)
        )
        key += [f'<span style="color:{colour}">{name}</span> '] * (name != "yard")
    title, box = escape(panel.title), f"0 0 {_WIDTH} {_HEIGHT + 38}"
    return (
        f'<h2>{title}</h2><div class="key">{"".join(key)}</div>'
        f'<svg viewBox="{box}" role="img" aria-label="{title}">{"".join(parts)}</svg>'
    )
