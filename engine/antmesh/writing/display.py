"""A report for people: its totals in words, and as HTML for a notebook."""

from base64 import b64encode
from html import escape
from io import BytesIO

from antmesh.report.figures import Figures, figures_of
from antmesh.report.partition import Found, Partition


def headline(partition: Partition) -> str:
    made = f" by {partition.method}, in {partition.seconds:.2f} s" if isinstance(partition, Found) else ""
    return f"{partition.model.name}: {partition.k:,} part{'s' * (partition.k != 1)}{made}"


def worded_totals(report: Figures) -> dict[str, str]:
    totals, neighbours = report.totals(), report.parts["neighbours"]
    kind = "vertices" if report.model.mesh is None else "nodes" if report.model.nodal else "elements"
    split = int((report.parts["pieces"] > 1).sum())
    loads, lightest = report.part_loads, totals["lightest"]
    balances = loads.max(axis=0) / loads.mean(axis=0).clip(1e-9)
    words = {
        "cut": f"{report.cut:,}",
        "imbalance": f"{report.imbalance:.2%}",
        "balance": f"{totals['balance']:.3f}",
        "balance by weight": ", ".join(f"{each:.3f}" for each in balances) if len(balances) > 1 else "",
        "lightest part": f"{lightest:,} ({lightest / (loads[:, 0].mean() or 1):.0%} of the mean)",
        "communication volume": f"{report.volume:,}",
        f"border {kind}": f"{report.border:,}",
        "shared nodes": "" if report.shared_nodes is None else f"{report.shared_nodes:,}",
        "neighbours": f"min {neighbours.min()}, mean {neighbours.mean():.2f}, max {neighbours.max()}",
        "connected pieces": f"{report.pieces:,}" + f" ({split:,} of the parts split)" * (split > 0),
        "empty parts": f"{totals['empty_parts']:,}" if totals["empty_parts"] else "",
        **{name.replace("_", " "): f"{figure:,}" for name, figure in report.demands.items()},
    }
    return {name: text for name, text in words.items() if text}


def as_html(partition: Partition) -> str:
    from antmesh.picture import portrait

    report, picture = figures_of(partition), BytesIO()
    portrait(report.model, report.labels, width=960, height=640).save(picture, "PNG")
    rows = "".join(
        f'<tr><td style="text-align:left">{name}</td><td>{text}</td></tr>'
        for name, text in worded_totals(report).items()
    )
    warnings = "".join(f"<p>{escape(warning)}</p>" for warning in report.warnings)
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:1.5em;align-items:center">'
        f'<img width="480" alt="The parts, each in its colour" '
        f'src="data:image/png;base64,{b64encode(picture.getvalue()).decode()}">'
        f"<div><p><b>{escape(headline(partition))}</b></p><table>{rows}</table>{warnings}</div></div>"
    )
