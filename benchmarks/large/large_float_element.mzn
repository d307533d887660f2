int: n;
array [1..n] of float: a = [sqrt(1.0 + k * 7919 mod 100003) | k in 1..n];
var 1..n: i;
var 0.0..0.5: margin;
constraint a[i] + margin >= 200.3 /\ a[i] - margin <= 200.1;
solve satisfy;
