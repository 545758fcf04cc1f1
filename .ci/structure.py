"""Fails if the workspace has lost the shape that docs/architecture.md describes."""

import re
import subprocess
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]
LIBRARY = [
    "alloc",
    "worklists",
    "runtime",
    "graph",
    "outofcore",
    "algorithms",
    "planner",
    "tools",
]
FRONTS = ["tools/cli", "tools/lab", "python", "bench"]
MOST_CRATES = 60
MOST_HIDDEN = 20
# The flags of other programs, which some remedies quote.
FOREIGN_FLAGS = r"mode="
FORBIDDEN = {
    rf"(?<![-\w])--(?!{FOREIGN_FLAGS})[a-z]": "names a flag",
    r"\b(mallopt|set_hook)\b": "tunes the whole process",
}


def sources(crate: str) -> list[Path]:
    return sorted(Path(crate, "src").rglob("*.rs"))


def forbidden_lines() -> Iterator[str]:
    for file in (file for crate in LIBRARY for file in sources(crate)):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            for pattern, fault in FORBIDDEN.items():
                if re.search(pattern, line):
                    yield f"{file}:{number} {fault}"


def excess() -> Iterator[str]:
    tree = "cargo tree --locked -p tiergraph --no-default-features -e normal,build --prefix none"
    lines = subprocess.check_output(tree.split(), text=True).splitlines()
    crates = len({tuple(line.split()[:2]) for line in lines})
    if crates > MOST_CRATES:
        yield f"the library alone builds {crates} crates"
    texts = (file.read_text() for crate in LIBRARY for file in sources(crate))
    if (hidden := sum(text.count("doc(hidden)") for text in texts)) > MOST_HIDDEN:
        yield f"{hidden} items are hidden"


def expand(tree: str) -> Iterator[Module]:
    """The paths in a `use` declaration."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        paths = (
            group[1] + part.strip() for part in group[2].split(",") if part.strip()
        )
        tree = tree[: group.start()] + ",".join(paths) + tree[group.end() :]
    for path in tree.split(","):
        yield tuple(path.split()[0].removesuffix("::self").split("::"))


def cycles(crate: str) -> Iterator[str]:
    """A cycle of imports among the files of `crate`, if there is one. Tests are left out."""
    code: dict[Module, str] = {}
    for file in sources(crate):
        parts = file.relative_to(Path(crate, "src")).with_suffix("").parts
        text = re.split(r"#\[cfg\(.*test.*\]\s*mod \w+ \{", file.read_text())[0]
        if parts[-1] != "tests":
            is_root = parts[-1] in ("mod", "lib", "main")
            code[parts[:-1] if is_root else parts] = re.sub(r"//.*", "", text)

    def absolute(module: Module, path: Module) -> Module | None:
        match path:
            case "crate" | "$crate", *rest:
                return tuple(rest)
            case "self", *rest:
                return (*module, *rest)
            case "super", *rest:
                return absolute(module[:-1], tuple(rest)) or (*module[:-1], *rest)
        return module + path if module + path[:1] in code else None

    exported: dict[Module, Module] = {}
    used: dict[Module, list[Module]] = {module: [] for module in code}
    for module, text in code.items():
        declaration = r"(pub(?:\(.*?\))? )?use ([^;]+);"
        inline = re.findall(
            r"(?<![\w:])[a-z_\d]+(?:::\w+)+", re.sub(declaration, "", text)
        )
        for is_export, tree in re.findall(declaration, text) + [
            ("", it) for it in inline
        ]:
            for path in filter(None, (absolute(module, it) for it in expand(tree))):
                if is_export:
                    exported[(*module, path[-1])] = path
                else:
                    used[module].append(path)

    def owner(path: Module) -> Module:
        depth = max(it for it in range(len(path) + 1) if path[:it] in code)
        source = exported.get(path[: depth + 1])
        return owner(source) if source and source != path else path[:depth]

    imports = {
        module: set(map(owner, paths)) - {module} for module, paths in used.items()
    }
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as cycle:
        names = ("::".join(module) or "crate" for module in reversed(cycle.args[1]))
        yield f"{crate} has a cycle of imports: {' -> '.join(names)}"


if __name__ == "__main__":
    faults = [*forbidden_lines(), *excess()]
    faults += [fault for crate in LIBRARY + FRONTS for fault in cycles(crate)]
    sys.exit("\n".join(faults) or None)
