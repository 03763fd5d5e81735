(** A schedule with nothing but its jobs' sizes: a list of machines, each a list of sizes. *)

From Evenload Require Export Room.

Record packs (r : room) (sizes : list Z) (s : list (list Z)) : Prop := {
  packs_loads : fits r (map sum s);
  packs_jobs : Permutation (concat s) sizes;
  packs_positive : positives sizes }.

Lemma packs_perm {r sizes s s'} : packs r sizes s -> Permutation s s' -> packs r sizes s'.
Proof. intros [] H. split; [eauto using fits_perm, Permutation_map | now rewrite <- (concat_perm H) | auto]. Qed.
