(** The fewest and the most jobs that the rules leave a machine. *)

From Evenload Require Export Room Schedule.

Definition least_jobs (i : instance) : Z :=
  Z.max (min_jobs i) (if equal_counts i then len (times i) / machine_count i else 0).

(** Each of the other machines needs its fewest. *)
Definition most_jobs (i : instance) : Z :=
  let N := len (times i) in
  let stated := match max_jobs i with Some most => most | None => N end in
  Z.min (Z.min stated (if equal_counts i then ceil N (machine_count i) else N)) (N - (machine_count i - 1) * least_jobs
    i).

Lemma counts_within {i assignment count} :
  is_schedule i assignment -> In count (job_counts i assignment) -> least_jobs i <= count <= most_jobs i.
Proof.
  intros Hschedule Hin. pose proof (sum_of_counts Hschedule) as Hsum. destruct Hschedule as [_ _ Hcounts Hequal _ _ _].
  assert (Hlength : length (job_counts i assignment) = Z.to_nat (machine_count i))
    by (unfold job_counts; now rewrite map_length, count_of_machines).
  assert (Hnonneg : forall it, In it (job_counts i assignment) -> 0 <= it) by (intros it (? & <- & _)%in_map_iff; lia).
  remember (job_counts i assignment) as counts eqn:E. clear E.
  assert (Hothers : forall it, In it counts ->
    exists rest, incl rest counts /\ len rest = machine_count i - 1 /\ it + sum_by (fun x => x) rest = len (times i)).
  { intros it (rest & H)%to_front. exists rest. rewrite map_id, <- Hsum, (sum_perm H).
    rewrite (Permutation_length H) in Hlength.
    repeat split; [intros x ?; rewrite H; now right | cbn in Hlength; lia]. }
  assert (Hleast : forall it, In it counts -> least_jobs i <= it).
  { intros it Hit. unfold least_jobs. apply Z.max_lub; [exact (proj1 (Hcounts it Hit)) |].
    destruct (equal_counts i); [| auto].
    destruct (Hothers it Hit) as (rest & Hrest & Hcount & Htotal).
    assert (H : sum_by (fun x => x) rest <= sum_by (fun _ => it + 1) rest)
      by (apply sum_by_le; intros x Hx%Hrest; specialize (Hequal eq_refl x it Hx Hit); lia).
    rewrite sum_by_const, Hcount in H. apply Z.lt_succ_r, Z.div_lt_upper_bound; lia. }
  split; [auto |]. destruct (Hothers count Hin) as (rest & Hrest & Hcount & Htotal).
  assert (Hat_least : forall k, (forall x, In x counts -> k <= x) ->
    (machine_count i - 1) * k <= len (times i) - count).
  { intros k Hk. rewrite <- Hcount.
    pose proof (sum_by_at_least (fun x => x) k rest (fun x H => Hk x (Hrest x H))). lia. }
  pose proof (Hat_least _ Hleast). pose proof (Hat_least _ Hnonneg). unfold most_jobs.
  repeat apply Z.min_glb; [| | lia].
  - destruct (max_jobs i); [exact (proj2 (Hcounts _ Hin) _ eq_refl) | lia].
  - destruct (equal_counts i); [| lia]. apply Z.div_le_lower_bound; [lia |].
    specialize (Hat_least (count - 1) ltac:(intros x Hx; specialize (Hequal eq_refl count x Hin Hx); lia)). lia.
Qed.
