import ast
import graphlib
from pathlib import Path

import blocklab


def imported_by(path):
    """The package's modules that a module imports, inside its functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def test_the_modules_import_no_circle():
    imports = {path.stem: set(imported_by(path)) for path in Path(blocklab.__file__).parent.glob("*.py")}
    imports["_errors"].discard("_run")  # it names the type of Interrupted.run, for type checkers alone
    order = list(graphlib.TopologicalSorter(imports).static_order())  # a circle raises CycleError
    assert order.index("_tables") < order.index("_file") < order.index("_run")
