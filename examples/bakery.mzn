% A bakery has one mixer, one proving cabinet and one oven. Each batch needs them in that order.
% Finish the morning's batches as early as possible.
%
%   minizinc --solver lazuli examples/bakery.mzn examples/bakery.dzn

include "disjunctive.mzn";

enum BATCH;
enum STAGE = {mix, prove, bake};

% In units of five minutes.
array [BATCH, STAGE] of int: duration;
int: horizon = sum(duration);

array [BATCH, STAGE] of var 0..horizon: start;
var 0..horizon: finish = max(batch in BATCH)(start[batch, bake] + duration[batch, bake]);

constraint forall (batch in BATCH, stage in STAGE where stage < bake) (
  start[batch, stage] + duration[batch, stage] <= start[batch, enum_next(STAGE, stage)]
);
constraint forall (stage in STAGE) (disjunctive(start[.., stage], duration[.., stage]));

solve minimize finish;

array [STAGE] of string: mark = array1d(STAGE, ["m", "p", "B"]);

% What is happening to a batch at a time.
function string: activity(BATCH: batch, int: time) =
  let {
    array [int] of string: active = [
      mark[stage] | stage in STAGE
      where time - fix(start[batch, stage]) in 0..duration[batch, stage] - 1
    ];
  } in if length(active) = 0 then "." else active[1] endif;

output [
  concat([activity(batch, time) | time in 0..fix(finish) - 1]) ++ "  \(batch)\n" | batch in BATCH
] ++ ["done after \(5 * fix(finish)) minutes\n"];
