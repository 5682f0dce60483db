"""Shows the library's HTML in a notebook.

A drawing has a style sheet and a script of its own. It goes into a frame, so that neither of them
touches the notebook, and the notebook's own styles do not touch the drawing.
"""

from html import escape

from gainsay import _native

# Keeps the frame as tall as what is in it, which changes when a matrix is folded.
_FIT = (
    "const body = this.contentDocument.body;"
    "new ResizeObserver(() => { this.style.height = body.offsetHeight + 2 + 'px' }).observe(body)"
)
_COMPACT = "<style>main { padding: .6rem .9rem } h1 { font-size: 1.35rem }</style></head>"


def frame(page: str) -> str:
    """A whole web page, as HTML for the output of a cell."""
    page = page.replace("</head>", _COMPACT, 1)
    return (
        f'<iframe title="Gainsay" srcdoc="{escape(page)}" onload="{escape(_FIT)}" '
        'style="width: 100%; height: 24rem; border: 0; border-radius: 6px"></iframe>'
    )


def framed_fragment(html: str) -> str:
    """The same for a single tree, matrix or meaning."""
    return frame(
        f'<!doctype html><html><head><meta charset="utf-8"><style>{_native.STYLE}'
        ".tree { margin: 0 } .sign { max-height: none }</style></head>"
        f"<body><main>{html}</main><script>{_native.SCRIPT}</script></body></html>"
    )
