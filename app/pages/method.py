"""Method: the model and its signs on one page."""

from importlib import resources

from app.pages.page import Needs, Page
from app.state.view import View
from components.blocks import Block, Lead, Prose


def render(view: View) -> list[Block]:
    text = (resources.files("assets") / "method.md").read_text(encoding="utf-8")
    sections = [section.partition("\n") for section in text.split("## ")[1:]]
    return [
        Lead("answer", "Protection in a currency that falls at default is worth less, and the basis prices that fall."),
        *(Prose(f"method-{number}", title, body, span=6) for number, (title, _, body) in enumerate(sections)),
    ]


PAGE = Page("method", "Method", render, needs=lambda _: Needs(data=False))
