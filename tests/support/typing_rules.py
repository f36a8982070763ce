"""The typing rules on words of signs, to judge what inference chose. They solve nothing."""

from support.terms import dual
from zetac.checker import typed
from zetac.checker.concrete import Widths, input_flags


def signs_of(type, widths):
    return "".join("-" if is_input else "+" for is_input in input_flags(widths.runs(type)))


def assert_well_typed(program):
    assert word(program.body, Widths()) == signs_of(program.scheme.type, Widths())


def applied(function, argument):
    assert function.startswith(dual(argument)), (function, argument)
    return function[len(argument) :]


def word(term, widths):
    def signs(type):
        return signs_of(type, widths)

    def inner(part):
        return word(part, widths)

    match term:
        case typed.Use(slot=slot, wires=wires):
            whole = signs(slot.type)
            return whole if wires is None else "".join(whole[wire] for wire in wires)
        case typed.Generator(legs=legs):
            return "+" * legs + "-" * -legs
        case typed.Hadamard():
            return dual(signs(term.wires)) + signs(term.wires)
        case typed.Gadget():
            return "-" * len(signs(term.wires))
        case typed.Binder():
            return dual("".join(signs(slot.type) for slot in term.slots)) + inner(term.body)
        case typed.Apply():
            return applied(inner(term.function), "".join(map(inner, term.arguments)))
        case typed.Tuple():
            return "".join(map(inner, term.parts))
        case typed.Pipe():
            flowing = signs(term.inputs)
            for stage in term.stages:
                if isinstance(stage, typed.Placed):
                    taken = "".join(flowing[wire] for wire in stage.wires)
                    assert applied(inner(stage.function), taken) == taken == "+" * len(taken)
                else:
                    flowing = applied(inner(stage), flowing)
            return dual(signs(term.inputs)) + flowing
        case typed.Parallel():
            inputs = list(map(signs, term.inputs))
            return dual("".join(inputs)) + "".join(map(applied, map(inner, term.parts), inputs))
        case typed.Adjoint():
            m, n = len(signs(term.inputs)), len(signs(term.outputs))
            assert inner(term.body) == "-" * m + "+" * n
            return "-" * n + "+" * m
        case typed.Control():
            n = len(signs(term.wires))
            assert inner(term.body) == "-" * n + "+" * n
            return "-" * (n + 1) + "+" * (n + 1)
        case typed.Instance():
            within = widths.within(term)
            found = word(term.definition.body, within)
            assert found == signs_of(term.definition.scheme.type, within)
            return found
    return "-" * term.qubits + "+" * term.qubits
