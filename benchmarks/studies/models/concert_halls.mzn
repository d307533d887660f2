include "all_different_except.mzn";
include "value_precede_chain.mzn";

int: halls;
% Identical offers are next to each other.
array [int] of int: first_day;
array [int] of int: last_day;
array [int] of int: price;
bool: is_static;

set of int: Offer = index_set(price);
% 0 turns an offer down.
array [Offer] of var 0..halls: hall;

function set of int: on(int: day) = {i | i in Offer where day in first_day[i]..last_day[i]};
constraint forall (day in array2set(first_day)) (all_different_except([hall[i] | i in on(day)], {0}));

constraint is_static -> value_precede_chain([h | h in 1..halls], hall);
constraint is_static -> forall (i in Offer where i > 1) (
  [first_day[i - 1], last_day[i - 1], price[i - 1]] = [first_day[i], last_day[i], price[i]]
    -> (hall[i] = 0 \/ (hall[i - 1] > 0 /\ hall[i - 1] < hall[i]))
);

solve :: int_search(hall, input_order, indomain_max)
  maximize sum (i in Offer) (price[i] * (hall[i] > 0));
