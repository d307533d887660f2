% Patients may stay only on wards that have a nurse at night. Each patient is fit for a few wards,
% and each nurse trained for a few. Keep the patients as near to the lowest ward as possible.
%
%   minizinc --solver lazuli examples/night_ward.mzn

include "lazuli.mzn";

array [int] of set of int: trained_for = [{1, 2, 6}, {2, 3}, {4, 5}];
array [int] of set of int: fit_for = [{1, 3}, {2, 5}, {3, 6}, {4, 6}, {1, 5}, {3, 4}];

array [index_set(trained_for)] of var 1..6: nurse;
array [index_set(fit_for)] of var 1..6: patient;

constraint forall (i in index_set(nurse)) (nurse[i] in trained_for[i]);
constraint forall (i in index_set(patient)) (patient[i] in fit_for[i]);
constraint uses(nurse, patient);
solve minimize sum(patient);

output ["nurses \(nurse), patients \(patient)\n"];
