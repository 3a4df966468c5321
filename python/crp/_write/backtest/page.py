"""A backtest as a page, with no script."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from crp._model.checks import printable
from crp._model.labels import counted
from crp._model.yards.backtest import ReplayedLog
from crp._write.backtest.answer import answer
from crp._write.backtest.inputs import inputs
from crp._write.backtest.table import cells, crane_cells, remarks
from crp._write.backtest.weeks import Panel, Weeks, round_ticks, weeks_of

_STYLE = """
body{font:15px/1.5 system-ui,sans-serif;max-width:760px;margin:auto;padding:16px;color:#1c2430}
h1{font-size:14px;margin:0;color:#5a6472}.answer{font-size:21px;line-height:1.35;margin:4px 0}
ul{font-size:13px;color:#5a6472;padding-left:18px}
.table{overflow-x:auto}table{border-collapse:collapse;width:100%}
th,td{padding:4px 6px;text-align:right;border-bottom:1px solid #dde2ea}
td{white-space:nowrap}th:first-child,td:first-child{text-align:left}
dl{display:grid;grid-template-columns:max-content 1fr;gap:2px 12px;font-size:13px;margin:0}
dt{color:#5a6472}dd{margin:0}dd,li{overflow-wrap:anywhere}
h2{font-size:16px;margin:24px 0 4px}
@media(max-width:520px){table{font-size:11px}th,td{padding:4px 3px}.answer{font-size:18px}}
svg{width:100%;font-size:14px}.key span{white-space:nowrap;margin-right:12px;font-weight:600}
"""
_MOST_FAULTS = 20
_WIDTH = 600
_HEIGHT = 170
_MARGIN = 56


def page(result: ReplayedLog) -> str:
    tables = _table(cells(result))
    if loads := crane_cells(result):
        tables += f"<h2>Each machine's work</h2>{_table(loads)}"
    told = [*remarks(result), "The trucks come at the same times, whatever the crane does."]
    if strays := result.span.strays:
        told.append(
            f"The charts put {counted(strays, 'event')} from far outside the log's period in the "
            "first or the last week."
        )
    weeks = weeks_of(result)
    lead = answer(result)
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>Backtest</title>'
        f'<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<style>{_STYLE}</style><h1>Backtest</h1>"
        + (f'<p class="answer">{escape(lead)}</p>' if lead else "")
        + "<h2>The same boxes, stacked by each policy</h2>"
        f"{tables}{_list(told)}{_inputs(result)}"
        f"{''.join(_chart(panel, weeks) for panel in weeks.panels)}</html>\n"
    )


def _table(texts: list[list[str]]) -> str:
    rows = _row("th", texts[0]) + "".join(_row("td", row) for row in texts[1:])
    return f'<div class="table"><table>{rows}</table></div>'


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _inputs(result: ReplayedLog) -> str:
    lines = "".join(f"<dt>{it}</dt><dd>{escape(text)}</dd>" for it, text in inputs(result).items())
    faults = list(map(printable, result.log.faults[:_MOST_FAULTS]))
    if more := len(result.log.faults) - len(faults):
        faults.append(f"and {more:,} more")
    left_out = f"<h2>The rows that were left out</h2>{_list(faults)}" if faults else ""
    return f"<h2>What was replayed</h2><dl>{lines}</dl>{left_out}"


def _row(tag: str, texts: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"


def _chart(panel: Panel, weeks: Weeks) -> str:
    starts = weeks.starts
    ticks = round_ticks(max(map(max, panel.lines.values())))
    right = _WIDTH - 44
    parts = []
    key = []

    def x(week: int) -> float:
        return _MARGIN + (right - _MARGIN) * week / max(len(starts) - 1, 1)

    def y(value: float) -> float:
        return 10 + _HEIGHT * (1 - value / ticks[-1])

    for value in ticks:
        parts.append(f'<path d="M{_MARGIN} {y(value):.0f}H{right}" stroke="#dde2ea"/>')
        place = f'x="{_MARGIN - 8}" y="{y(value) + 4:.0f}" text-anchor="end"'
        parts.append(f"<text {place}>{value:,.12g}</text>")
    for week, label in weeks.ticks(5).items():
        parts.append(f'<path d="M{x(week):.0f} {y(0):.0f}v6" stroke="#8892a0"/>')
        place = f'x="{x(week):.0f}" y="{_HEIGHT + 32}" text-anchor="middle"'
        parts.append(f"<text {place}>{escape(label)}</text>")
    for name, values in panel.lines.items():
        colour = weeks.colour(name)
        points = [(x(week), y(value)) for week, value in enumerate(values)]
        line = " ".join(f"{across:.1f},{down:.1f}" for across, down in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += (
            f'<circle cx="{across:.1f}" cy="{down:.1f}" r="3" fill="{colour}">'
            f"<title>{escape(name)}, from {escape(start)}: {value:,.1f}</title></circle>"
            for (across, down), start, value in zip(points, starts, values, strict=True)
        )
        if panel.has_key:
            key.append(f'<span style="color:{colour}">{escape(name)}</span> ')
    title = escape(panel.title)
    box = f"0 0 {_WIDTH} {_HEIGHT + 38}"
    return (
        f'<h2>{title}</h2><div class="key">{"".join(key)}</div>'
        f'<svg viewBox="{box}" role="img" aria-label="{title}">{"".join(parts)}</svg>'
    )
