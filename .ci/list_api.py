"""Prints Rust that compiles only while the public API of this checkout is still offered.

Run it at a release, and keep what it prints as `examples/released/COMMIT/api.rs`.
cargo-semver-checks cannot do this job: it does not follow re-exports into other crates.
"""

import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

Json = Any
STANDARD = {"core", "alloc", "std"}
# The standard library defines these in private modules.
PRIVATE_MODULES = {
    "arith",
    "atomic_private",
    "collect",
    "deref",
    "double_ended",
    "drop",
}
PRIVATE_MODULES |= {
    "exact_size",
    "function",
    "index",
    "iterator",
    "nonzero",
    "range",
    "traits",
}
PRIVATE_MODULES |= {"unwind_safe"}
UNSTABLE_TRAITS = {
    "Freeze",
    "StructuralPartialEq",
    "UnsafeUnpin",
    "TrivialClone",
    "Drop",
}


class Unnameable(Exception):
    """A signature holds a type that users can receive but cannot write."""


def documents() -> dict[str, Json]:
    environment = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options -wjson"}
    command = ["cargo", "doc", "-q", "--no-deps", "--lib", "--workspace"]
    if not (folder := os.environ.get("RUSTDOC_JSON")):
        subprocess.run(command, env=os.environ | environment, check=True)
    files = Path(folder or "target/doc").glob("tiergraph*.json")
    return {file.stem: json.loads(file.read_text()) for file in files}


CRATES = documents()


def kind_of(tagged: Json) -> tuple[str, Json]:
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


def item_of(crate: str, key: int) -> Json:
    return CRATES[crate]["index"].get(str(key))


def definition(crate: str, key: int) -> tuple[str, Json]:
    """The crate that defines what `crate` knows as `key`, and the item if it is one of ours."""
    summary = CRATES[crate]["paths"].get(str(key))
    if summary is None or summary["crate_id"] == 0:
        return crate, item_of(crate, key)
    home = summary["path"][0]
    for other, it in CRATES.get(home, {"paths": {}})["paths"].items():
        if (it["path"], it["kind"]) == (summary["path"], summary["kind"]):
            return home, item_of(home, other)
    return home, None


def exports(crate: str, module: Json, path: str) -> Iterator[tuple[str, str, Json]]:
    """Each public path below `module`, with the crate and the item that it names."""
    for key in module["inner"]["module"]["items"]:
        home, item = crate, item_of(crate, key)
        name, use = item["name"], item["inner"].get("use")
        if use:
            name, (home, item) = use["name"], definition(crate, use["id"])
        below = path if use and use["is_glob"] else f"{path}::{name}"
        if item and "module" in item["inner"]:
            yield from exports(home, item, below)
        else:
            yield below, home, item


ROOT = item_of("tiergraph", CRATES["tiergraph"]["root"])
EXPORTS = sorted(
    exports("tiergraph", ROOT, "tiergraph"), key=lambda it: (len(it[0]), it[0])
)
NAMES = {(crate, item["id"]): path for path, crate, item in reversed(EXPORTS) if item}


