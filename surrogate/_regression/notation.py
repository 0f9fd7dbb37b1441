"""A formula in the notations of Excel and LaTeX. It is only parsed here, and never executed."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable

_ORDER = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2, ast.USub: 2, ast.Pow: 3}
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}


def excel(text: str, cell: Callable[[str], str]) -> str:
    """`cell` gives the reference that stands for a variable.

    >>> excel("2.0 * x^-0.5 + exp(-x^2)", {"x": "A2"}.get)
    '=2*POWER(A2,-0.5)+EXP(-POWER(A2,2))'
    """

    def written(node: ast.expr, least: int = 0) -> str:
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            return f"POWER({written(node.left)},{written(node.right)})"  # Excel reads -x^2 as (-x)^2.
        if isinstance(node, ast.Call):
            name, inside = ast.unparse(node.func).upper(), written(node.args[0])
            return (
                f"{name}(RADIANS({inside}))"
                if name in ("SIN", "COS", "TAN")
                else f"{ {'LOG': 'LN', 'LG': 'LOG10'}.get(name, name) }({inside})"
            )
        if isinstance(node, ast.BinOp | ast.UnaryOp):
            order = _ORDER[type(node.op)]
            whole = (
                f"-{written(node.operand, order)}"
                if isinstance(node, ast.UnaryOp)
                else written(node.left, order) + _SIGNS[type(node.op)] + written(node.right, order + 1)
            )
            return f"({whole})" if order < least else whole
        return cell(node.id[1:]) if isinstance(node, ast.Name) else _number(node)

    return "=" + written(_tree(text))


def latex(text: str, symbol: Callable[[str], str]) -> str:
    r"""`symbol` gives the LaTeX of a variable.

    >>> print(latex("1.5e-05 * x^0.8 / (1 + x)", str))
    \frac{1.5 \times 10^{-5} \, x^{0.8}}{1 + x}
    """

    def written(node: ast.expr, least: int = 0) -> str:
        if isinstance(node, ast.Call):
            name, inside = ast.unparse(node.func), written(node.args[0])
            return rf"\sqrt{{{inside}}}" if name == "sqrt" else rf"\operatorname{{{name}}}\left({inside}\right)"
        if isinstance(node, ast.UnaryOp):
            whole = f"-{written(node.operand, 2)}"
        elif not isinstance(node, ast.BinOp):
            if isinstance(node, ast.Name):
                return symbol(node.id[1:])
            digits, _, power = _number(node).partition("e")
            return rf"{digits} \times 10^{{{int(power)}}}" if power else digits
        elif isinstance(node.op, ast.Pow):
            whole = f"{written(node.left, 4)}^{{{written(node.right)}}}"
        elif isinstance(node.op, ast.Div):
            whole = rf"\frac{{{written(node.left)}}}{{{written(node.right)}}}"
        else:
            order, sign = _ORDER[type(node.op)], r"\," if isinstance(node.op, ast.Mult) else _SIGNS[type(node.op)]
            whole = f"{written(node.left, order)} {sign} {written(node.right, 2)}"
        return rf"\left({whole}\right)" if _ORDER[type(node.op)] < least else whole

    return written(_tree(text))


def _tree(text: str) -> ast.expr:
    """Each variable gets a prefix, since one may be called lambda."""
    return ast.parse(re.sub(r"(?<![\w.])([^\W\d]\w*)\b(?!\()", r"_\1", text).replace("^", "**"), mode="eval").body


def _number(node: ast.expr) -> str:
    return ast.unparse(node).removesuffix(".0")
