#field characteristic: 7
#variable order: y, x
[1*x^1+6*y^1,
1*y^2]:
