@var x y[1:2]
R, (u, v) = polynomial_ring(GF(7), [:u, :v])
F = System([2u^2 - 1//2; v])
