% Quadratic assignment, restated. The decisions are a Boolean matrix whose rows and columns each
% sum to one, in place of integers under all_different. A product of Booleans for each pair of
% cells would need n^4 terms, so the cost looks up places that are weighted sums of the rows.
int: n;
array [1..n, 1..n] of int: a;  % flows between facilities
array [1..n, 1..n] of int: b;  % distances between sites: symmetric, and zero from a site to itself

array [1..n, 1..n] of var bool: assign;  % facility, site

constraint forall (f in 1..n) (sum (s in 1..n) (assign[f, s]) = 1);
constraint forall (s in 1..n) (sum (f in 1..n) (assign[f, s]) = 1);

array [1..n] of var 1..n: place;
constraint forall (f in 1..n) (place[f] = sum (s in 1..n) (s * assign[f, s]));

solve minimize sum (f in 2..n, g in 1..f - 1) (
  let { int: flow = a[f, g] + a[g, f] } in
  if flow = 0 then 0 else flow * b[place[f], place[g]] endif
);

output ["place = \(place);\n"];
