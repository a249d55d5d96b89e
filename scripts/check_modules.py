"""Fails if the source files of a crate import each other in a circle.

An import counts as one of the file that defines the name, whichever module re-exports it.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A path from the root of a crate, as ("episode", "spec", "EnvSpec").
Name = tuple[str, ...]

USE = re.compile(r"^\s*(pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)
NOT_CODE = re.compile(
    r"^\s*//.*$|pub\(in [\w:]+\)|^#\[cfg\(test\)\]\nmod tests \{[\s\S]*", re.MULTILINE
)


def flatten(tree: str) -> Iterator[Name]:
    """The paths in a `use`, such as `a::{b, c::{self, d}}`."""
    inner = re.search(r"((?:\w+::)*)\{([^{}]*)\}", tree)
    if inner is None:
        for path in filter(str.strip, tree.split(",")):
            yield tuple(path.split(" as ")[0].strip().removesuffix("::self").split("::"))
        return
    paths = ",".join(inner[1] + item.strip() for item in inner[2].split(",") if item.strip())
    yield from flatten(tree[: inner.start()] + paths + tree[inner.end() :])


class Crate:
    def __init__(self, source: Path) -> None:
        self.code: dict[Name, str] = {}
        for file in source.rglob("*.rs"):
            parts = file.relative_to(source).with_suffix("").parts
            if "tests" not in parts:
                name = parts[:-1] if parts[-1] in ("lib", "main", "mod") else parts
                self.code[name] = NOT_CODE.sub("", file.read_text())

    def imports(self, module: Name) -> Iterator[tuple[bool, Name]]:
        """Each path that a module imports, after whether it is re-exported."""
        for public, tree in USE.findall(self.code[module]):
            yield from ((bool(public), path) for path in flatten(tree))

    def home(self, module: Name, path: Name) -> Name | None:
        """The module that defines what `path` names in `module`, unless another crate does."""
        for step, name in enumerate(path):
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.code:
                module = (*module, name)
            elif step == 0:
                return None
            else:
                found = (each for _, each in self.imports(module) if each[-1] == name)
                source = next(found, None)
                return self.home(module, source) if source else module
        return module

    def uses(self, module: Name) -> set[Name]:
        body = USE.sub("", self.code[module])
        words = set(re.findall(r"\w+", body))
        paths = [path for public, path in self.imports(module) if not public or path[-1] in words]
        paths += [tuple(path.split("::")) for path in re.findall(r"(?<![:\w])\w+(?:::\w+)+", body)]
        homes = (self.home(module, path) for path in paths)
        return {home for home in homes if home is not None and home != module}


def main() -> None:
    circles = []
    for source in sorted(Path(__file__).parent.parent.glob("crates/*/src")):
        crate = Crate(source)
        try:
            graphlib.TopologicalSorter({each: crate.uses(each) for each in crate.code}).prepare()
        except graphlib.CycleError as error:
            names = ("::".join(("crate", *module)) for module in reversed(error.args[1]))
            circles.append(f"{source.parent.name}: {' uses '.join(names)}")
    if circles:
        sys.exit("\n".join(circles))
    print("No modules import each other in a circle.")


if __name__ == "__main__":
    main()
