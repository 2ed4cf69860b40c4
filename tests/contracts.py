"""The import-linter rule that keeps topics apart. It needs no change when one is added."""

from importlinter import Contract, ContractCheck, output

ROOT = "bankaccess.topics"
PARTS = ("model", "reader", "report", "api", "settings", "view", "command")


def faults(graph):
    for topic in sorted(graph.find_children(ROOT)):
        inside = graph.find_descendants(topic)
        for part in sorted(graph.find_children(topic)):
            if part.rpartition(".")[2] not in PARTS:
                yield f"{part} is none of {', '.join(PARTS)}"
        for module in sorted(inside):
            for importer in sorted(graph.find_modules_that_directly_import(module) - inside):
                yield f"{importer} reaches into {module}"


class Topics(Contract):
    def check(self, graph, verbose):
        found = list(faults(graph))
        return ContractCheck(kept=not found, metadata={"faults": found})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)
