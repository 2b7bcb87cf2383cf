> with(Groebner):
> r := 2: F := [x[1]^2-r, x[1]*y = 1\
0]: F[2] := y <> 0;
> G := Basis(F, tdeg(x[1], y), characteristic = 7);
