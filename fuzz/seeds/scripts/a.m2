R = ZZ/7[a..c, MonomialOrder=>Lex]
use R
I = ideal(a^2-b, c) + ideal {a} -- c
