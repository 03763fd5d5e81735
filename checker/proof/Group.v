(** Machines that share known jobs. The first have known mixes. The others are open, and may have any mix that ranks no
    higher than the last one that was dealt. *)

From Evenload Require Export Tiers Stock.

Record group := { stock : list Z; tables : list minima; mixes : list mix; opens : nat; highest : Z }.

Definition machines_in (g : group) : nat := length (mixes g) + opens g.

Fixpoint insert_by {A} (one : Z * A) (all : list (Z * A)) : list (Z * A) :=
  match all with first :: rest => if fst first <? fst one then first :: insert_by one rest else one :: all | [] =>
    [one] end.

Definition sort_by {A} (key : A -> Z) (l : list A) : list A :=
  map snd (fold_right (fun it => insert_by (key it, it)) [] l).

Lemma sort_by_perm {A} (key : A -> Z) l : Permutation (sort_by key l) l.
Proof.
  unfold sort_by. induction l as [| it l IH]; [auto |]. cbn [fold_right]. rewrite <- IH at 2. clear.
  induction (fold_right _ [] l) as [| first rest IH]; cbn; [| destruct (_ <? _)]; auto. cbn. rewrite IH.
  apply perm_swap.
Qed.

Section Group.
  (** [rates] has the nominal load of one count of each cluster. *)
  Variables (clusters : list Z) (rates : list Z).
  Hypothesis are_distinct : NoDup clusters.
  Local Notation mix_of := (mix_of clusters).

  Definition nominal (m : mix) : Z := sum (zip (fun rate count => Z.abs rate * count) rates m).

  (** By the nominal load, and then by the counts. *)
  Definition tie_place : Z := 2 ^ 320.
  Definition rank (m : mix) : Z :=
    nominal m * tie_place + fold_left (fun code it => code * cluster_place + it) m 0 mod tie_place.

  Lemma nominal_of_rank m : rank m / tie_place = nominal m.
  Proof. unfold rank. rewrite Z.div_add_l, Zmod_div by discriminate. lia. Qed.

  Record shares (g : group) (dealt open : list (list Z)) : Prop := {
    shares_tables : tables g = tables_of clusters (stock g);
    shares_mixes : map mix_of dealt = mixes g;
    shares_opens : length open = opens g;
    shares_ranks : forall m, In m open -> rank (mix_of m) <= highest g;
    shares_jobs : Permutation (concat dealt ++ concat open) (stock g) }.

  Definition loads_of (machines : list (list Z)) : list Z := map (fun m => load_of_jobs m) machines.

  Definition may_have (g : group) (loads : list Z) : Prop :=
    exists dealt open, shares g dealt open /\ Permutation loads (loads_of (dealt ++ open)).

  Lemma sum_of_group {g dealt open} : shares g dealt open -> sum (loads_of (dealt ++ open)) = load_of_jobs (stock g).
  Proof. intros H. now rewrite <- (sum_by_perm _ (shares_jobs _ _ _ H)), <- concat_app, sum_by_concat. Qed.

  Lemma count_of_group {g dealt open} : shares g dealt open -> length (loads_of (dealt ++ open)) = machines_in g.
  Proof.
    intros [_ Hmixes Hopens _ _]. unfold loads_of, machines_in. now rewrite <- Hmixes, !map_length, app_length, Hopens.
  Qed.

  Lemma reordered {g dealt open} others : shares g dealt open -> Permutation (mixes g) others ->
    exists dealt', map mix_of dealt' = others /\ Permutation dealt dealt'.
  Proof. intros [_ <- _ _ _] (dealt' & -> & ?)%Permutation_sym%Permutation_map_inv. eauto. Qed.

  (** A last open machine has the mix that is left. Once all have theirs, the heaviest come first, for higher floors. *)
  Definition tidied (g : group) : group :=
    let all := mix_of (stock g) in
    let lightness m := least_load (tables g) (zip Z.sub all m) - least_load (tables g) m in
    let dealt mixes := Build_group (stock g) (tables g) (sort_by lightness mixes) 0 (highest g) in
    match opens g with
    | 0%nat => dealt (mixes g)
    | 1%nat => dealt (zip Z.sub all (joined_mix clusters (mixes g)) :: mixes g)
    | _ => g
    end.

  Lemma tidied_may_have {g loads} : may_have g loads -> may_have (tidied g) loads.
  Proof.
    intros (dealt & open & Hshares & Hloads). pose proof Hshares as [Htables Hmixes Hopens _ Hjobs].
    assert (Hdealt : forall key all, Permutation all (dealt ++ open) ->
      may_have (Build_group (stock g) (tables g) (sort_by key (map mix_of all)) 0 (highest g)) loads).
    { intros key all Hall. destruct (Permutation_map_inv _ _ (sort_by_perm key (map mix_of all)))
        as (sorted & -> & Hsorted).
      rewrite Hall in Hsorted. exists sorted, []. split; [split; try easy |]; cbn [concat stock]; rewrite app_nil_r.
      - now rewrite <- (concat_perm Hsorted), concat_app.
      - rewrite Hloads. now apply Permutation_map. }
    unfold tidied. rewrite <- Hopens, <- Hmixes.
    destruct open as [| last [|]]; cbn [length]; [| | now exists dealt; eauto].
    - apply Hdealt. now rewrite app_nil_r.
    - cbn in Hjobs. rewrite app_nil_r in Hjobs. rewrite mix_concat, (mix_rest _ Hjobs).
      apply (Hdealt _ (last :: dealt)), Permutation_cons_append.
  Qed.

  (** ** The bound *)

  Fixpoint floors_from (g : group) (held : mix) (mixes : list mix) : list Z :=
    match mixes with
    | [] => repeat (least_load (tables g) held) (opens g)
    | next :: later => let held := zip Z.add held next in least_load (tables g) held :: floors_from g held later
    end.

  Definition floors_of (g : group) : list Z :=
    with_floor (pred (machines_in g)) (load_of_jobs (stock g)) (floors_from g (mix_of []) (mixes g)).

  Lemma reaches_floors {g dealt open} : shares g dealt open -> reaches 0 (floors_of g) (loads_of (dealt ++ open)).
  Proof.
    intros Hshares. pose proof (sum_of_group Hshares) as Hsum. pose proof (count_of_group Hshares) as Hcount.
    destruct Hshares as [Htables Hmixes Hopens _ Hjobs].
    assert (Hfrom : forall before, Permutation (before ++ concat dealt ++ concat open) (stock g) ->
      reaches (load_of_jobs before) (floors_from g (mix_of before) (map mix_of dealt)) (loads_of (dealt ++ open))).
    { clear - Htables Hopens are_distinct.
      induction dealt as [| m dealt IH]; intros before H; cbn [map floors_from app loads_of].
      - assert (Hleast : least_load (tables g) (mix_of before) <= load_of_jobs before)
          by (rewrite Htables; apply least_load_le; [| eexists]; eauto).
        rewrite <- Hopens. revert Hleast. generalize (load_of_jobs before). clear.
        induction open as [| m open IH]; cbn; [auto |]. pose proof (jobs_nonneg m). intros. split; [| apply IH]; lia.
      - cbn [reaches]. rewrite mix_app, <- sum_app, <- map_app, Htables. split; [| apply IH; by_counting].
        apply least_load_le; [auto | exists (concat dealt ++ concat open); by_counting]. }
    specialize (Hfrom [] Hjobs). rewrite Hmixes in Hfrom. unfold floors_of. rewrite <- Hsum, <- Hcount.
    destruct (loads_of (dealt ++ open)) as [| load loads]; [now destruct (floors_from _ _ _) |].
    rewrite <- (app_nil_r (load :: loads)) at 3. apply reaches_with; now rewrite ?app_nil_r.
  Qed.

  Fixpoint take_groups (r : room) (groups : list group) : option room :=
    match groups with
    | [] => Some r
    | g :: later =>
        match take_tiers r (floors_of g) (load_of_jobs (stock g)) with Some r => take_groups r later | None => None end
    end.

  Lemma groups_fit {groups all others} : Forall2 may_have groups all -> forall r, fits r (concat all ++ others) ->
    exists rest, take_groups r groups = Some rest /\ fits rest others.
  Proof.
    induction 1 as [| g loads groups all (dealt & open & Hshares & Hloads) _ IH]; intros r Hfits; [now exists r |].
    apply (fun H => fits_perm (loads_of (dealt ++ open) ++ concat all ++ others) H) in Hfits; [| by_counting].
    destruct (floors_fit Hfits (reaches_floors Hshares)) as (r' & E & Hrest).
    cbn [take_groups]. rewrite <- (sum_of_group Hshares), E. auto.
  Qed.

  (** ** The load of the first machines *)

  Fixpoint first_refused (fuel : nat) (may_carry : Z -> bool) (allowed refused : Z) : Z :=
    match fuel with
    | O => refused
    | S fuel =>
        let middle := (allowed + refused) / 2 in
        if refused - allowed <=? 1 then refused
        else if may_carry middle then first_refused fuel may_carry middle refused
        else first_refused fuel may_carry allowed middle
    end.

  (** The least and the most that the first k + 1 machines may carry, if [own] is the room of the group alone. *)
  Definition window_above (own : room) (g : group) (k : nat) : Z * Z :=
    let floors := floors_of g in let all := load_of_jobs (stock g) in
    let may_carry load := negb (is_none (take_tiers own (with_floor k load floors) all)) in
    let refused := first_refused 70 may_carry (nth k floors 0) (all + 1) in
    (nth k floors 0, if may_carry refused then all else refused - 1).

  Lemma front_in_window {own g front back open k} : shares g (front ++ back) open -> length front = S k ->
    fits own (loads_of ((front ++ back) ++ open)) ->
    fst (window_above own g k) <= load_of_jobs (concat front) <= snd (window_above own g k).
  Proof.
    intros Hshares Hk Hfits. pose proof (reaches_floors Hshares) as Hreaches. pose proof (sum_of_group Hshares) as Hsum.
    rewrite sum_by_concat. fold (loads_of front). rewrite <- (map_length (fun m => load_of_jobs m)) in Hk.
    fold (loads_of front) in Hk.
    assert (Hrest : 0 <= sum (loads_of (back ++ open))) by (apply sum_by_nonneg; auto using jobs_nonneg).
    replace (loads_of ((front ++ back) ++ open)) with (loads_of front ++ loads_of (back ++ open)) in *
      by (unfold loads_of; now rewrite <- map_app, app_assoc).
    revert Hk Hfits Hreaches Hsum Hrest. generalize (loads_of front) (loads_of (back ++ open)).
    intros block rest Hk Hfits Hreaches Hsum Hrest.
    unfold window_above. set (refused := first_refused _ _ _ _). clearbody refused. cbn [fst snd]. rewrite <- Hsum.
    split.
    - destruct (reaches_block k _ _ _ Hreaches) as (block' & rest' & E & Hk' & ? & _);
        [rewrite (reaches_length _ _ _ Hreaches), app_length; lia |].
      apply (f_equal (firstn (S k))) in E. rewrite <- Hk in E at 1.
      rewrite <- Hk', !firstn_app, !Nat.sub_diag, !firstn_all, !app_nil_r in E. now subst.
    - destruct (take_tiers _ _ _) eqn:E; cbn [is_none negb]; [rewrite sum_app; lia |].
      destruct (Z_le_dec refused (sum block)); [| lia]. rewrite <- (app_nil_r (block ++ rest)) in Hfits.
      destruct (floors_fit Hfits (reaches_with refused _ _ k _ _ Hreaches Hk ltac:(lia))) as (? & ? & _). congruence.
  Qed.

  (** ** Dealing *)

  (** The mixes within [left] whose nominal load is in [from .. to]. *)
  Fixpoint mixes_within (rates left : list Z) (from to : Z) : list mix :=
    if (to <? 0) || (sum (zip (fun rate count => Z.abs rate * count) rates left) <? from) then []
    else match left with
         | [] => [[]]
         | most :: later =>
             flat_map (fun count => let own := Z.abs (hd 0 rates) * count in
                                    map (cons count) (mixes_within (tl rates) later (from - own) (to - own)))
                      (numbers_from 0 (S (Z.to_nat most)))
         end.

  Lemma is_among_mixes {m left} : Forall2 (fun count most => 0 <= count <= most) m left -> forall rates from to,
    from <= sum (zip (fun rate count => Z.abs rate * count) rates m) <= to -> In m (mixes_within rates left from to).
  Proof.
    assert (Hbounds : forall m left, Forall2 (fun count most => 0 <= count <= most) m left -> forall rates,
      0 <= sum (zip (fun rate count => Z.abs rate * count) rates m) <=
        sum (zip (fun rate count => Z.abs rate * count) rates left)).
    { induction 1 as [| ? ? ? ? ? _ IH]; intros [| rate later]; cbn; try lia. specialize (IH later). nia. }
    intros H. induction H as [| count most m left Hcount H IH]; intros all from to Hnominal; cbn [mixes_within].
    - replace (_ || _) with false by (destruct all; cbn in *; lia). now left.
    - specialize (Hbounds _ _ (Forall2_cons _ _ Hcount H) all). replace (_ || _) with false by lia.
      apply in_flat_map. exists count. split; [apply in_numbers; lia |]. apply in_map, IH. destruct all; cbn in *; lia.
  Qed.

  (** A group for each mix that the highest of the open machines can have. Its nominal load is at least their mean. *)
  Definition deals (g : group) : list group :=
    let left := zip Z.sub (mix_of (stock g)) (joined_mix clusters (mixes g)) in
    let possible := mixes_within rates left (nominal left / Z.of_nat (opens g)) (highest g / tie_place) in
    map (fun m => Build_group (stock g) (tables g) (mixes g ++ [m]) (pred (opens g)) (rank m))
        (filter (fun m => rank m <=? highest g) possible).

  Lemma nominal_app a b : nominal (mix_of (a ++ b)) = nominal (mix_of a) + nominal (mix_of b).
  Proof.
    unfold nominal, Stock.mix_of. clear. revert rates.
    induction clusters as [| c later IH]; intros [| rate others]; cbn [map zip sum]; rewrite ?IH, ?map_app, ?sum_app;
      lia.
  Qed.

  Lemma some_highest (f : list Z -> Z) l : l <> [] -> exists x, In x l /\ forall y, In y l -> f y <= f x.
  Proof.
    induction l as [| a [| b l] IH]; [easy | exists a; cbn; intuition (subst; lia) |]. intros _.
    destruct IH as (x & ? & Hx); [easy |]. remember (b :: l) as rest.
    destruct (Z_le_dec (f a) (f x)); [exists x | exists a]; (split; [cbn; auto | intros y [<- | ?%Hx]; lia]).
  Qed.

  Theorem one_deal_is_right {g loads} : may_have g loads -> opens g <> O ->
    exists next, In next (deals g) /\ may_have next loads.
  Proof.
    intros (dealt & open & [Htables Hmixes Hopens Hranks Hjobs] & Hloads) Hsome.
    destruct (some_highest (fun m => rank (mix_of m)) open) as (m & Hin & Hhighest);
      [now intros ->; cbn in Hopens; congruence |].
    destruct (to_front Hin) as (rest & Hopen). pose proof (concat_perm Hopen) as Hconcat. eexists. split.
    - unfold deals. replace (joined_mix _ _) with (mix_of (concat dealt)) by now rewrite <- Hmixes, mix_concat.
      rewrite (mix_rest _ Hjobs).
      apply in_map_iff. exists (mix_of m). split; [reflexivity |]. apply filter_In.
      split; [| now apply Z.leb_le, Hranks].
      apply is_among_mixes.
      { pose proof (fun c => count_of_part c (member_part (Permutation_refl _) Hin)). unfold Stock.mix_of. clear - H.
        induction clusters; constructor; auto. }
      fold (nominal (mix_of m)). split; [| rewrite <- nominal_of_rank; apply Z.div_le_mono; [reflexivity | auto]].
      apply Z.div_le_upper_bound; [lia |]. rewrite <- Hopens. clear - Hhighest. rename Hhighest into H.
      induction open as [| other open IH]; cbn [concat length].
      + pose proof (nominal_app [] []). cbn [app] in *. lia.
      + specialize (IH ltac:(auto using in_cons)). specialize (H _ (in_eq _ _)).
        apply (Z.div_le_mono _ _ tie_place) in H; [| reflexivity]. rewrite !nominal_of_rank in H. rewrite nominal_app.
        lia.
    - exists (dealt ++ [m]), rest. split; [split; cbn [stock tables mixes opens highest]; auto |].
      + now rewrite map_app, Hmixes.
      + now rewrite <- Hopens, (Permutation_length Hopen).
      + intros other ?. apply Hhighest. rewrite Hopen. now right.
      + by_counting.
      + rewrite Hloads, <- app_assoc. now apply Permutation_map, Permutation_app_head.
  Qed.
End Group.
