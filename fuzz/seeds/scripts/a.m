K := GF(7);
P<x,y> := PolynomialRing(K, 2);
B := [P | x^2 - 4, P.2] cat [P!1];
I := ideal<P | B>;
