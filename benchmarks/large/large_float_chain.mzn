int: n;
array [1..n] of var 0.0..1e6: x;
constraint forall (i in 1..n - 1) (x[i] + 0.5 + 0.1 * (i mod 7) <= x[i + 1]);
solve satisfy;
