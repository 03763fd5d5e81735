(** The loads that a better schedule may have, and evening out. *)

From Evenload Require Export Lists.

Record room := { machines : Z; total : Z; low : Z; high : Z; range : Z; squares : option Z }.

Record fits (r : room) (loads : list Z) : Prop := {
  fits_machines : len loads = machines r;
  fits_total : sum loads = total r;
  fits_window : forall a, In a loads -> low r <= a <= high r;
  fits_range : forall a b, In a loads -> In b loads -> a - b <= range r;
  fits_squares : forall most, squares r = Some most -> sum_squares loads <= most }.

Lemma fits_perm {r a} b : fits r a -> Permutation a b -> fits r b.
Proof.
  intros [] H. pose proof (fun x => Permutation_in x (Permutation_sym H)).
  split; unfold sum_squares in *; rewrite <- ?(Permutation_length H), <- ?(sum_perm H), <- ?(sum_by_perm _ H); auto.
Qed.

Lemma sum_squares_app a b : sum_squares (a ++ b) = sum_squares a + sum_squares b.
Proof. unfold sum_squares. now rewrite map_app, sum_app. Qed.

(** ** Evening out *)

Lemma even_out {r heavy light rest} moved :
  fits r (heavy :: light :: rest) -> 0 <= moved <= heavy - light -> fits r (heavy - moved :: light + moved :: rest).
Proof.
  intros [Hm Ht Hw Hr Hs] Hmoved.
  assert (between : forall x, In x (heavy - moved :: light + moved :: rest) ->
    exists a b, In a (heavy :: light :: rest) /\ In b (heavy :: light :: rest) /\ a <= x <= b).
  { intros x [<- | [<- | Hin]]; [exists light, heavy | exists light, heavy | exists x, x]; cbn; intuition lia. }
  split; [exact Hm | cbn in *; lia | | |].
  - intros x (a & b & ?%Hw & ?%Hw & ?)%between. lia.
  - intros x y (_a & b & _ & Hb & ?)%between (a & _b & Ha & _ & ?)%between. specialize (Hr b a Hb Ha). lia.
  - intros most H%Hs. unfold sum_squares in *. cbn in *. nia.
Qed.

(** Some machines can hand load to the others for as long as they keep their share. *)
Lemma even_out_to r load : 0 < machines r -> forall some others,
  fits r (some ++ others) -> load <= sum some -> total r * len some <= load * machines r ->
  exists some' others', fits r (some' ++ others') /\ sum some' = load /\ length some' = length some.
Proof.
  intros Hpositive some others Hfits Hload.
  assert (exists surplus, sum some = load + Z.of_nat surplus) as (surplus & Hsum)
    by (exists (Z.to_nat (sum some - load)); lia).
  clear Hload. revert some others Hfits Hsum.
  induction surplus as [| surplus IH]; intros some others Hfits Hsum Hshare.
  { exists some, others. intuition lia. }
  pose proof Hfits as [Hm Ht _ _ _]. rewrite app_length in Hm. rewrite sum_app in Ht.
  assert (Habove : sum others * len some < sum some * len others) by nia.
  destruct (some_heavy some) as (heavy & (a & Ha)%to_front & Hheavy); [intros ->; cbn in *; lia |].
  destruct (some_light others) as (light & (b & Hb)%to_front & Hlight); [intros ->; cbn in *; lia |].
  assert (light < heavy).
  { apply (Z.mul_lt_mono_pos_l (len some * len others)).
    - rewrite (Permutation_length Ha), (Permutation_length Hb). cbn. lia.
    - assert (len others * light * len some <= sum others * len some) by nia.
      assert (sum some * len others <= len some * heavy * len others) by nia. lia. }
  rewrite (sum_perm Ha) in Hsum. rewrite (Permutation_length Ha) in *.
  apply (IH (heavy - 1 :: a) (light + 1 :: b)); [| cbn in *; lia | exact Hshare].
  apply (@fits_perm r (heavy - 1 :: light + 1 :: a ++ b)); [| by_counting].
  apply even_out; [apply (fits_perm _ Hfits); by_counting | lia].
Qed.

(** ** Level loads *)

Definition ceil (a b : Z) : Z := (a + b - 1) / b.

