(** A knapsack table that bounds what completing a job set can be charged. *)

From Evenload Require Export Charges.

(** A row is a search tree over its columns. *)
Inductive row := Cell (value : Z) | Halves (middle : Z) (lower upper : row).

Fixpoint look (cells : row) (column : Z) : Z :=
  match cells with
  | Cell value => value
  | Halves middle lower upper => if column <=? middle then look lower column else look upper column
  end.

Fixpoint tabulate (f : Z -> Z) (depth : nat) (first last : Z) : row :=
  match depth with
  | O => Cell (f first)
  | S depth =>
      if last <=? first then Cell (f first)
      else let middle := (first + last) / 2 in Halves middle (tabulate f depth first middle)
        (tabulate f depth (middle + 1) last)
  end.

Lemma look_tabulate f column depth : forall first last, first <= column <= last -> last - first < 2 ^ Z.of_nat depth ->
  look (tabulate f depth first last) column = f column.
Proof.
  induction depth as [| depth IH]; intros first last Hcolumn Hwidth; cbn [tabulate].
  { change (2 ^ Z.of_nat 0) with 1 in Hwidth. cbn. f_equal. lia. }
  destruct (last <=? first) eqn:?; cbn [look]; [f_equal; lia |].
  rewrite Nat2Z.inj_succ, Z.pow_succ_r in Hwidth by lia.
  destruct (column <=? _) eqn:?; apply IH; Z.div_mod_to_equations; lia.
Qed.

Section Table.
  (** A column spans [span] loads. The proofs are about a machine with [grains] of sand. *)
  Variables (ch : charges) (span grains : Z).
  Hypotheses (valid : are_valid ch) (span_positive : 0 < span) (enough_sand : 0 <= grains <= sand (case_of ch)).
  Local Notation least := (least ch).
  Local Notation most := (most ch).
  Local Notation size := (size (case_of ch)).

  Definition cell (cells : row) (load : Z) : Z :=
    if most + span <=? load then ceiling else look cells (load / span).

  (** [f] is given the first and the last load of a column. *)
  Definition new_row (f : Z -> Z -> Z) : row :=
    let last := most / span + 1 in
    tabulate (fun column => f (span * column) (span * column + span - 1)) (Z.to_nat (Z.succ (Z.log2 last))) 0 last.

  Lemma cell_new_row f load : 0 <= load <= most ->
    exists from, cell (new_row f) load = f from (from + span - 1) /\ from = span * (load / span) /\ from <=
      load < from + span.
  Proof.
    intros Hload. exists (span * (load / span)). split; [| Z.div_mod_to_equations; lia].
    unfold cell, new_row. replace (_ <=? load) with false by lia.
    assert (0 <= load / span <= most / span) by (split; [apply Z.div_pos | apply Z.div_le_mono]; lia).
    rewrite look_tabulate; [reflexivity | lia |].
    pose proof (Z.log2_nonneg (most / span + 1)). rewrite Z2Nat.id, Z.sub_0_r by lia. apply Z.log2_spec. lia.
  Qed.

  (** A cell is at most what a machine with that load is charged for its final load, less the prices of its further
      jobs. *)
  Definition bounds (cells : row) (jobs : list Z) : Prop :=
    forall load more, 0 <= load -> part_of more jobs -> least <= load + sum_by size more + grains <= most ->
      cell cells load <= for_load ch (load + sum_by size more + grains) grains - sum_by (price ch) more.

  Definition last_row : row := new_row (least_for_load ch).

  Lemma last_row_bounds : bounds last_row [].
  Proof.
    intros load more Hload ->%part_of_nil. cbn [sum map]. rewrite Z.add_0_r, Z.sub_0_r. intros Hwindow. unfold last_row.
    destruct (cell_new_row (least_for_load ch) load) as (from & -> & _ & ?); [lia |].
    apply least_for_load_le; auto; lia.
  Qed.

  (** A job that is not a whole number of columns may carry into the next one. *)
  Definition add_job (job : Z) (cells : row) : row :=
    let worth := price ch job in let own := size job in
    new_row (fun from to => Z.min (cell cells from) (Z.min (cell cells (from + own)) (cell cells (to + own)) - worth)).

  Lemma same_column cells a b : a <= most -> a / span = b / span -> cell cells b = cell cells a.
  Proof.
    intros Ha E. unfold cell. rewrite E. assert (b < most + span) by (Z.div_mod_to_equations; nia).
    now replace (most + span <=? b) with (most + span <=? a) by lia.
  Qed.

  Lemma near_or_far from load own : from <= load < from + span ->
    (load + own) / span = (from + own) / span \/ (load + own) / span = (from + span - 1 + own) / span.
  Proof.
    intros H. assert ((from + own) / span <= (load + own) / span <= (from + span - 1 + own) / span)
      by (split; apply Z.div_le_mono; lia).
    assert (Hnext : (from + span - 1 + own) / span <= (from + own + 1 * span) / span) by (apply Z.div_le_mono; lia).
    rewrite Z.div_add in Hnext; lia.
  Qed.

  Lemma add_job_bounds job jobs cells :
    (forall it, In it (job :: jobs) -> 0 < size it) -> bounds cells jobs -> bounds (add_job job cells) (job :: jobs).
  Proof.
    intros Hsizes Hbounds load more Hload Hpart Hwindow. pose proof (part_sum_by Hpart Hsizes).
    pose proof (Hsizes _ (in_eq _ _)).
    unfold add_job. set (f := fun from to : Z => Z.min _ _).
    destruct (cell_new_row f load) as (from & -> & Hfrom & Hcolumn); [lia |].
    unfold f. apply part_of_cons in Hpart as [(rest & Hmore & Hpart) | (_ & Hpart)].
    - rewrite !(sum_by_perm _ Hmore) in *. cbn [sum map] in *.
      pose proof (part_sum_by Hpart (fun it H => Hsizes it (or_intror H))).
      specialize (Hbounds (load + size job) rest ltac:(lia) Hpart ltac:(lia)). rewrite Z.add_assoc.
      destruct (near_or_far from load (size job) Hcolumn) as [E | E]; apply (same_column cells) in E; lia.
    - specialize (Hbounds load more Hload Hpart Hwindow).
      rewrite (same_column cells load from); [lia | lia |]. rewrite Hfrom, Z.mul_comm, Z.div_mul; lia.
  Qed.
End Table.
