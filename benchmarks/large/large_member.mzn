int: n;
array [1..n] of var 1..n: x;
var set of 1..n: chosen;
constraint card(chosen) = n div 2;
constraint forall (i in 1..n) (x[i] in chosen xor i mod 2 = 0);
solve satisfy;
