(** The most even loads that machines can have, when the first so many must carry at least so much. *)

From Evenload Require Export Room.

(** With [base] before them, the first k + 1 of [loads] carry at least the k-th floor. *)
Fixpoint reaches (base : Z) (floors loads : list Z) : Prop :=
  match floors, loads with
  | floor :: floors, load :: loads => floor <= base + load /\ reaches (base + load) floors loads
  | [], [] => True
  | _, _ => False
  end.

Lemma reaches_length floors : forall base loads, reaches base floors loads -> length floors = length loads.
Proof. induction floors as [| ? ? IH]; intros base [| load loads]; cbn; try easy. now intros (_ & ->%IH). Qed.

Lemma reaches_block k : forall base floors loads, reaches base floors loads -> (k < length floors)%nat ->
  exists block rest, loads = block ++ rest /\ length block = S k /\ nth k floors 0 <= base + sum block /\
    reaches (base + sum block) (skipn (S k) floors) rest.
Proof.
  induction k as [| k IH]; intros base [| floor floors] [| load loads] H Hk; cbn in H, Hk; try easy; try lia.
  - exists [load], loads. cbn. rewrite Z.add_0_r. tauto.
  - destruct (IH _ _ _ (proj2 H)) as (block & rest & -> & Hlength & Hrest); [lia |].
    exists (load :: block), rest. cbn [sum nth length]. now rewrite Z.add_assoc, Hlength.
Qed.

Fixpoint with_floor (k : nat) (value : Z) (floors : list Z) : list Z :=
  match floors, k with
  | [], _ => []
  | _ :: rest, O => value :: rest
  | floor :: rest, S k => floor :: with_floor k value rest
  end.

Lemma reaches_with value rest block : forall k base floors, reaches base floors (block ++ rest) -> length block = S k ->
  value <= base + sum block -> reaches base (with_floor k value floors) (block ++ rest).
Proof.
  induction block as [| load block IH]; intros k base [| floor floors] H [= Hk] Hvalue; [easy |].
  destruct H as (? & H), k; cbn in *; split; auto; [destruct block; cbn in *; lia | apply IH; auto; lia].
Qed.

(** A tier is a load, and the number of machines that share it, less one. *)
Definition tier := (Z * nat)%type.
Definition width (t : tier) : Z := Z.of_nat (S (snd t)).

(** With [carry] before them, the machines up to each border carry at least what the tiers give them. *)
Inductive ahead : Z -> list tier -> list Z -> Prop :=
  | ahead_nil : ahead 0 [] []
  | ahead_cons carry t tiers block rest : len block = width t -> 0 <= carry + sum block - fst t ->
      ahead (carry + sum block - fst t) tiers rest -> ahead carry (t :: tiers) (block ++ rest).

(** The first tier that carries too little can take a unit of the carry. *)
Lemma takes_a_unit {carry tiers loads} : ahead carry tiers loads -> 1 <= carry ->
  exists light others loads' t, Permutation loads (light :: others) /\ Permutation loads' (light + 1 :: others) /\
    ahead (carry - 1) tiers loads' /\ In t tiers /\ light * width t < fst t.
