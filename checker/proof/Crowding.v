(** The leaf [crowding]. Of kM + r jobs, the r machines that hold the most hold at least r(k + 1). *)

From Evenload Require Export Case.

(** The counted jobs are [top] and [heavy], and [heavy] is the smallest r(k + 1) of them. *)
Record crowd := { crowded : Z; top : list Z; heavy : list Z; uncounted : list Z }.

Definition crowd_of (c : case) (counted : Z) : option crowd :=
  let M := machines (room_of c) in
  let count := counted mod M * (counted / M + 1) in
  if (0 <? M) && (0 <=? count) && (count <=? counted) && (counted <=? len (sizes c)) then
    let rest := skipn (Z.to_nat (counted - count)) (sizes c) in
    Some {| crowded := counted mod M; top := firstn (Z.to_nat (counted - count)) (sizes c);
            heavy := firstn (Z.to_nat count) rest; uncounted := skipn (Z.to_nat count) rest |}
  else None.

(** Whether one job more, or a job of [top] in place of another of [heavy], adds at least [gap]. *)
Definition has_gap (cr : crowd) (gap : Z) : bool :=
  let first := hd 0 (heavy cr) in
  let next := last (top cr) (first + gap) in
  (0 <=? gap) && forallb (fun job => (next <=? job) && ((job =? first) || (first + gap <=? job))) (top cr) &&
  forallb (fun job => (job =? first) || (job + gap <=? next)) (heavy cr) &&
    forallb (Z.leb gap) (top cr ++ uncounted cr).

Lemma fullest {A} (f : A -> Z) l count : (count <= length l)%nat ->
  exists some others, Permutation l (some ++ others) /\ length some = count /\
    (0 <= sum_by f some \/ Forall (fun x => f x < 0) others).
Proof.
  induction count as [| count IH]; intros Hcount; [exists [], l; cbn; auto with zarith |].
  destruct IH as (some & others & Hl & <- & H); [lia |].
  destruct (Forall_Exists_dec (fun x => f x < 0) (fun x => Z_lt_dec (f x) 0) others) as [Hall | Hone].
  - destruct Hall as [| x others _ Hall]; [rewrite (Permutation_length Hl), app_nil_r in Hcount; lia |].
    exists (x :: some), others. rewrite Hl, <- Permutation_middle. auto.
  - apply Exists_exists in Hone as (x & Hin & Hx).
    destruct H as [H | H]; [| rewrite Forall_forall in H; now apply H in Hin].
    apply to_front in Hin as (rest & Hrest). exists (x :: some), rest.
    rewrite Hl, Hrest, <- Permutation_middle. cbn. auto with zarith.
Qed.

Lemma pigeonhole {A} (f : A -> Z) l k r : 0 <= r <= len l -> sum_by f l = k * len l + r ->
  exists some others, Permutation l (some ++ others) /\ len some = r /\ r * (k + 1) <= sum_by f some.
Proof.
  intros Hr Hsum.
  destruct (fullest (fun x => f x - (k + 1)) l (Z.to_nat r)) as (some & others & Hl & Hlength & H); [lia |].
  assert (Hsome : len some = r) by lia. exists some, others. repeat split; [auto | auto |]. destruct H as [H | H].
  - rewrite sum_by_sub, sum_by_const, Hsome in H. lia.
  - rewrite (sum_by_perm _ Hl), (Permutation_length Hl), map_app, sum_app, app_length in Hsum.
    assert (sum_by f others <= len others * k); [| nia].
    rewrite <- sum_by_const. apply sum_by_le. rewrite Forall_forall in H. intros x ?%H. lia.
Qed.

Definition joined (halves : list Z * list Z) : list Z := fst halves ++ snd halves.

Lemma concat_joined l : Permutation (concat (map joined l)) (concat (map fst l) ++ concat (map snd l)).
Proof. induction l; cbn; [auto | unfold joined at 1; by_counting]. Qed.

(** Tells, on each machine, the counted jobs from the others. *)
Lemma mark s : forall counted others, Permutation (concat s) (counted ++ others) ->
  exists l, map sum (map joined l) = map sum s /\
    Permutation (concat (map fst l)) counted /\ Permutation (concat (map snd l)) others.
Proof.
  induction s as [| machine s IH]; intros counted others H.
  - apply Permutation_nil, app_eq_nil in H as (-> & ->). now exists [].
  - apply quarters in H as (a & b & c & d & Hmachine & (l & Hloads & ? & ?)%IH & ? & ?).
    exists ((a, b) :: l). cbn. rewrite Hloads, (sum_perm Hmachine). repeat split; by_counting.
Qed.

Lemma exchange gap extra given : 0 <= gap -> forall taken, (length given <= length taken)%nat ->
  (forall x y, In x taken -> In y given -> x = y \/ y + gap <= x) -> (forall x, In x (taken ++ extra) -> gap <= x) ->
  Permutation (taken ++ extra) given \/ sum given + gap <= sum (taken ++ extra).
Proof.
  intros Hgap. induction given as [| y given IH]; intros taken Hlength Hswap Hadd.
  - destruct (taken ++ extra) as [| x rest]; [auto | right]. cbn in *.
    assert (gap <= x) by auto.
    assert (Hrest : len rest * gap <= sum_by (fun x => x) rest) by auto using sum_by_at_least.
    rewrite map_id in Hrest. nia.
  - destruct taken as [| x taken]; cbn in *; [lia |].
    destruct (IH taken) as [H | H], (Hswap x y) as [-> | Hxy]; auto; try lia.
    rewrite (sum_perm H). lia.
Qed.