class Writer:
    """Writes the types of one crate as a user would, with `this` for `Self`."""

    def __init__(self, crate: str, this: str = "Self", trait: str = "") -> None:
        self.crate, self.this, self.trait = crate, this, trait

    def path(self, path: Json, bindings: tuple[str, ...] = ()) -> str:
        home, item = definition(self.crate, path["id"])
        parts = CRATES[self.crate]["paths"].get(str(path["id"]), {"path": [""]})["path"]
        if home in STANDARD:
            name = "::".join(
                ["std", *(it for it in parts[1:] if it not in PRIVATE_MODULES)]
            )
            name = name.replace("io::error", "io")
        elif parts[-1] == "Pod":
            name = "tiergraph::alloc::Pod"
        elif item and (home, item["id"]) in NAMES:
            name = NAMES[home, item["id"]]
        elif item and parts[-1] == "Result":
            error = item["inner"]["type_alias"]["generics"]["params"][1]["kind"][
                "type"
            ]["default"]
            given = [
                self.type(it["type"]) for it in path["args"]["angle_bracketed"]["args"]
            ]
            return f"Result<{', '.join([*given, Writer(home).type(error)][:2])}>"
        else:
            raise Unnameable
        return name + self.arguments(path["args"], bindings)

    def arguments(self, arguments: Json, bindings: tuple[str, ...] = ()) -> str:
        kind, it = kind_of(
            arguments or {"angle_bracketed": {"args": [], "constraints": []}}
        )
        if kind == "parenthesized":
            output = f" -> {self.type(it['output'])}" if it["output"] else ""
            return f"({', '.join(map(self.type, it['inputs']))}){output}"
        parts = [one.get("lifetime") or self.type(one["type"]) for one in it["args"]]
        for one in it["constraints"]:
            parts.append(
                f"{one['name']} = {self.type(one['binding']['equality']['type'])}"
            )
        return f"<{', '.join([*parts, *bindings])}>" if parts or bindings else ""

    def bounds(self, bounds: Json) -> str:
        def one(kind: str, it: Json) -> str:
            if kind == "outlives":
                return str(it)
            lifetimes = ", ".join(param["name"] for param in it["generic_params"])
            prefix = (
                f"for<{lifetimes}> " if lifetimes else "?" * (it["modifier"] == "maybe")
            )
            return prefix + self.path(it["trait"])

        return " + ".join(one(*kind_of(it)) for it in bounds if "use" not in it)

    def type(self, type_: Json) -> str:
        match kind_of(type_):
            case "resolved_path", it:
                return self.path(it)
            case "generic" | "primitive", it:
                return self.this if it == "Self" else str(it)
            case "tuple", it:
                return f"({''.join(self.type(part) + ', ' for part in it)})"
            case "slice", it:
                return f"[{self.type(it)}]"
            case "array", it:
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "impl_trait", [{"trait_bound": {"trait": {"path": "Workers"}}}]:
                return "tiergraph::Runtime"  # It is the one implementation that users can name.
            case "impl_trait", it:
                return f"(impl {self.bounds(it)})"
            case "borrowed_ref", it:
                return f"&{it['lifetime'] or ''} {'mut ' * it['is_mutable']}{self.type(it['type'])}"
            case "dyn_trait", it:
                return f"(dyn {' + '.join(self.path(one['trait']) for one in it['traits'])})"
            case "qualified_path", it:
                trait = self.trait if it["self_type"] == {"generic": "Self"} else ""
                trait = trait or self.path(it["trait"])
                return f"<{self.type(it['self_type'])} as {trait}>::{it['name']}"
        raise Unnameable

    def generics(self, *scopes: Json) -> tuple[list[str], list[str]]:
        """The parameters of these scopes, and their conditions."""
        names, conditions = [], []
        for scope in scopes:
            for param in scope["params"]:
                kind, it = kind_of(param["kind"])
                if not it.get("is_synthetic"):
                    names.append(param["name"])
                    if kind == "type" and it["bounds"]:
                        conditions.append(
                            f"{param['name']}: {self.bounds(it['bounds'])}"
                        )
            for it in (one["bound_predicate"] for one in scope["where_predicates"]):
                conditions.append(
                    f"{self.type(it['type'])}: {self.bounds(it['bounds'])}"
                )
        return list(dict.fromkeys(names)), conditions

    def function(
        self, scopes: list[Json], inputs: list[str], output: str, body: str
    ) -> str:
        names, conditions = self.generics(*scopes)
        if self.trait:
            names, conditions = (
                [*names, self.this],
                [*conditions, f"{self.this}: {self.trait}"],
            )
        names.sort(key=lambda name: not name.startswith("'"))
        parameters = ", ".join(f"a{place}: {it}" for place, it in enumerate(inputs))
        generics = f"<{', '.join(names)}>" if names else ""
        where = f" where {', '.join(conditions)}" if conditions else ""
        return f"fn f{generics}({parameters}){output and ' -> ' + output}{where} {{ {body} }}"

    def call(self, path: str, item: Json, scopes: list[Json]) -> str:
        """A function that takes what `item` takes, calls it, and needs what it returns."""
        if "assoc_const" in item["inner"]:
            return self.function(
                scopes, [], self.type(item["inner"]["assoc_const"]["type"]), path
            )
        signature, generics = (
            item["inner"]["function"][it] for it in ("sig", "generics")
        )
        inputs = [self.type(it) for _, it in signature["inputs"]]
        types = [
            name for name in self.generics(generics)[0] if not name.startswith("'")
        ]
        call = f"{path}::<{', '.join(types)}>" if types else path
        call += f"({', '.join(f'a{place}' for place in range(len(inputs)))})"
        try:
            output = self.type(signature["output"] or {"tuple": []})
        except Unnameable:
            output = "_"
        if output.startswith("(impl"):
            if inputs and inputs[0].startswith("&") and "'_" not in output:
                return self.function([*scopes, generics], inputs, output, call)
            output = "_"
        return self.function(
            [*scopes, generics], inputs, "", f"let _: {output} = {call};"
        )


def is_exhaustive(item: Json) -> bool:
    return "non_exhaustive" not in item["attrs"]


def pattern(writer: Writer, path: str, item: Json, shape: Json) -> tuple[str, str]:
    """The pattern of a struct or a variant, and statements that need the types of its fields."""
    kind, it = kind_of(shape)
    keys = it if kind == "tuple" else it["fields"] if it else []
    fields = [item_of(writer.crate, key) for key in keys if key is not None]
    is_whole = is_exhaustive(item) and len(fields) == len(keys)
    is_whole &= not (isinstance(it, dict) and it["has_stripped_fields"])
    names = [f"{field['name']}: f{place}" for place, field in enumerate(fields)]
    types = [writer.type(field["inner"]["struct_field"]) for field in fields]
    uses = " ".join(f"let _: &{it} = f{place};" for place, it in enumerate(types))
    return f"{path} {{ {', '.join(names + ['..'] * (not is_whole))} }}", uses


