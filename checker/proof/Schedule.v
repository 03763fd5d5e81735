(** From an assignment to the jobs of each machine, and the test of whether it is a schedule. *)

From Coq Require Import FMapPositive.
From Evenload Require Export Lists.

Lemma entry_nth numbers : forall place, entry numbers place = nth (Z.to_nat place) numbers 0.
Proof.
  induction numbers as [| number rest IH]; intros place; cbn [entry]; [now destruct (Z.to_nat place) |].
  destruct (place <=? 0) eqn:?; [now replace (Z.to_nat place) with O by lia |].
  now rewrite IH, (ltac:(lia) : Z.to_nat place = S (Z.to_nat (place - 1))).
Qed.

Lemma in_numbers number count :
  forall first, In number (numbers_from first count) <-> first <= number < first + Z.of_nat count.
Proof. induction count as [| count IH]; intros first; cbn; rewrite ?IH; lia. Qed.

Lemma count_of_numbers count : forall first, length (numbers_from first count) = count.
Proof. induction count; cbn; auto. Qed.

Lemma in_machines i machine : In machine (all_machines i) <-> 0 <= machine < machine_count i.
Proof. unfold all_machines. rewrite in_numbers. lia. Qed.

Lemma count_of_machines i : length (all_machines i) = Z.to_nat (machine_count i).
Proof. apply count_of_numbers. Qed.

Lemma one_machine_gets time own (held : Z -> list Z) count : forall first,
  Permutation (concat (map (fun machine => if own =? machine then time :: held machine else held machine)
    (numbers_from first count)))
    ((if (first <=? own) &&
      (own <? first + Z.of_nat count) then [time] else []) ++ concat (map held (numbers_from first count))).
Proof.
  induction count as [| count IH]; intros first; cbn [numbers_from map concat];
    [now replace (_ && _) with false by lia |].
  specialize (IH (first + 1)).
  destruct (own =? first) eqn:?, (_ && _) eqn:? in IH; destruct (_ && _) eqn:? in |- *; try lia; by_counting.
Qed.

Lemma machines_have_all i times : forall assignment, length assignment = length times ->
  (forall machine, In machine assignment -> 0 <= machine < machine_count i) ->
  Permutation (concat (map (fun machine => times_on machine times assignment) (all_machines i))) times.
Proof.
  unfold all_machines. induction times as [| time rest IH]; intros assignment Hlength Hrange.
  - cbn. now induction (numbers_from _ _).
  - destruct assignment as [| own assignment]; [discriminate |]. cbn [times_on]. pose proof (Hrange own (in_eq _ _)).
    rewrite (one_machine_gets time own (fun machine => times_on machine rest assignment)).
    replace (_ && _) with true by lia. apply perm_skip, IH; auto using in_cons.
Qed.

Definition total_of (i : instance) : Z := sum_by (entry (start_loads i)) (all_machines i) + sum (times i).

Lemma sum_of_loads {i assignment} : is_schedule i assignment -> sum (loads i assignment) = total_of i.
Proof.
  intros [Hlength Hrange _ _ _ _ _]. unfold loads, total_of.
  now rewrite sum_by_add, <- (sum_perm (machines_have_all i _ _ Hlength Hrange)), sum_concat, map_map.
Qed.

Lemma sum_of_counts {i assignment} : is_schedule i assignment -> sum (job_counts i assignment) = len (times i).
Proof.
  intros [Hlength Hrange _ _ _ _ _]. rewrite <- (Permutation_length (machines_have_all i _ _ Hlength Hrange)).
  unfold job_counts.
  induction (all_machines i); cbn; rewrite ?app_length; lia.
Qed.

(** ** The loads and the counts in one pass *)

Definition found (all : PositiveMap.t (list Z)) (machine : Z) : list Z :=
  match PositiveMap.find (Z.to_pos (machine + 1)) all with Some times => times | None => [] end.

Fixpoint by_machine (times assignment : list Z) : PositiveMap.t (list Z) :=
  match times, assignment with
  | time :: times, own :: assignment =>
      let all := by_machine times assignment in
      if own <? 0 then all else PositiveMap.add (Z.to_pos (own + 1)) (time :: found all own) all
  | _, _ => PositiveMap.empty _
  end.

Lemma found_by_machine machine times :
  0 <= machine -> forall assignment, found (by_machine times assignment) machine = times_on machine times assignment.
Proof.
  intros Hmachine. induction times as [| time times IH]; intros [| own assignment]; cbn [by_machine times_on];
    try (unfold found; now rewrite PositiveMap.gempty).
  rewrite <- IH. destruct (own <? 0) eqn:?, (Z.eqb_spec own machine) as [-> |]; [lia | reflexivity | |];
    unfold found at 1.
  - now rewrite PositiveMap.gss.
  - now rewrite PositiveMap.gso by lia.
Qed.

Definition for_each_machine (i : instance) (assignment : list Z) (f : Z -> list Z -> Z) : list Z :=
  let all := by_machine (times i) assignment in map (fun machine => f machine (found all machine)) (all_machines i).

Lemma each_machine_is i assignment f :
  for_each_machine i assignment f =
  map (fun machine => f machine (times_on machine (times i) assignment)) (all_machines i).
Proof. apply map_ext_in. intros machine ?%in_machines. now rewrite found_by_machine by lia. Qed.

Definition quick_loads (i : instance) (assignment : list Z) : list Z :=
  for_each_machine i assignment (fun machine own => entry (start_loads i) machine + sum own).

Lemma quick_loads_are_loads i assignment : quick_loads i assignment = loads i assignment.
Proof. apply each_machine_is. Qed.

(** ** The test *)

Definition all_within (limit : option Z) (numbers : list Z) : bool :=
  match limit with Some most => forallb (fun number => number <=? most) numbers | None => true end.

Lemma is_within_limit limit numbers number :
  all_within limit numbers = true -> In number numbers -> is_within limit number.
Proof. intros H Hin most ->. cbn in H. rewrite forallb_forall in H. now apply Z.leb_le, H. Qed.

Definition check_schedule (i : instance) (assignment : list Z) : bool :=
  let counts := for_each_machine i assignment (fun _ own => len own) in
  Nat.eqb (length assignment) (length (times i)) &&
    forallb (fun it => (0 <=? it) && (it <? machine_count i)) assignment &&
  forallb (Z.leb (min_jobs i)) counts && all_within (max_jobs i) counts &&
  (negb (equal_counts i) || (largest counts - smallest counts <=? 1)) &&
    all_within (capacity i) (quick_loads i assignment) &&
  forallb (fun it => entry assignment (fst it) =? entry assignment (snd it)) (together i) &&
  forallb (fun it => entry assignment (fst it) =? snd it) (pinned i).

Theorem schedule_is_sound i assignment : check_schedule i assignment = true -> is_schedule i assignment.
Proof.
  unfold check_schedule. rewrite quick_loads_are_loads, each_machine_is. fold (job_counts i assignment).
  rewrite !andb_true_iff, !forallb_forall, Nat.eqb_eq.
  intros (((((((Hlength & Hrange) & Hleast) & Hmost) & Hequal) & Hcapacity) & Htogether) & Hpins).
  split; eauto using is_within_limit.
  - intros machine ?%Hrange. lia.
  - intros count Hin. split; [now apply Z.leb_le, Hleast | eauto using is_within_limit].
  - intros ? a b ?%between_extremes ?%between_extremes. lia.
  - now intros job other ?%Htogether%Z.eqb_eq.
  - now intros job machine ?%Hpins%Z.eqb_eq.
Qed.