(** The crowded machines hold exactly the heavy jobs, or else at least [gap] more. *)
Lemma crowded_machines {c heaps s counted cr gap} :
  packs (room_of c) (sizes c ++ heaps) s -> crowd_of c counted = Some cr -> has_gap cr gap = true ->
    Forall (Z.le gap) heaps ->
  sizes c = top cr ++ heavy cr ++ uncounted cr /\
  exists some others, packs (room_of c) (sizes c ++ heaps) (some ++ others) /\ len some = crowded cr /\
    (Permutation (concat some) (heavy cr) \/ sum (heavy cr) + gap <= sum (concat some)).
Proof.
  intros [Hfits Hjobs Hpositive] Hcrowd Hgap Hheaps. set (M := machines (room_of c)).
  assert (sizes c = top cr ++ heavy cr ++ uncounted cr /\ 0 <= crowded cr <= M /\
          len (heavy cr) = crowded cr * (counted / M + 1) /\ len (top cr) + len (heavy cr) =
            counted / M * M + crowded cr)
    as (Hsplit & Hcrowded & Hheavy & Hcounted).
  { unfold crowd_of in Hcrowd. fold M in Hcrowd. destruct (_ && _) eqn:E; [injection Hcrowd as <- | discriminate].
    cbn [top heavy uncounted crowded]. rewrite !firstn_skipn, !firstn_length, skipn_length.
    pose proof (Z.mod_pos_bound counted M). pose proof (Z.div_mod counted M). split; [reflexivity | lia]. }
  split; [exact Hsplit |]. clear Hcrowd.
  destruct (mark s (top cr ++ heavy cr) (uncounted cr ++ heaps)) as (l & Hloads & Hfst & Hsnd);
    [now rewrite Hjobs, Hsplit, <- !app_assoc |].
  rewrite <- Hloads in Hfits. pose proof (fits_machines _ _ Hfits) as Hm. rewrite !map_length in Hm. fold M in Hm.
  assert (count_of : forall l : list (list Z * list Z), sum_by (fun it => len (fst it)) l = len (concat (map fst l)))
    by (intros l'; induction l'; cbn; rewrite ?app_length; lia).
  destruct (pigeonhole (fun it => len (fst it)) l (counted / M) (crowded cr)) as (some & others & Hl & Hsome & Hheld);
    [lia | rewrite count_of, (Permutation_length Hfst), app_length; lia |].
  exists (map joined some), (map joined others). rewrite <- map_app, map_length. split; [| split; [exact Hsome |]].
  { apply (@packs_perm _ _ (map joined l)); [split; auto | now apply Permutation_map].
    now rewrite concat_joined, Hfst, Hsnd, Hsplit, <- !app_assoc. }
  rewrite (concat_perm (Permutation_map _ Hl)), map_app, concat_app in Hfst.
  rewrite (concat_perm (Permutation_map _ Hl)), map_app, concat_app in Hsnd.
  apply quarters in Hfst as (taken & kept & rest & given & Hheld' & _ & Htop & Hkept).
  rewrite count_of, (Permutation_length Hheld'), app_length in Hheld.
  rewrite (Permutation_length Hkept), app_length in Hheavy.
  unfold has_gap in Hgap. rewrite !andb_true_iff, !forallb_forall in Hgap.
  destruct Hgap as (((Hgap & Htops) & Hheavies) & Hall).
  pose proof (concat_joined some) as Hjoined.
  destruct (exchange gap (concat (map snd some)) given ltac:(lia) taken) as [H | H];
    [lia | | | left; by_counting | right].
  - intros x y Hx Hy.
    specialize (Htops x ltac:(rewrite Htop; auto using in_or_app)).
    specialize (Hheavies y ltac:(rewrite Hkept; auto using in_or_app)). lia.
  - intros x [Hx | Hx]%in_app_or; [apply Z.leb_le, Hall; rewrite Htop; auto using in_or_app |].
    rewrite Forall_forall in Hheaps.
    destruct (in_app_or (uncounted cr) heaps x); [rewrite <- Hsnd | apply Z.leb_le, Hall |]; auto using in_or_app.
  - rewrite (sum_perm Hjoined), (sum_perm Hkept), !sum_app, (sum_perm Hheld') in *. rewrite sum_app. lia.
Qed.

Lemma crowd_not_overloaded {r jobs some others load} :
  packs r jobs (some ++ others) -> is_overloaded_by r load (len some) = true -> sum (concat some) < load.
Proof.
  intros [Hfits _ _] H. rewrite map_app in Hfits. rewrite sum_concat. apply (not_overloaded Hfits).
  now rewrite map_length.
Qed.

Definition closes_by_crowding (c : case) (counted : Z) : bool :=
  match crowd_of c counted with
  | Some cr => has_gap cr 0 && is_overloaded_by (room_of c) (sum (heavy cr)) (crowded cr)
  | None => false
  end.

Theorem crowding_is_sound c counted s : closes_by_crowding c counted = true -> ~ admits c s.
Proof.
  unfold closes_by_crowding. destruct (crowd_of c counted) as [cr |] eqn:Hcrowd; [| discriminate].
  intros (Hgap & Hover)%andb_prop (heaps & s' & Hall & _)%as_packing.
  destruct (crowded_machines Hall Hcrowd Hgap) as (_ & some & others & Hpacks & Hsome & Hheld).
  { destruct Hall as [_ _ (_ & Hheaps)%Forall_app]. apply (Forall_impl _ (Z.lt_le_incl 0) Hheaps). }
  rewrite <- Hsome in Hover. apply (crowd_not_overloaded Hpacks) in Hover. destruct Hheld as [?%sum_perm |]; lia.
Qed.
