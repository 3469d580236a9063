"""model_remove, model_replace and var_remove."""

from typing import TYPE_CHECKING

from pymc_dsge.formulas.places import fault
from pymc_dsge.formulas.rewrite import names_in
from pymc_dsge.modfile.options import read_command
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Equation
from pymc_dsge.modfile.symbols import read_tags
from pymc_dsge.modfile.syntax import parse

if TYPE_CHECKING:
    from pymc_dsge.modfile.structure import Structure


def _used(structure: "Structure") -> set[str]:
    return {node.name for node in names_in(side for e in structure.equations for side in (e.left, e.right))}


def take_out(structure: "Structure", head: Chunk) -> list[Equation]:
    """Remove the equations that have the tags listed."""
    removed: list[Equation] = []
    for choice in parse("dynare", "selection", head).children:
        tags = {"name": choice.children[0][1:-1]} if choice.data == "named" else read_tags(choice.children)
        if not (found := [equation for equation in structure.equations if tags.items() <= equation.tags.items()]):
            wanted = ", ".join(f"{key}='{value}'" for key, value in tags.items())
            raise fault(head.where, f"no equation before this line has the tags [{wanted}].")
        removed += found
        structure.equations = [each for each in structure.equations if not any(each is other for other in found)]
    return removed


def remove_equations(structure: "Structure", head: Chunk) -> None:
    """The variable of each becomes a shock if another equation uses it, and otherwise goes."""
    removed, kinds, owners = take_out(structure, head), structure.symbols.kinds, []
    for equation in removed:
        on_left = {node.name for node in names_in([equation.left]) if kinds.get(node.name) == "variable"}
        names = [equation.tags["endogenous"]] if "endogenous" in equation.tags else sorted(on_left)
        if len(names) != 1:
            raise fault(equation.where, "to be removed, this needs one variable on its left, or an endogenous tag.")
        owners += names
    used = _used(structure)
    for name in dict.fromkeys(owners):
        if name in structure.observables or name in structure.deflators or name in structure.logged:
            raise fault(head.where, f"'{name}' is observed, deflated or logged, so it must stay a variable.")
        if name in used:
            structure.symbols.set_kind(name, "shock", head.where)
        else:
            structure.symbols.remove(name)
    structure.predetermined -= set(owners)


def remove_names(structure: "Structure", head: Chunk) -> None:
    used = _used(structure) | structure.observables.keys()
    used |= {node.name for node in names_in(line.value for line in structure.steady_state_model)}
    for token in read_command(head)[1]:
        name = structure.symbols.expect(
            token, head, "var_remove", "variable", "shock", "deterministic shock", "parameter"
        )
        if name in used:
            raise fault(head.where, f"'{name}' is used already, so it cannot be removed.")
        structure.symbols.remove(name)
        structure.logged.pop(name, None)
