import sympy as sp
x, y = sp.symbols("x y")
solve([Eq(sqrt(x), Rational(1, 2)), cos(y + pi)], x)
