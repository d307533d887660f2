int: n;
array [1..n] of var 0..1: taken;
array [0..n] of var float: total;
constraint total[0] = 0.0 /\ forall (i in 1..n) (total[i] = total[i - 1] + 1.25 * taken[i]);
constraint total[n] >= n / 2;
solve satisfy;
