(** The steps [rank] and [hold], which cut one cover search into cases so that it can be paused or shared.

    This checker does neither. It runs the whole search at [rank], and if that closes the case, all the cases below are
    empty. Otherwise each case of a [hold] is taken to be the whole case, which can only add schedules. *)

From Evenload Require Export Search.

Definition ranked (c : case) (p : prices) : option (list (option case)) :=
  if are_for c p then Some [if closes_by_cover c p then None else Some c] else None.

Theorem rank_is_sound c p cases s : ranked c p = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold ranked. destruct (are_for c p); [intros [= <-] Hadmits | discriminate].
  destruct (closes_by_cover c p) eqn:E; [now destruct (cover_is_sound _ _ s E) | left; now exists s].
Qed.

Definition split_by_hold (c : case) : option (list (option case)) := Some [Some c; Some c; Some c].

Theorem hold_is_sound c cases s : split_by_hold c = Some cases -> admits c s -> Exists is_open cases.
Proof. intros [= <-] Hadmits. left. now exists s. Qed.