Proof.
  induction 1 as [| carry t tiers block rest Hwidth Hborder Hrest IH]; intros Hcarry; [lia |].
  destruct (Z_lt_dec (sum block) (fst t)).
  - destruct (some_light block) as (light & (others & Hblock)%to_front & ?);
      [intros ->; unfold width in *; cbn in *; lia |].
    exists light, (others ++ rest), ((light + 1 :: others) ++ rest), t.
    rewrite (sum_perm Hblock), (Permutation_length Hblock) in *. cbn [sum] in *.
    repeat split; [by_counting | auto | | now left | rewrite <- Hwidth; lia].
    constructor; cbn [sum]; [exact Hwidth | lia |].
    now replace (_ - fst t) with (carry + (light + sum others) - fst t) by lia.
  - destruct IH as (light & others & rest' & later & ? & ? & Hahead & ? & ?); [lia |].
    exists light, (block ++ others), (block ++ rest'), later.
    repeat split; [by_counting | by_counting | | now right | auto].
    constructor; [auto | lia |]. now replace (_ - fst t) with (carry + sum block - fst t - 1) by lia.
Qed.

Definition is_heaviest (t : tier) (later : list tier) : bool :=
  forallb (fun other => fst other * width t <=? fst t * width other) later.

Lemma first_tier r t tiers others : is_heaviest t tiers = true -> forall surplus block rest,
  len block = width t -> sum block = fst t + Z.of_nat surplus -> ahead (Z.of_nat surplus) tiers rest ->
  fits r (block ++ rest ++ others) ->
  exists r' rest', take r (fst t) (width t) = Some r' /\ ahead 0 tiers rest' /\ fits r' (rest' ++ others).
Proof.
  unfold is_heaviest. rewrite forallb_forall. intros Hheaviest.
  induction surplus as [| surplus IH]; intros block rest Hwidth Hsum Hahead Hfits.
  all: assert (Hblock : block <> []) by (intros ->; unfold width in *; cbn in *; lia).
  { destruct (take_some Hfits Hblock) as (r' & E & ?). rewrite Hsum, Hwidth, Z.add_0_r in E. eauto. }
  destruct (takes_a_unit Hahead)
    as (light & idle & rest' & later & Hrest & Hrest' & Hahead' & Hlater%Hheaviest & Hlight); [lia |].
  destruct (some_heavy _ Hblock) as (heavy & (kept & Hkept)%to_front & Hheavy).
  assert (light < heavy).
  { assert (0 < width t /\ 0 < width later) as (Ht & Hl) by (unfold width; lia). apply Z.leb_le in Hlater.
    assert (Habove : fst t < width t * heavy) by (rewrite <- Hwidth; lia). clear - Ht Hl Hlater Habove Hlight.
    apply (Z.mul_lt_mono_pos_r (width t)) in Hlight; [| auto].
    apply (Z.mul_lt_mono_pos_r (width later)) in Habove; [| auto].
    apply (Z.mul_lt_mono_pos_r (width t * width later)); lia. }
  rewrite (sum_perm Hkept) in Hsum. rewrite (Permutation_length Hkept) in Hwidth.
  apply (IH (heavy - 1 :: kept) rest');
    [exact Hwidth | cbn in *; lia | now replace (Z.of_nat surplus) with (Z.of_nat (S surplus) - 1) by lia |].
  apply (@fits_perm r (heavy - 1 :: light + 1 :: kept ++ idle ++ others)); [| by_counting].
  apply even_out; [apply (fits_perm _ Hfits); by_counting | lia].
Qed.

Fixpoint are_falling (tiers : list tier) : bool :=
  match tiers with [] => true | t :: later => is_heaviest t later && are_falling later end.

Fixpoint take_each (r : room) (tiers : list tier) : option room :=
  match tiers with
  | [] => Some r
  | t :: later => match take r (fst t) (width t) with Some r => take_each r later | None => None end
  end.

Lemma tiers_fit others tiers : are_falling tiers = true -> forall r loads, ahead 0 tiers loads ->
  fits r (loads ++ others) ->
  exists rest, take_each r tiers = Some rest /\ fits rest others.
Proof.
  induction tiers as [| t tiers IH]; intros Hfalling r loads Hahead Hfits; inversion Hahead as [| ? ? ? block rest];
    subst; [now exists r |].
  apply andb_prop in Hfalling as (Hheaviest & Hfalling). rewrite <- app_assoc in Hfits. cbn [take_each].
  destruct (first_tier r t tiers others Hheaviest (Z.to_nat (0 + sum block - fst t)) block rest)
    as (r' & rest' & -> & ? & ?);
    rewrite ?Z2Nat.id; eauto. lia.
Qed.

(** Whether each border of [tiers] is at most the floor there, and they end with [all]. *)
Fixpoint are_under (below all : Z) (tiers : list tier) (floors : list Z) : bool :=
  match tiers with
  | [] => is_nil floors && (below =? all)
  | (load, k) :: later =>
      Nat.ltb k (length floors) && (below + load <=? nth k floors 0) &&
        are_under (below + load) all later (skipn (S k) floors)
  end.

Lemma is_ahead all tiers : forall below base floors loads, are_under below all tiers floors = true ->
  reaches base floors loads -> base + sum loads = all -> ahead (base - below) tiers loads.
Proof.
  induction tiers as [| (load, k) tiers IH]; intros below base floors loads H Hreaches Hall; cbn [are_under] in H.
  { destruct floors, loads; try easy. cbn in *. replace (base - below) with 0 by lia. constructor. }
  rewrite !andb_true_iff, Nat.ltb_lt, Z.leb_le in H. destruct H as ((Hk & Hfloor) & H).
  destruct (reaches_block k _ _ _ Hreaches Hk) as (block & rest & -> & Hlength & ? & Hrest). rewrite sum_app in Hall.
  constructor; unfold width; cbn [fst snd]; [lia | lia |].
  replace (_ - load) with (base + sum block - (below + load)) by lia. apply (IH _ _ _ _ H Hrest). lia.
Qed.

(** The stretches of the least concave curve above the floors. [take_tiers] tests them. *)
Fixpoint tiers_from (fuel : nat) (below : Z) (floors : list Z) : list tier :=
  match fuel, floors with
  | S fuel, first :: later =>
      let steeper '(best, k) floor :=
        let next := (floor - below, k) in (if is_heaviest next [best] then next else best, S k) in
      let t := fst (fold_left steeper later ((first - below, O), 1%nat)) in
      t :: tiers_from fuel (below + fst t) (skipn (S (snd t)) floors)
  | _, _ => []
  end.

Definition tiers_of (floors : list Z) : list tier := tiers_from (length floors) 0 floors.

(** What machines with these floors, which carry [all] together, leave for the others. *)
Definition take_tiers (r : room) (floors : list Z) (all : Z) : option room :=
  let tiers := tiers_of floors in
  if are_falling tiers && are_under 0 all tiers floors then take_each r tiers else take r all (len floors).

Theorem floors_fit {r floors loads others} : fits r (loads ++ others) -> reaches 0 floors loads ->
  exists rest, take_tiers r floors (sum loads) = Some rest /\ fits rest others.
Proof.
  intros Hfits Hreaches. unfold take_tiers. destruct (_ && _) eqn:E.
  - apply andb_prop in E as (Hfalling & Hunder).
    exact (tiers_fit _ _ Hfalling _ _ (is_ahead _ _ _ _ _ _ Hunder Hreaches eq_refl) Hfits).
  - rewrite (reaches_length _ _ _ Hreaches). apply (take_some Hfits). intros ->. now destruct floors.
Qed.
