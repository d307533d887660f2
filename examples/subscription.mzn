% A customer picks telephone features and says in which order some should run. The catalogue has
% its own rules of order, and not everything fits. Keep as much as possible of what was asked for.
%
%   minizinc --solver lazuli examples/subscription.mzn

include "lazuli.mzn";

enum Feature = {Screen, Log, Divert, Announce, Voicemail, Waiting};
array [Feature] of int: weight = [4, 1, 3, 2, 4, 2];

% Divert and Waiting each have to precede the other, so they exclude each other.
array [int] of Feature: rule_before = [Screen, Log,    Announce, Divert,    Divert,  Waiting];
array [int] of Feature: rule_after  = [Divert, Screen, Divert,   Voicemail, Waiting, Divert];

array [int] of Feature: wish_before = [Voicemail, Screen,   Waiting];
array [int] of Feature: wish_after  = [Log,       Announce, Voicemail];
array [int] of int: wish_weight     = [3,         2,        1];

array [Feature] of var bool: keep;
array [index_set(wish_before)] of var bool: granted;
var int: value;

constraint soft_prec(
  rule_before, rule_after, wish_before, wish_after, weight, wish_weight, keep, granted, value
);
solve maximize value;

output ["drop \([f | f in Feature where not fix(keep[f])]), value \(value)\n"];
