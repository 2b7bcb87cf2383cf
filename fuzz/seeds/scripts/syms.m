syms x y real
F = [x.^2 == sym("1/2"); x -y];
solve(F, x, y)
