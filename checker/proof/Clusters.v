(** The leaf [clusters]: however much of each cluster of sizes each machine holds, the loads are too uneven. *)

From Evenload Require Export Moves.

Fixpoint without_mix (m : mix) (all : list mix) : list mix :=
  match all with [] => [] | first :: rest => if list_eq_dec Z.eq_dec first m then rest
    else first :: without_mix m rest end.

Lemma without_mix_perm m all : In m all -> Permutation all (m :: without_mix m all).
Proof.
  induction all as [| first rest IH]; [easy |]. cbn. destruct (list_eq_dec _ first m) as [-> |]; [auto |].
  intros [| H%IH]; [easy |]. rewrite H at 1. apply perm_swap.
Qed.

Section Search.
  Variables (clusters rates : list Z) (narrow : Z).
  Hypothesis are_distinct : NoDup clusters.
  Local Notation mix_of := (mix_of clusters).
  Local Notation may_have := (may_have clusters rates).
  Local Notation shares := (shares clusters rates).

  Definition is_possible (r : room) (groups : list group) : Prop :=
    exists all, Forall2 may_have groups all /\ fits r (concat all).

  Definition refutes_truly (refutes : room -> list group -> bool) : Prop :=
    forall r groups, refutes r groups = true -> ~ is_possible r groups.

  (** Goes on with one more group. A single machine only takes its load from the room. *)
  Definition with_group (refutes : room -> list group -> bool) (jobs : list Z) (mixes : list mix) (opens :
    nat) (highest : Z)
      (r : room) (groups : list group) : bool :=
    if Nat.eqb (length mixes + opens) 1
    then match take r (load_of_jobs jobs) 1 with Some r => refutes r groups | None => true end
    else refutes r (tidied clusters (Build_group jobs (tables_of clusters jobs) mixes opens highest) :: groups).

  Lemma with_group_is_sound {refutes jobs mixes opens highest r groups loads all} : refutes_truly refutes ->
    with_group refutes jobs mixes opens highest r groups = true ->
    may_have (Build_group jobs (tables_of clusters jobs) mixes opens highest) loads -> Forall2 may_have groups all ->
    ~ fits r (loads ++ concat all).
  Proof.
    unfold with_group. intros Hrefutes H Hgroup Hall Hfits.
    destruct (Nat.eqb_spec (length mixes + opens) 1) as [Hone |].
    - destruct Hgroup as (dealt & open & Hshares & Hloads).
      pose proof (sum_of_group _ _ Hshares) as Hsum. pose proof (count_of_group _ _ Hshares) as Hcount.
      rewrite <- (sum_perm Hloads) in Hsum. rewrite <- (Permutation_length Hloads) in Hcount.
      unfold machines_in in Hcount.
      cbn [stock Group.mixes Group.opens] in *.
      destruct (take_some Hfits) as (rest & E & Hrest); [intros ->; cbn in Hcount; lia |].
      rewrite Hsum, Hcount, Hone in E. change (Z.of_nat 1) with 1 in E. rewrite E in H. apply (Hrefutes _ _ H).
      now exists all.
    - apply (Hrefutes _ _ H). exists (loads :: all). auto using tidied_may_have.
  Qed.

  (** Tries each job set in the window on the machines with the mixes [inside]. They hold the jobs [forced]. *)
  Definition split (refutes : room -> list group -> bool) (r : room) (g : group) (others : list group)
      (inside outside : list mix) (forced : list Z) (loads : Z * Z) : bool :=
    let refutes_set set :=
      match without set (stock g) with
      | Some rest => with_group (with_group refutes rest outside (opens g) (highest g)) (rev' set) inside 0 0 r others
      | None => true
      end in
    match without forced (stock g) with
    | Some free =>
        for_sets refutes_set (stages clusters free) forced (zip Z.sub (joined_mix clusters inside) (mix_of forced))
                 (fst loads - load_of_jobs forced) (snd loads - load_of_jobs forced) (fresh free)
    | None => true
    end.

  Lemma split_is_sound {refutes r g others forced loads} front back open all : refutes_truly refutes ->
    split refutes r g others (map mix_of front) (map mix_of back) forced loads = true ->
    Permutation (concat front ++ concat back ++ concat open) (stock g) -> length open = opens g ->
    (forall m, In m open -> rank rates (mix_of m) <= highest g) -> part_of forced (concat front) ->
    fst loads <= load_of_jobs (concat front) <= snd loads -> Forall2 may_have others all ->
    ~ fits r (loads_of front ++ loads_of (back ++ open) ++ concat all).
  Proof.
    intros Hrefutes H Hjobs Hopens Hranks (more & Hfront) Hwindow Hall Hfits. unfold split in H.
    destruct (without_perm forced (more ++ concat back ++ concat open) (stock g)) as (free & E & Hfree);
      [by_counting |].
    rewrite E, mix_concat, (mix_rest _ Hfront) in H. rewrite <- (sum_by_perm _ Hfront), map_app, sum_app in Hwindow.
    assert (Hmore : part_of more free) by (eexists; eauto).
    apply (set_is_tried _ are_distinct) in H as (set & H & Hset);
      [| auto | now intros ?%(part_in Hmore)%is_fresh | lia].
    destruct (without_perm set (concat back ++ concat open) (stock g)) as (rest & Erest & Hrest); [by_counting |].
    rewrite Erest in H.
    assert (Hin : may_have (Build_group (rev' set) (tables_of clusters (rev' set)) (map mix_of front) 0 0)
      (loads_of front)).
    { exists front, []. rewrite app_nil_r. repeat split; try easy. cbn [stock]. unfold rev'.
      rewrite <- rev_alt, <- Permutation_rev. by_counting. }
    assert (Hout : may_have (Build_group rest (tables_of clusters rest) (map mix_of back) (opens g) (highest g))
      (loads_of (back ++ open)))
      by now exists back, open.
    unfold with_group at 1 in H. destruct (Nat.eqb_spec (length (map mix_of front) + 0) 1) as [Hone |].
    - rewrite map_length in Hone. destruct front as [| m [|]]; try (cbn in Hone; lia).
      apply take_one in Hfits as (r' & Er & Hfits). unfold rev' in H. rewrite <- rev_alt in H.
      rewrite (@sum_by_perm _ job_size (rev set) m), Er in H by (rewrite <- Permutation_rev; by_counting).
      exact (with_group_is_sound Hrefutes H Hout Hall Hfits).
    - apply (with_group_is_sound Hrefutes H Hout (Forall2_cons _ _ (tidied_may_have _ _ Hin) Hall)),
        (fits_perm _ Hfits).
      clear. by_counting.
  Qed.

  (** [own] is the room of [g] alone. *)
  Definition make_move (refutes : room -> list group -> bool) (r own : room) (g : group) (others : list group) (next :
    move) : bool :=
    let lone forced m := split refutes r g others [m] (without_mix m (mixes g)) forced (window own) in
    match next with
    | Deal => negb (Nat.eqb (opens g) 0) &&
      forallb (fun it => refutes r (tidied clusters it :: others)) (deals clusters rates g)
    | Border k =>
        Nat.ltb k (length (mixes g)) &&
        split refutes r g others (firstn (S k) (mixes g)) (skipn (S k) (mixes g)) [] (window_above clusters own g k)
    | Lone m => if in_dec (list_eq_dec Z.eq_dec) m (mixes g) then lone [] m else false
    | Place job => Nat.eqb (opens g) 0 && has (stock g) job &&
      forallb (lone [job]) (nodup (list_eq_dec Z.eq_dec) (mixes g))
    end.

  Lemma move_is_sound {refutes r own g others next loads all} : refutes_truly refutes ->
    make_move refutes r own g others next = true -> may_have g loads -> Forall2 may_have others all -> fits own loads ->
    ~ fits r (loads ++ concat all).
  Proof.
    intros Hrefutes H Hgroup Hall Hown Hfits. pose proof Hgroup as (dealt & open & Hshares & Hloads).
    pose proof Hshares as [_ Hmixes Hopens Hranks Hjobs]. apply (fun H => fits_perm _ H Hloads) in Hown.
    assert (Hlone : forall forced m, In m dealt -> part_of forced m ->
      split refutes r g others [mix_of m] (without_mix (mix_of m) (mixes g)) forced (window own) <> true).
    { intros forced m Hin Hforced Hsplit. destruct (to_front Hin) as (rest & Hrest).
      assert (Hback : Permutation (without_mix (mix_of m) (mixes g)) (map mix_of rest)).
      { apply (Permutation_cons_inv (a := mix_of m)).
        rewrite <- without_mix_perm, <- Hmixes; [apply (Permutation_map _ Hrest) |].
        rewrite <- Hmixes. now apply in_map. }
      apply Permutation_map_inv in Hback as (back & E & Hback). rewrite E in Hsplit. rewrite Hback in Hrest.
      apply (split_is_sound [m] back open all Hrefutes Hsplit); auto; cbn [concat]; rewrite ?app_nil_r; auto.
      - now rewrite <- Hjobs, (concat_perm Hrest), app_assoc.
      - apply (in_window Hown), (in_map (fun m => load_of_jobs m)). auto using in_or_app.
      - apply (fits_perm _ Hfits). rewrite Hloads, app_assoc. apply Permutation_app_tail.
        apply (@Permutation_map _ _ _ _ ((m :: back) ++ open)). now apply Permutation_app_tail. }
    destruct next as [| k | m | job]; cbn [make_move] in H; rewrite ?andb_true_iff, ?forallb_forall in H.
    - destruct H as (Hsome%negb_true_iff%Nat.eqb_neq & H), (one_deal_is_right _ _ Hgroup Hsome) as (next & Hnext%H & ?).
      apply (Hrefutes _ _ Hnext). exists (loads :: all). auto using tidied_may_have.
    - destruct H as (Hk%Nat.ltb_lt & H). rewrite <- Hmixes, firstn_map, skipn_map in H.
      rewrite <- Hmixes, map_length in Hk.
      rewrite <- (firstn_skipn (S k) dealt) in Hshares, Hown, Hjobs, Hloads.
      apply (split_is_sound _ _ open all Hrefutes H); auto.
      + now rewrite app_assoc, <- concat_app.
      + now exists (concat (firstn (S k) dealt)).
      + apply (front_in_window _ _ are_distinct Hshares); [apply firstn_length_le; lia | auto].
      + apply (fits_perm _ Hfits). unfold loads_of in *. now rewrite Hloads, app_assoc, <- map_app, app_assoc.
    - destruct (in_dec (list_eq_dec Z.eq_dec) m (mixes g)) as [Hin |]; [| discriminate]. rewrite <- Hmixes in Hin.
      apply in_map_iff in Hin as (own_jobs & <- & Hin). apply (Hlone [] own_jobs); [auto | now exists own_jobs | auto].
    - destruct H as ((Hnone%Nat.eqb_eq & Hjob%has_in) & H). destruct open; [| cbn in Hopens; congruence].
      rewrite <- Hjobs, app_nil_r in Hjob. apply in_concat in Hjob as (m & Hin & (rest & Hrest)%to_front).
      apply (Hlone [job] m); [auto | now exists rest | apply H, nodup_In; rewrite <- Hmixes; now apply in_map].
  Qed.

  Fixpoint refute_groups (fuel : nat) (r : room) (groups : list group) : bool :=
    match fuel with
    | O => false
    | S fuel =>
        is_none (take_groups clusters r groups) ||
        match next_move clusters narrow r groups with
        | Some (place, next) =>
            match skipn place groups with
            | g :: later =>
                let others := firstn place groups ++ later in
                match take_groups clusters r others with
                | Some own => make_move (refute_groups fuel) r own g others next
                | None => true
                end
            | [] => false
            end
        | None => false
        end
    end.

  Theorem groups_are_refuted fuel : refutes_truly (refute_groups fuel).
  Proof.
    induction fuel as [| fuel IH]; [discriminate |]. intros r groups H (all & Hall & Hfits). cbn [refute_groups] in H.
    destruct (groups_fit (others := []) _ _ are_distinct Hall r) as (? & E & _); [now rewrite app_nil_r |].
    rewrite E in H. clear E. destruct (next_move _ _ _ _) as [(place, next) |]; [| discriminate].
    rewrite <- (firstn_skipn place groups) in Hall. destruct (skipn place groups) as [| g later]; [discriminate |].
    apply Forall2_app_inv_l in Hall as (before & after & Hbefore & Hafter & ->).
    inversion_clear Hafter as [| ? loads ? rest Hgroup Hrest] in Hfits.
    pose proof (Forall2_app Hbefore Hrest) as Hothers.
    destruct (groups_fit (others := loads) _ _ are_distinct Hothers r) as (own & E & Hown);
      [apply (fits_perm _ Hfits); by_counting |].
    rewrite E in H. apply (move_is_sound IH H Hgroup Hothers Hown), (fits_perm _ Hfits). by_counting.
  Qed.
End Search.

(** [kinds] has a cluster and a count for each kind in turn. A loose job is put in a cluster after the last. *)
Definition coded (c : case) (kinds : list (Z * Z)) (job : Z) : Z :=
  let tag it := if snd it =? 0 then 127 * cluster_place else fst it * cluster_place + snd it in
  size c job * size_place + by_kind (numbered c) (map tag kinds ++ map (fun _ => tag (0, 0)) (numbered c)) job mod
    size_place.

Definition closes_by_clusters (c : case) (kinds : list (Z * Z)) (narrow : Z) : bool :=
  let all := sort_by cluster_of (map (coded c kinds) (jobs c)) in
  let clusters := numbers_from 0 (S (Z.to_nat (Z.min 126 (largest (map fst kinds))))) in
  let rate cluster := Z.max 1 (sum_by (size_in cluster) all / sum_by (count_in cluster) all) in
  let rates := map rate clusters in let count := Z.to_nat (machines (room_of c)) in
  let first := Build_group all (tables_of clusters all) [] count ((nominal rates (mix_of clusters all) + 1) * tie_place)
    in
  (sand c =? 0) && (len kinds <=? len (numbered c)) &&
    refute_groups clusters rates narrow (3 * count) (room_of c) [first].

Lemma numbers_are_distinct count : forall first, NoDup (numbers_from first count).
Proof. induction count; constructor; [rewrite in_numbers; lia | auto]. Qed.

Lemma rank_of_part clusters rates {set jobs} : part_of set jobs ->
  rank rates (mix_of clusters set) <= (nominal rates (mix_of clusters jobs) + 1) * tie_place.
Proof.
  intros (others & H). rewrite <- (mix_perm _ H), nominal_app. unfold rank.
  assert (0 <= nominal rates (mix_of clusters others)).
  { unfold nominal, mix_of. revert rates. induction clusters as [| c later IH]; intros [| rate rates]; cbn; try lia.
    specialize (IH rates). pose proof (counts_nonneg c others). nia. }
  set (code := fold_left _ _ _). pose proof (Z.mod_pos_bound code tie_place eq_refl). nia.
Qed.

Theorem clusters_is_sound c kinds narrow s : closes_by_clusters c kinds narrow = true -> ~ admits c s.
Proof.
  unfold closes_by_clusters. set (all := sort_by _ _). set (clusters := numbers_from _ _).
  set (rates := map _ clusters).
  intros ((Hsand & _)%andb_prop & H)%andb_prop Hadmits.
  apply (groups_are_refuted _ _ _ (numbers_are_distinct _ _) _ _ _ H).
  set (open := map (fun m => map (coded c kinds) (held m)) s).
  assert (Hjobs : Permutation (concat open) all).
  { unfold open, all. rewrite sort_by_perm, <- (map_map held), <- concat_map. apply Permutation_map, Hadmits. }
  exists [loads_of open]. split.
  - repeat constructor. exists [], open. repeat split; auto; cbn [opens highest].
    + unfold open. rewrite map_length, <- (machine_count_of Hadmits). lia.
    + intros m Hin. apply rank_of_part, (member_part Hjobs Hin).
  - cbn [concat]. rewrite app_nil_r. unfold loads_of, open.
    rewrite map_map, (map_ext_in _ (load (size c))); [apply Hadmits |].
    intros m Hin. pose proof (grains_within Hadmits Hin). unfold load. replace (grains m) with 0 by lia.
    rewrite Z.add_0_r, map_map. f_equal. apply map_ext_in.
    intros job ?%(part_in (held_part Hadmits Hin))%(admits_sizes _ _ Hadmits).
    unfold job_size, coded. rewrite Z.div_add_l, Zmod_div by discriminate. lia.
Qed.
