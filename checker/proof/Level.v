(** Peeling, and the leaf [level]. *)

From Evenload Require Export Case.

(** If a job of at least the mean shares its machine, the company can move to a machine that is no heavier than the
    job. *)
Lemma sits_alone {r job rest s} : packs r (job :: rest) s -> total r <= job * machines r ->
  exists others, fits r (job :: map sum others) /\ Permutation (concat others) rest.
Proof.
  intros Hpacks Hlarge.
  assert (Hin : In job (concat s)) by (rewrite (packs_jobs _ _ _ Hpacks); now left).
  apply in_concat in Hin as (own & (others & Hs)%to_front & (company & Hown)%to_front).
  destruct (packs_perm Hpacks Hs) as [Hfits Hjobs Hpositive]. clear Hpacks Hs.
  cbn in Hfits. rewrite (sum_perm Hown) in Hfits. cbn in Hfits.
  assert (Hrest : Permutation (company ++ concat others) rest) by by_counting.
  assert (Hcompany : positives company) by (inversion Hpositive; eapply part_positive; [eexists |]; eauto).
  destruct Hcompany as [| small company Hsmall Hcompany%sum_nonneg].
  { exists others. cbn in Hfits. now rewrite Z.add_0_r in Hfits. }
  assert (0 < sum (small :: company)) by (cbn; lia). remember (small :: company) as moved.
  pose proof Hfits as [Hm Ht _ _ _]. cbn in Hm, Ht. rewrite map_length in Hm.
  destruct (some_at_most_mean sum others) as (light & (idle & Hothers)%to_front & Hlight); [intros ->; cbn in *; nia |].
  exists ((light ++ moved) :: idle). split; [| apply concat_perm in Hothers; by_counting].
  cbn. rewrite sum_app. replace job with (job + sum moved - sum moved) at 1 by lia. apply even_out.
  - apply (fits_perm _ Hfits), perm_skip, (Permutation_map sum Hothers).
  - assert (0 < len others) by (rewrite (Permutation_length Hothers); cbn; lia). nia.
Qed.

(** Gives each job of at least the mean a machine of its own, while more than [kept] machines are left. *)
Fixpoint peel (kept : Z) (r : room) (jobs : list Z) : option (room * list Z) :=
  match jobs with
  | [] => Some (r, jobs)
  | job :: rest =>
      if (kept <? machines r) && (total r <=? job * machines r)
      then match take r job 1 with Some r => peel kept r rest | None => None end
      else Some (r, jobs)
  end.

Lemma peel_keeps_a_schedule kept {jobs heaps} : forall {r s}, packs r (jobs ++ heaps) s ->
  exists r' jobs' s', peel kept r jobs = Some (r', jobs') /\ packs r' (jobs' ++ heaps) s'.
Proof.
  induction jobs as [| job rest IH]; intros r s Hpacks; cbn [peel]; [eauto |].
  destruct (_ && _) eqn:E; [| eauto].
  destruct (sits_alone Hpacks) as (others & (r' & -> & Hfits)%take_one & Hjobs); [lia |].
  apply (IH _ others). split; auto. apply (Forall_inv_tail (packs_positive _ _ _ Hpacks)).
Qed.

Definition closes_by_level (c : case) : bool := is_none (peel 0 (room_of c) (sizes c)).

Theorem level_is_sound c s : closes_by_level c = true -> ~ admits c s.
Proof.
  unfold closes_by_level. intros H (? & ? & (? & ? & ? & E & _)%(peel_keeps_a_schedule 0) & _)%as_packing.
  now rewrite E in H.
Qed.