def shape(writer: Writer, path: str, item: Json) -> str:
    kind, it = kind_of(item["inner"])
    if kind == "struct":
        arms = [pattern(writer, path, item, it["kind"])]
    else:
        variants = [item_of(writer.crate, key) for key in it["variants"]]
        arms = [
            pattern(
                writer, f"{path}::{one['name']}", one, one["inner"]["variant"]["kind"]
            )
            for one in variants
        ]
        arms += [("_", "")] * (not is_exhaustive(item))
    body = " ".join(f"{arm} => {{ {uses} }}" for arm, uses in arms)
    this = f"&{path}<{', '.join(writer.generics(it['generics'])[0])}>".removesuffix(
        "<>"
    )
    return writer.function([it["generics"]], [this], "", f"match a0 {{ {body} }}")


def implementation(crate: str, block: Json, owner: Json) -> Iterator[str]:
    this = Writer(crate).type(block["for"])
    writer, scopes = Writer(crate, this), [block["generics"]]
    if block["is_synthetic"]:  # These leave out the bounds of the type itself.
        scopes.append(owner["generics"])
    members = [item for key in block["items"] if (item := item_of(crate, key))]
    if not block["trait"]:
        for member in members:
            path = f"<{this}>::{member['name']}"
            try:
                yield writer.call(path, member, scopes)
            except Unnameable:
                yield writer.function(scopes, [], "", f"let _ = {path};")
    elif block["trait"]["path"].split("::")[-1] not in UNSTABLE_TRAITS:
        bindings = []
        for name, it in (
            (one["name"], one["inner"].get("assoc_type")) for one in members
        ):
            with suppress(Unnameable):
                bindings += [f"{name} = {writer.type(it['type'])}"] if it else []
        trait = writer.path(block["trait"], tuple(bindings)).replace(
            "<& str>", "<&'static str>"
        )
        yield writer.function(scopes, [this], f"impl {trait}", "a0")


def trait_members(crate: str, path: str, trait: Json) -> Iterator[str]:
    """Calls of each member, and for a trait that users may implement, its required members."""
    parameters = Writer(crate).generics(trait["generics"])[0]
    path = f"{path}<{', '.join(parameters)}>".removesuffix("<>")
    writer, members = (
        Writer(crate, "This", path),
        [item_of(crate, it) for it in trait["items"]],
    )
    for member in members:
        name = f"<This as {path}>::{member['name']}"
        if "assoc_type" in member["inner"]:
            yield writer.function([trait["generics"]], [name], "", "")
        else:
            yield writer.call(name, member, [trait["generics"]])
    if "tiergraph" in (bounds := writer.bounds(trait["bounds"])):
        return
    own, required = Writer(crate, "Self", path), []
    for name, kind, it in ((one["name"], *kind_of(one["inner"])) for one in members):
        if kind == "assoc_type":
            required.append(f"type {name} = This::{name};")
        elif kind == "assoc_const" and it["value"] is None:
            required.append(f"const {name}: {own.type(it['type'])} = This::{name};")
        elif kind == "function" and not it["has_body"]:
            inputs = [f"{one}: {own.type(type_)}" for one, type_ in it["sig"]["inputs"]]
            output = own.type(it["sig"]["output"] or {"tuple": []})
            required.append(
                f"fn {name}({', '.join(inputs)}) -> {output} {{ loop {{}} }}"
            )
    generics = ", ".join([*parameters, f"This: {path}"])
    conditions = ", ".join([*own.generics(trait["generics"])[1], f"Self: {bounds}"])
    yield (
        f"struct User<This>(This); impl<{generics}> {path} for User<This> where {conditions} "
        f"{{ {' '.join(required)} }}"
    )


def uses(path: str, crate: str, item: Json) -> Iterator[Iterator[str]]:
    writer, (kind, it) = Writer(crate), kind_of(item["inner"])
    if kind == "function":
        yield iter([writer.call(path, item, [])])
    if kind == "trait":
        yield trait_members(crate, path, it)
    if kind in ("struct", "enum"):
        yield iter([shape(writer, path, item)])
    lists = it if isinstance(it, dict) else {}
    for key in lists.get("impls", []) + lists.get("implementations", []):
        block = item_of(crate, key)["inner"]["impl"]
        if not block["blanket_impl"] and not block["is_negative"]:
            yield implementation(crate, block, it)


def main() -> None:
    lines = [f"use {path} as _;" for path, _, _ in EXPORTS]
    for path, crate, item in EXPORTS:
        if item and NAMES[crate, item["id"]] == path:
            for group in uses(path, crate, item):
                with suppress(Unnameable):  # A sealed trait, or one of another package.
                    lines.extend(f"const _: () = {{ {line} }};" for line in group)
    print(
        "// Made by .ci/list_api.py. It compiles only while this release's API is offered."
    )
    print("\n".join(dict.fromkeys(lines)))


if __name__ == "__main__":
    main()
