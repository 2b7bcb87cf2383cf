rlset ofsf;
f := all(x, ex({y}, x > y impl not x = a or y <> 0))$
rlqe f;
