(** What it means for a checker to be sound. This page is all that one must read to trust the theorems of Check.v and
    Fewest.v. *)

From Coq Require Import ZArith List QArith.
Import ListNotations.
Open Scope Z_scope.

(** Jobs and machines are numbered from 0. All but the first two fields are rules, and may be empty. *)
Record instance := {
  machine_count : Z; times : list Z;
  min_jobs : Z; max_jobs : option Z; equal_counts : bool; capacity : option Z; start_loads : list Z;
  together : list (Z * Z);  (** Two jobs that share a machine. *)
  pinned : list (Z * Z)  (** A job and its machine. *) }.

Fixpoint sum (numbers : list Z) : Z :=
  match numbers with [] => 0 | number :: rest => number + sum rest end.

Fixpoint numbers_from (first : Z) (count : nat) : list Z :=
  match count with O => [] | S count => first :: numbers_from (first + 1) count end.

Definition all_machines (i : instance) : list Z := numbers_from 0 (Z.to_nat (machine_count i)).

(** The number at a place, or 0 beyond the end. *)
Fixpoint entry (numbers : list Z) (place : Z) : Z :=
  match numbers with [] => 0 | number :: rest => if place <=? 0 then number else entry rest (place - 1) end.

(** An assignment has the machine of each job. *)
Fixpoint times_on (machine : Z) (times assignment : list Z) : list Z :=
  match times, assignment with
  | time :: times, own :: assignment =>
      if own =? machine then time :: times_on machine times assignment else times_on machine times assignment
  | _, _ => []
  end.

Definition loads (i : instance) (assignment : list Z) : list Z :=
  map (fun machine => entry (start_loads i) machine + sum (times_on machine (times i) assignment)) (all_machines i).

Definition job_counts (i : instance) (assignment : list Z) : list Z :=
  map (fun machine => Z.of_nat (length (times_on machine (times i) assignment))) (all_machines i).

Definition is_within (limit : option Z) (number : Z) : Prop := forall most, limit = Some most -> number <= most.

Record is_schedule (i : instance) (assignment : list Z) : Prop := {
  has_all_jobs : length assignment = length (times i);
  has_machines : forall machine, In machine assignment -> 0 <= machine < machine_count i;
  keeps_counts : forall count, In count (job_counts i assignment) ->
    min_jobs i <= count /\ is_within (max_jobs i) count;
  keeps_equal : equal_counts i = true -> forall a b, In a (job_counts i assignment) -> In b (job_counts i assignment) ->
    a - b <= 1;
  keeps_capacity : forall load, In load (loads i assignment) -> is_within (capacity i) load;
  keeps_together : forall job other, In (job, other) (together i) -> entry assignment job = entry assignment other;
  keeps_pins : forall job machine, In (job, machine) (pinned i) -> entry assignment job = machine }.

Definition sum_squares (loads : list Z) : Z := sum (map (fun load => load * load) loads).
Definition largest (loads : list Z) : Z := fold_right Z.max 0 loads.
Definition smallest (loads : list Z) : Z := fold_right Z.min (largest loads) loads.

Inductive criterion := SumSquares | Range | Makespan.

Definition value (c : criterion) (loads : list Z) : Z :=
  match c with
  | SumSquares => sum_squares loads
  | Range => largest loads - smallest loads
  | Makespan => largest loads
  end.

(** If [check] accepts, the assignment is a schedule, and no schedule is better. *)
Definition proves_optima {certificate} (check : instance -> criterion -> list Z -> certificate -> bool) : Prop :=
  forall i c assignment proof, check i c assignment proof = true ->
    is_schedule i assignment /\
    forall other, is_schedule i other -> value c (loads i assignment) <= value c (loads i other).

(** If [check] accepts, no schedule is below the bound. *)
Definition proves_bounds {certificate} (check : instance -> criterion -> Z -> certificate -> bool) : Prop :=
  forall i c bound proof, check i c bound proof = true ->
    forall assignment, is_schedule i assignment -> bound <= value c (loads i assignment).

Definition on_machines (i : instance) (count : Z) : instance :=
  Build_instance count (times i) (min_jobs i) (max_jobs i) (equal_counts i) (capacity i) (start_loads i) (together i)
    (pinned i).

(** If [check] accepts, no number of machines from [first] up to but not including [bound] has a schedule. *)
Definition proves_fewest {certificates} (check : instance -> Z -> Z -> certificates -> bool) : Prop :=
  forall i first bound proofs, check i first bound proofs = true ->
    forall count assignment, first <= count < bound -> ~ is_schedule (on_machines i count) assignment.

(** NSSWD is the square root of this: the sum of ((C - mean) / mean)^2, where the mean is T / M. *)
Definition nsswd_squared (i : instance) (assignment : list Z) : Q :=
  let M := machine_count i in let T := sum (loads i assignment) in
  sum (map (fun C => (M * C - T) * (M * C - T)) (loads i assignment)) # Z.to_pos (T * T).

Definition sum_squares_orders_nsswd : Prop :=
  forall i one other, is_schedule i one -> is_schedule i other ->
    sum_squares (loads i one) <= sum_squares (loads i other) -> (nsswd_squared i one <= nsswd_squared i other)%Q.
