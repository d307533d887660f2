include "range.mzn";
int: n;
array [1..n] of var 1..n: x;
var set of 1..n: image;
constraint range(x, 1..n, image) /\ card(image) = n div 2;
solve satisfy;
