R = PolynomialRing(QQ, 2, 'x')
x, y = R.gens()
S.<a,b> = GF(5)[]
I = S * [a**2 - 4,
    b]
var('u v')
