J := <x^2-1, y>: for i to 3 do K := [op(K), x^i] od: f := proc(n) n end:
