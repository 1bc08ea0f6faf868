% The flexible job shop, for the data that `fjssp-compare convert FILE --output shop.dzn` writes:
%   minizinc --solver gecode models/fjssp.mzn shop.dzn

int: no_mach;
int: no_jobs;
int: no_task;
int: no_optt;

set of int: Operation = 1..no_task;
set of int: Option = 1..no_optt;

array [1..no_jobs] of set of Operation: tasks; % each job's operations, in order
array [Operation] of set of Option: optts;     % each operation's options
array [Option] of 1..no_mach: optt_mach;
array [Option] of int: optt_dur;

int: horizon = sum (o in Operation) (min (k in optts[o]) (optt_dur[k]));

array [Operation] of var 0..horizon: start;
array [Option] of var bool: taken;
array [Operation] of var int: finish =
    [start[o] + sum (k in optts[o]) (optt_dur[k] * taken[k]) | o in Operation];
var 0..horizon: makespan;

% Each operation on one machine.
constraint forall (o in Operation) (sum (k in optts[o]) (taken[k]) = 1);

% Job precedences.
constraint forall (j in 1..no_jobs, o in tasks[j] where o < max(tasks[j])) (finish[o] <= start[o + 1]);

% Machine disjunctions. An operation of length 0 may touch another, but not lie inside it.
constraint forall (a, b in Operation where a < b, k in optts[a], l in optts[b] where optt_mach[k] = optt_mach[l]) (
    taken[k] /\ taken[l] -> start[a] + optt_dur[k] <= start[b] \/ start[b] + optt_dur[l] <= start[a]
);

% Machine loads: implied, but they prune far sooner.
constraint forall (m in 1..no_mach) (
    sum (k in Option where optt_mach[k] = m) (optt_dur[k] * taken[k]) <= makespan
);

constraint makespan = max (j in 1..no_jobs) (finish[max(tasks[j])]);

solve :: seq_search([
    bool_search(taken, dom_w_deg, indomain_max),
    int_search(start, smallest, indomain_min)
]) minimize makespan;

output ["makespan = \(makespan)\nstart = \(start)\n"];
