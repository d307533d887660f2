% The builtins that came with MiniZinc 2.1.

predicate float_in(var float: x, float: l, float: u) = l <= x /\ x <= u;

% MiniZinc turns `x != 2.0` into a domain that lacks one double, and then prints the ends of that
% gap as 2.0. So a gap that narrow is also stated as the disequality that it came from.
predicate float_dom(var float: x, array [int] of float: as) =
  let {
    array [int] of float: lows = [as[at] | at in index_set(as) where at mod 2 = 1];
    array [int] of float: highs = [as[at] | at in index_set(as) where at mod 2 = 0];
  } in exists (part in index_set(lows)) (float_in(x, lows[part], highs[part])) /\
    forall (part in 2..length(lows)) (
      let { float: gap = lows[part] - highs[part - 1]; } in
      if gap <= 5e-16 * abs(lows[part])
      then float_lin_ne([1.0], [x], highs[part - 1] + gap / 2.0)
      else true endif
    );
