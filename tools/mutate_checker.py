"""Mutation testing of the checker: python tools/mutate_checker.py [proofs_check/FILE.py ...]

Each mutant breaks one thing in the checker's source, and must then misjudge the corpus. The
general tools spend most of their mutants on message texts and never delete a statement, which
here is the fault that matters most: a skipped `require`. So this one is our own.

A survivor needs a new certificate in the corpus. If it cannot change a verdict, its line goes
into tools/survivors/FILE.txt, under a comment that says why.
"""

import ast
import copy
import multiprocessing
import resource
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SECONDS_FOR_A_MUTANT = 10

# These decide how a verdict is reached, paid for or worded, not what it is. Tests cover them.
NOT_VERDICTS = {"__init__.py", "__main__.py", "command.py", "limits.py"}
ACCOUNTING = {"spend", "admit_denominator", "cost", "cost_of", "cost_after", "pay", "bits"}

OPERATORS: dict[type[ast.AST], list[type[ast.AST]]] = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq, ast.LtE, ast.GtE],
    ast.NotEq: [ast.Eq, ast.Lt, ast.Gt],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.BitXor: [ast.BitOr, ast.Sub],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
FUNCTIONS = {"min": "max", "max": "min", "all": "any", "any": "all", "sum": "max"}


def changed(node: ast.AST, **fields: object) -> ast.AST:
    twin = copy.copy(node)
    vars(twin).update(fields)
    return twin


def variants(node: ast.AST) -> Iterator[ast.AST]:
    """What one node may be replaced by."""
    match node:
        case ast.Compare(ops=ops):
            for index, op in enumerate(ops):
                for other in OPERATORS[type(op)]:
                    yield changed(node, ops=[*ops[:index], other(), *ops[index + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            yield from (changed(node, op=other()) for other in OPERATORS.get(type(op), []))
            yield from getattr(node, "values", [])
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield operand
        case ast.Constant(value=int(value)):
            others = [not value] if isinstance(value, bool) else [value + 1, value - 1]
            yield from map(ast.Constant, others)
        case ast.Call(func=ast.Name(id=name)) if name in FUNCTIONS:
            yield changed(node, func=ast.Name(FUNCTIONS[name], ast.Load()))
        case ast.Expr(value=ast.Call()) | ast.Raise():
            yield ast.Pass()
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.For(iter=values) | ast.comprehension(iter=values):
            for part in "[1:]", "[:-1]":
                shortened = ast.parse(f"[*({ast.unparse(values)})]{part}", mode="eval").body
                yield changed(node, iter=shortened)


def is_exempt(node: ast.AST) -> bool:
    match node:
        case ast.JoinedStr() | ast.keyword(arg="strict"):
            return True
        case ast.FunctionDef(name=name):
            return name in ACCOUNTING
        case ast.Expr(value=ast.Call(func=function)):
            called = ast.unparse(function)
            return called.rpartition(".")[2] in ACCOUNTING or called.endswith("budget.require")
    return False


def headline(node: ast.AST) -> str:
    return ast.unparse(ast.fix_missing_locations(node)).strip().splitlines()[0]


def mutate(node: ast.AST, scope: str) -> Iterator[str]:
    """Change the tree in place, once for each description yielded."""
    scope = node.name if isinstance(node, ast.FunctionDef | ast.ClassDef) else scope
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list"):
            continue
        holder, keys = (
            (value, range(len(value))) if isinstance(value, list) else (vars(node), [field])
        )
        for key in keys:
            child = holder[key]
            if isinstance(child, ast.AST) and not is_exempt(child):
                for variant in variants(child):
                    holder[key] = variant
                    context = f" in {headline(node)}" if isinstance(child, ast.Constant) else ""
                    yield f"{scope}: {headline(child)} -> {headline(variant)}{context}"
                holder[key] = child
                yield from mutate(child, scope)


def run_corpus(folder: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    # Processor time, so that a busy machine cannot make a survivor look killed.
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_FOR_A_MUTANT, SECONDS_FOR_A_MUTANT))
    sys.dont_write_bytecode = True
    sys.path[:0] = [folder, str(ROOT)]
    try:
        from proofs_check import check_file
        from tests.checker.corpus import misjudged

        killed = any(misjudged(check_file))
    except Exception:
        killed = True
    sys.exit(killed)


def passes_corpus(folder: str) -> bool:
    process = multiprocessing.get_context("fork").Process(target=run_corpus, args=[folder])
    process.start()
    process.join()
    return process.exitcode == 0


def unexplained_survivors(source: Path, folder: str) -> int:
    listed = ROOT / "tools" / "survivors" / f"{source.stem}.txt"
    explained = listed.read_text().splitlines() if listed.exists() else []
    target = Path(folder, "proofs_check", source.name)
    original = target.read_text()
    tree = ast.parse(original)
    survivors, total = [], 0
    for description in mutate(tree, "module"):
        total += 1
        target.write_text(ast.unparse(ast.fix_missing_locations(tree)))
        if passes_corpus(folder):
            survivors.append(description)
    target.write_text(original)
    unexplained = [description for description in survivors if description not in explained]
    counts = f"{total} mutants, {len(survivors)} survive, {len(unexplained)} unexplained"
    print(f"# {source.name}: {counts}")
    print("".join(f"{description}\n" for description in unexplained), end="", flush=True)
    return len(unexplained)


def main() -> int:
    everything = (p for p in sorted(ROOT.glob("proofs_check/*.py")) if p.name not in NOT_VERDICTS)
    sources = [Path(argument) for argument in sys.argv[1:]] or list(everything)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "proofs_check", Path(folder, "proofs_check"))
        if not passes_corpus(folder):
            sys.exit("the checker misjudges the corpus before any mutation")
        return 1 if sum(unexplained_survivors(source, folder) for source in sources) else 0


if __name__ == "__main__":
    sys.exit(main())
