(* a comment *)
eqs = {\[Alpha]^2 == 1.5`*^-1, Subscript[x, 1] y > 1};
Solve[eqs && {y} == 0, {y}, Modulus -> 7]
