% Takes the place of the library's `redefinitions-2.1.mzn` for a model that is compiled to be
% explained. MiniZinc 2.6 gives all decompositions of a domain with gaps the same path, and merges
% variables that share a path. The floats would then have to lie in corresponding ranges.

predicate float_in(var float: x, float: a, float: b);
predicate float_in_reif(var float: x, float: a, float: b, var bool: r);
predicate float_dom(var float: x, array [int] of float: as);
predicate float_dom_reif(var float: x, array [int] of float: as, var bool: r);
