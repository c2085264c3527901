"""Compiling LaTeX with a real pdflatex, and parsing it with KaTeX."""

import json
import re
import shutil
import subprocess
from pathlib import Path

from tests.support import require


def compile_latex(source, folder, *, tall=False):
    """Compile a whole document in the folder and return the PDF's path.

    Errors, lost glyphs and overfull boxes fail, though with `tall` a formula may be higher than the page.
    """
    require(shutil.which("pdflatex"), "pdflatex is not installed (Debian: texlive-latex-recommended)")
    folder = Path(folder)
    (folder / "page.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-recorder", "page.tex"]
    result = subprocess.run(command, cwd=folder, capture_output=True, timeout=120, check=False)
    log = (folder / "page.log").read_text(encoding="latin-1")
    assert result.returncode == 0, log[-2500:]
    faults = re.findall(r"^(?:Overfull|Missing character).*(?:\n.*)?", log, re.MULTILINE)
    faults = [fault for fault in faults if not (tall and fault.startswith(r"Overfull \vbox"))]
    assert not faults, "\n".join(faults[:5])
    fonts = set(re.findall(r"([\w-]+)\.(?:pfb|\d+pk)\b", (folder / "page.fls").read_text()))
    assert all(font.startswith("cm") for font in fonts), f"a small TeX installation has only Computer Modern: {fonts}"
    return folder / "page.pdf"


def joined(documents):
    """Documents with one preamble as one, which compiles much sooner than they would apart."""
    preambles, bodies = zip(*(text.replace(r"\end{document}", "").split(r"\begin{document}") for text in documents))
    assert len(set(preambles)) == 1
    return preambles[0] + r"\begin{document}" + "\n\\clearpage\n".join(bodies) + r"\end{document}"


def article(snippets):
    """A plain article with nothing but amsmath, which displays each piece of mathematics."""
    body = "\n".join(f"\\[ {snippet} \\]" for snippet in snippets)
    return f"\\documentclass{{article}}\n\\usepackage{{amsmath}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


_KATEX = """
const katex = require("katex");
const faults = JSON.parse(require("fs").readFileSync(0, "utf8")).flatMap(source => {
    try {
        katex.renderToString(source, {displayMode: true, strict: code => code == "unknownSymbol" ? "ignore" : "error"});
        return [];
    } catch (error) {
        return [error.message];
    }
});
console.log(JSON.stringify(faults));
"""


def katex_faults(sources):
    """KaTeX's complaints about these pieces of mathematics."""
    found = (
        shutil.which("node") and not subprocess.run(["node", "-e", "require('katex')"], capture_output=True).returncode
    )
    require(found, "KaTeX is not installed: npm install --prefix DIR katex, and set NODE_PATH to DIR/node_modules")
    result = subprocess.run(
        ["node", "-e", _KATEX], input=json.dumps(sources), capture_output=True, text=True, check=True
    )
    return json.loads(result.stdout)
