% The builtins that came with MiniZinc 2.1.

predicate float_in(var float: x, float: l, float: u) = l <= x /\ x <= u;

% A domain stays whole. For an explanation, MiniZinc 2.6 would merge the Booleans of all domains
% that are taken apart, since those share a path.
predicate lazuli_float_dom(var float: x, array [int] of float: ends);
predicate lazuli_float_dom_reif(var float: x, array [int] of float: ends, var bool: b);

% MiniZinc turns `x != 2.0` into a domain that lacks one double, and then prints the ends of that
% gap as 2.0. So a gap that narrow is also stated as the disequality that it came from.
predicate float_dom(var float: x, array [int] of float: as) =
  lazuli_float_dom(x, as) /\
  forall (part in 1..length(as) div 2 - 1) (
    let { float: from = as[2 * part]; float: gap = as[2 * part + 1] - from; } in
    if gap <= 5e-16 * abs(from) then float_lin_ne([1.0], [x], from + gap / 2.0) else true endif
  );
