(** That too few machines have no schedule. *)

From Evenload Require Import Lift Check.

Definition has_no_schedule (i : instance) (proof : certificate) : bool := check_bound i Makespan (total_of i + 1) proof.

Lemma no_schedule_is_sound {i proof assignment} : has_no_schedule i proof = true -> ~ is_schedule i assignment.
Proof.
  intros H Hschedule. pose proof (check_bound_is_sound _ _ _ _ H _ Hschedule) as Hbound.
  apply andb_prop in H as ((Hinstance & _)%andb_prop & _).
  rewrite <- (sum_of_loads Hschedule) in Hbound. pose proof (loads_nonneg Hinstance Hschedule) as Hloads.
  cbn [value] in Hbound.
  enough (0 <= largest (loads i assignment) <= sum (loads i assignment)) by lia. clear - Hloads. unfold largest.
  induction (loads i assignment) as [| load rest IH]; cbn; [lia |]. specialize (IH ltac:(auto using in_cons)).
  specialize (Hloads _ (in_eq _ _)). lia.
Qed.

(** Whether a schedule stays one if a machine is added. *)
Definition may_stay_idle (i : instance) : bool :=
  (min_jobs i <=? 0) && negb (equal_counts i) && all_within (max_jobs i) [0] &&
    all_within (capacity i) (0 :: start_loads i).

Lemma idle_machine machine times : forall assignment, ~ In machine assignment -> times_on machine times assignment = [].
Proof.
  induction times; intros [| own assignment] H; cbn in *; auto. replace (own =? machine) with false by lia. auto.
Qed.

Lemma more_machines {i count more assignment} : may_stay_idle i = true -> count <= more ->
  is_schedule (on_machines i count) assignment -> is_schedule (on_machines i more) assignment.
Proof.
  unfold may_stay_idle. rewrite !andb_true_iff.
  intros (((Hleast & Hequal) & Hmost) & Hcapacity) Hmore [Hlength Hrange Hcounts _ Hloads Htogether Hpins].
  assert (Hold : forall machine, In machine (all_machines (on_machines i more)) ->
    In machine (all_machines (on_machines i count)) \/ times_on machine (times i) assignment = []).
  { intros machine. rewrite !in_machines. cbn [on_machines machine_count] in *.
    destruct (Z_lt_dec machine count); [lia | right].
    apply idle_machine. intros ?%Hrange. lia. }
  split; auto; cbn [on_machines machine_count equal_counts] in *.
  - intros machine ?%Hrange. lia.
  - intros ? (machine & <- & [Hin | E]%Hold)%in_map_iff; [apply Hcounts, in_map_iff; eauto |].
    cbn [on_machines times min_jobs max_jobs]. rewrite E.
    split; [cbn; lia | apply (is_within_limit _ _ _ Hmost), in_eq].
  - lia.
  - intros ? (machine & <- & [Hin | E]%Hold)%in_map_iff; [apply Hloads, in_map_iff; eauto |].
    cbn [on_machines times start_loads capacity]. rewrite E, Z.add_0_r. apply (is_within_limit _ _ _ Hcapacity).
    rewrite entry_nth.
    destruct (nth_in_or_default (Z.to_nat machine) (start_loads i) 0) as [| ->]; cbn; auto.
Qed.

(** [proofs] are for [bound - 1] machines and then for fewer. A number that has none must be ruled out by level loads.
    *)
Fixpoint refutes_each (i : instance) (bound : Z) (counts : nat) (proofs : list certificate) : bool :=
  match counts with
  | O => true
  | S counts =>
      has_no_schedule (on_machines i (bound - 1)) (hd {| lift_of := no_lift; steps_of := [Level] |} proofs) &&
      (may_stay_idle i || refutes_each i (bound - 1) counts (tl proofs))
  end.

Definition check_fewest (i : instance) (first bound : Z) (proofs : list certificate) : bool :=
  refutes_each i bound (Z.to_nat (bound - first)) (rev proofs).

Theorem check_fewest_is_sound : proves_fewest check_fewest.
Proof.
  intros i first bound proofs H count assignment Hcount Hschedule. unfold check_fewest in H.
  assert (Hwithin : bound - Z.of_nat (Z.to_nat (bound - first)) <= count < bound) by lia. clear Hcount.
  revert H Hwithin.
  generalize (Z.to_nat (bound - first)) (rev proofs). intros counts. revert bound.
  induction counts as [| counts IH]; intros bound later H Hwithin; [lia |]. cbn [refutes_each] in H.
  apply andb_prop in H as (Hlast & [Hidle | Hfewer]%orb_prop).
  - apply (@no_schedule_is_sound _ _ assignment Hlast), (more_machines (count := count) Hidle); [lia | auto].
  - destruct (Z.eq_dec count (bound - 1)) as [-> |];
      [exact (no_schedule_is_sound Hlast Hschedule) | apply (IH _ _ Hfewer); lia].
Qed.