Lemma ceil_le a b x : 0 < b -> a <= b * x -> ceil a b <= x.
Proof. intros. apply Z.lt_succ_r, Z.div_lt_upper_bound; lia. Qed.

(** The sum of the squares of level loads. *)
Definition level (total machines : Z) : Z :=
  let q := total / machines in (2 * q + 1) * total - machines * q * (q + 1).

Lemma around_level w loads :
  sum_by (fun c => (c - w) * (c - w - 1)) loads =
    sum_squares loads - ((2 * w + 1) * sum loads - len loads * w * (w + 1)).
Proof. unfold sum_squares. induction loads; cbn in *; lia. Qed.

Lemma level_is_least loads : level (sum loads) (len loads) <= sum_squares loads.
Proof.
  apply Z.le_0_sub. unfold level. rewrite <- around_level.
  apply sum_by_nonneg. intros c _. destruct (Z_le_dec c (sum loads / len loads)); nia.
Qed.

Lemma around_mean loads : loads <> [] ->
  exists a b, In a loads /\ In b loads /\ a <= sum loads / len loads /\ ceil (sum loads) (len loads) <= b.
Proof.
  intros H. destruct (some_light _ H) as (a & ? & ?), (some_heavy _ H) as (b & ? & ?). apply len_positive in H.
  exists a, b. auto 6 using Z.div_le_lower_bound, ceil_le.
Qed.

(** Whether [count] machines may share [load] evenly. *)
Definition may_share (r : room) (load count : Z) : bool :=
  let '(least, most) := (load / count, ceil load count) in
  (low r <=? least) && (most <=? high r) && (most - least <=? range r).

Lemma part_may_share {r some others} :
  fits r (some ++ others) -> some <> [] -> may_share r (sum some) (len some) = true.
Proof.
  intros [_ _ Hw Hr _] (a & b & Ha & Hb & ? & ?)%around_mean. unfold may_share.
  assert (In a (some ++ others) /\ In b (some ++ others)) as (Ha' & Hb') by auto using in_or_app.
  pose proof (Hw _ Ha'). pose proof (Hw _ Hb'). pose proof (Hr _ _ Hb' Ha'). lia.
Qed.

(** The room, if level loads meet its conditions. *)
Definition if_possible (r : room) : option room :=
  let is_possible :=
    if machines r =? 0 then total r =? 0
    else may_share r (total r) (machines r) &&
         match squares r with Some most => level (total r) (machines r) <=? most | None => true end in
  if is_possible then Some r else None.

Lemma fits_possible {r loads} : fits r loads -> if_possible r = Some r.
Proof.
  intros Hfits. pose proof Hfits as [Hm Ht _ _ Hs]. unfold if_possible. rewrite <- Hm, <- Ht.
  destruct loads as [| a rest] eqn:E; [reflexivity |]. rewrite <- E in *.
  assert (Hsome : loads <> []) by congruence. pose proof (len_positive _ Hsome).
  replace (len loads =? 0) with false by lia. rewrite (@part_may_share r loads []) by now rewrite ?app_nil_r.
  destruct (squares r) as [most |]; [| reflexivity].
  specialize (Hs _ eq_refl). pose proof (level_is_least loads). now replace (_ <=? most) with true by lia.
Qed.

(** What is left for the others when [count] machines share [load] evenly. *)
Definition take (r : room) (load count : Z) : option room :=
  if may_share r load count then
    if_possible {| machines := machines r - count; total := total r - load; range := range r;
                   low := Z.max (low r) (ceil load count - range r); high := Z.min (high r) (load / count + range r);
                   squares := option_map (fun most => most - level load count) (squares r) |}
  else None.

Lemma take_some {r some others} :
  fits r (some ++ others) -> some <> [] -> exists rest, take r (sum some) (len some) = Some rest /\ fits rest others.
Proof.
  intros Hfits Hsome. unfold take. rewrite (part_may_share Hfits Hsome). set (rest := Build_room _ _ _ _ _ _).
  enough (H : fits rest others) by eauto using fits_possible.
  destruct Hfits as [Hm Ht Hw Hr Hs], (around_mean _ Hsome) as (a & b & Ha & Hb & ? & ?).
  rewrite app_length in Hm. rewrite sum_app in Ht.
  split; cbn [rest machines total low high range squares]; [lia | lia | | auto using in_or_app |].
  - intros x Hx. assert (low r <= x <= high r /\ x - a <= range r /\ b - x <= range r) by auto 7 using in_or_app. lia.
  - destruct (squares r); [intros ? [= <-] | discriminate].
    specialize (Hs _ eq_refl). rewrite sum_squares_app in Hs. pose proof (level_is_least some). lia.
