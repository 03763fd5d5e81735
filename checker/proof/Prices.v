(** The leaf [prices]: a case is empty if every job set is charged more than its share of the allowance. *)

From Evenload Require Export CheapSets.

Definition closes_by_prices (c : case) (p : prices) : bool :=
  let ch := charges_of c p in let M := machines (room_of c) in
  are_for c p && (0 <? M) && (0 <? 2 ^ grain p) && is_nil (cheap_sets ch (2 ^ grain p) (allowance ch / M) true).

Theorem prices_is_sound c p s : closes_by_prices c p = true -> ~ admits c s.
Proof.
  unfold closes_by_prices. rewrite !andb_true_iff, !Z.ltb_lt. intros (((_ & Hmachines) & Hspan) & Hnone) Hadmits.
  pose proof (charges_within_allowance p Hadmits) as Hall. pose proof (machine_count_of Hadmits) as Hm.
  destruct (some_at_most_mean (machine_charge (charges_of c p)) s) as (m & Hin & Hcheap); [intros ->; cbn in Hm; lia |].
  destruct (cheap_machine_is_found p _ (allowance (charges_of c p) / machines (room_of c)) true Hadmits Hin Hspan)
    as (set & Hset & _).
  - apply Z.div_le_lower_bound; [auto | rewrite <- Hm; lia].
  - now destruct (cheap_sets _ _ _ _).
Qed.
