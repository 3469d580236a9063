"""The shocks block and Sigma_e."""

import re

from pymc_dsge.formulas.places import fault
from pymc_dsge.modfile.covariance import Covariance
from pymc_dsge.modfile.options import read_command
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.stored import Value
from pymc_dsge.modfile.syntax import Syntax, parse, subtrees

_DETERMINISTIC = re.compile(r"(periods|values)\b", re.IGNORECASE)
_Given = dict[frozenset[str], tuple[str, list[str], Value, Chunk]]


def read_shocks(statement: Statement, state: State) -> None:
    options, _ = read_command(statement.head)
    if unknown := [name for name in options if name != "overwrite"]:
        raise fault(statement.where, f"shocks({unknown[0]}) is not supported.")
    given = _read_entries(statement, state)
    if options:
        state.calibration.covariance = Covariance()
    covariance = state.calibration.covariance
    # A correlation acts on the block's variances, wherever in the block they stand.
    for kind, names, value, entry in sorted(given.values(), key=lambda item: item[0] == "corr"):
        if kind == "stderr":
            covariance.set_stderr(names[0], value, entry.where)
        elif kind == "corr":
            covariance.set_corr(names[0], names[1], value, entry.where)
        else:
            covariance.set_entry(names[0], names[-1], value, entry.where)
            covariance.set_entry(names[-1], names[0], value, entry.where)


def _read_entries(statement: Statement, state: State) -> _Given:
    given: _Given = {}
    subject: tuple[Syntax, Chunk] | None = None
    for entry in statement.entries:
        state.budget.spend(entry.where, 5)
        if _DETERMINISTIC.match(entry.text):
            if subject and state.symbols.kinds[subject[0]] != "deterministic shock":
                message = "deterministic shocks (periods and values) play no part in a first-order solution"
                state.notices.append(f"{statement.where}: {message}, unless they are declared with varexo_det.")
            subject = None
            continue
        tree = parse("dynare", "shock", entry)
        if subject and tree.data != "stderr":
            break
        if tree.data == "subject":
            subject = tree.children[0], entry
            state.symbols.expect(*subject, "the shocks block", "shock", "variable", "deterministic shock")
            continue
        *tokens, expression = tree.children
        if tree.data == "stderr" and not subject:
            raise fault(entry.where, "syntax error: stderr must follow `var NAME;`.")
        names = subjects([subject[0]] if subject else tokens, subject[1] if subject else entry, state)
        subject = None
        if frozenset(names) in given:
            what = "variance" if len(names) == 1 else "covariance"
            raise fault(entry.where, f"this block gives the {what} of {' and '.join(names)} twice.")
        for node in subtrees(expression):
            if node.data == "name" and state.symbols.kinds.get(node.children[0]) == "parameter":
                state.in_shocks_block.setdefault(str(node.children[0]), entry.where)
        given[frozenset(names)] = str(tree.data), names, state.scalar(expression, entry), entry
    if subject:
        raise fault(subject[1].where, f"syntax error: `var {subject[0]};` must be followed by `stderr ...;`.")
    return given


def subjects(tokens: list[Syntax], entry: Chunk, state: State) -> list[str]:
    """One or two shocks, or one or two observables that have measurement errors."""
    names = [state.symbols.expect(token, entry, "a variance or correlation", "shock", "variable") for token in tokens]
    kinds = {state.symbols.kinds[name] for name in names}
    if len(set(names)) < len(names):
        raise fault(entry.where, f"'{names[0]}' cannot be paired with itself.")
    if len(kinds) > 1:
        raise fault(entry.where, f"{' and '.join(names)} must be two shocks or two observed variables.")
    for name in names:
        if kinds == {"variable"} and name not in state.structure.observables:
            message = f"'{name}' is a variable, so this is a measurement error, but varobs does not list it."
            raise fault(entry.where, message)
    return names


def read_sigma_e(statement: Statement, state: State) -> None:
    """`Sigma_e = [...];` gives the lower or the upper triangle of the covariance matrix."""
    head = statement.head
    if state.dynare == 6:
        raise fault(statement.where, "Dynare 6 has no Sigma_e command. Use a shocks block, or pass dynare=5.")
    written = parse("dynare", "covariance_matrix", head).children
    rows = [[state.scalar(cell, head) for cell in row.children] for row in written]
    size, lengths = len(rows), [len(row) for row in rows]
    if lengths == list(range(1, size + 1)):
        full = [[rows[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)]
    elif lengths == list(range(size, 0, -1)):
        full = [[rows[min(i, j)][abs(i - j)] for j in range(size)] for i in range(size)]
    else:
        raise fault(statement.where, "Sigma_e must be given as its lower or its upper triangle.")
    state.calibration.covariance.set_matrix(state.symbols.names("shock"), full, statement.where)