Qed.

Lemma take_one {r load others} : fits r (load :: others) -> exists rest, take r load 1 = Some rest /\ fits rest others.
Proof. intros H. rewrite <- (Z.add_0_r load). now apply (@take_some r [load]). Qed.

(** ** The window *)

(** Whether no loads are possible if [count] machines carry [load] or more. *)
Definition is_overloaded_by (r : room) (load count : Z) : bool :=
  (0 <? count) && (total r * count <=? load * machines r) && is_none (take r load count).

Lemma not_overloaded {r some others load} :
  fits r (some ++ others) -> is_overloaded_by r load (len some) = true -> sum some < load.
Proof.
  intros Hfits (Hshare & Hnone)%andb_prop. apply Z.nle_gt. intros Hload.
  pose proof (fits_machines _ _ Hfits) as Hm. rewrite app_length in Hm.
  destruct (even_out_to r load ltac:(lia) _ _ Hfits Hload) as (some' & others' & Hfits' & <- & Hlength); [lia |].
  rewrite <- Hlength in *. destruct (take_some Hfits') as (rest & E & _); [intros ->; cbn in *; lia |].
  now rewrite E in Hnone.
Qed.

(** The same for one machine that carries [load] or less. *)
Definition is_underloaded_by (r : room) (load : Z) : bool := (load * machines r <=? total r) && is_none (take r load 1).

Lemma not_underloaded {r own others load} : fits r (own :: others) -> is_underloaded_by r load = true -> load < own.
Proof.
  intros Hfits (Hshare & Hnone)%andb_prop. apply Z.nle_gt. intros Hload. pose proof Hfits as [Hm Ht _ _ _].
  cbn in Hm, Ht.
  destruct (even_out_to r (total r - load) ltac:(lia) others [own]) as (others' & last & Hfits' & Hsum & Hlength);
    [apply (fits_perm _ Hfits); by_counting | lia | nia |].
  pose proof Hfits' as [Hm' Ht' _ _ _]. rewrite app_length in Hm'. rewrite sum_app in Ht'.
  destruct last as [| own' [|]]; cbn in Hm', Ht'; [lia | | lia]. replace own' with load in * by lia.
  destruct (@take_one r load others') as (rest & E & _); [apply (fits_perm _ Hfits'); by_counting |].
  now rewrite E in Hnone.
Qed.

(** The load nearest to [possible] that one machine cannot take. Nothing is proved about it: its users test it. *)
Fixpoint bisect (fuel : nat) (r : room) (possible beyond : Z) : Z :=
  match fuel with
  | O => beyond
  | S fuel =>
      let middle := (possible + beyond) / 2 in
      if Z.abs (beyond - possible) <=? 1 then beyond
      else if take r middle 1 then bisect fuel r middle beyond
      else bisect fuel r possible middle
  end.

(** The least and the most load that one machine can take. *)
Definition window (r : room) : Z * Z :=
  let beyond := bisect 200 r (total r / machines r) in
  let '(below, above) := (beyond (low r - 1), beyond (high r + 1)) in
  (if is_underloaded_by r below then below + 1 else low r, if is_overloaded_by r above 1 then above - 1 else high r).

Lemma in_window {r loads load} : fits r loads -> In load loads -> fst (window r) <= load <= snd (window r).
Proof.
  intros Hfits Hin. pose proof (fits_window _ _ Hfits _ Hin). apply to_front in Hin as (others & Hfront).
  apply (fits_perm _ Hfits) in Hfront. unfold window. generalize (bisect 200 r (total r / machines r)). intros beyond.
  cbn [fst snd]. split.
  - destruct (is_underloaded_by _ _) eqn:E; [apply (not_underloaded Hfront) in E |]; lia.
  - destruct (is_overloaded_by _ _ _) eqn:E; [apply (@not_overloaded r [load] _ _ Hfront) in E; cbn in E |]; lia.
Qed.
