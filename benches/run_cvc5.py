"""Gives the SMT-LIB script on standard input to cvc5, whose Python package has no program."""

import importlib
import sys


def main() -> None:
    cvc5 = importlib.import_module("cvc5")
    parser = cvc5.InputParser(cvc5.Solver(cvc5.TermManager()))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.stdin.read(), "input")
    try:
        while not (command := parser.nextCommand()).isNull():
            print(command.invoke(parser.getSolver(), parser.getSymbolManager()), end="")
    except RuntimeError as error:
        print(f"(error {error})")


if __name__ == "__main__":
    main()
