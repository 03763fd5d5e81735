(** The branch [fill]: a case for each set that the machine with the largest job may hold. *)

From Evenload Require Export Case Window.

Definition after_filling (c : case) (set : list Z) : option case :=
  match take (room_of c) (sum_by (size c) set) 1, without set (jobs c) with
  | Some r, Some rest => bare_case r (size c) rest (filter (has (kinds rest)) (numbered c))
  | _, _ => None
  end.

Lemma rest_is_open {c s m set} :
  admits c s -> sand c = 0 -> In m s -> Permutation set (held m) -> is_open (after_filling c set).
Proof.
  intros Hadmits Hsand (others & Hs)%to_front Hset. pose proof Hadmits as [Hfits Hjobs Hsizes _ _ _ _ _].
  rewrite (map_ext_in _ (fun it => sum_by (size c) (held it))) in Hfits
    by (intros it ?%(grains_within Hadmits); unfold load; lia).
  apply (fun H => fits_perm _ H (Permutation_map _ Hs)), take_one in Hfits as (r & Er & Hfits).
  rewrite (concat_perm (Permutation_map _ Hs)) in Hjobs. cbn in Hjobs. rewrite <- Hset in Hjobs.
  destruct (without_perm _ _ _ Hjobs) as (rest & Erest & Hrest). unfold after_filling.
  rewrite (sum_by_perm _ Hset), Er, Erest.
  apply (bare_case_is_open _ _ _ _ (map held others)); [now rewrite map_map | auto |].
  intros job Hin. apply Hsizes. rewrite <- Hjobs, Hrest. auto using in_or_app.
Qed.

(** The sets with the first job that a machine could hold. *)
Definition sets_with (c : case) (job : Z) (rest : list Z) : list (list Z) :=
  let loads := window (room_of c) in
  map (cons job) (sets_in_window (size c) (fst loads - size c job) (snd loads - size c job) rest).

Lemma one_is_held {c s job rest} : admits c s -> sand c = 0 -> jobs c = job :: rest ->
  exists m set, In m s /\ In set (sets_with c job rest) /\ Permutation set (held m).
Proof.
  intros Hadmits Hsand Ejobs.
  assert (Hjob : In job (flat_map held s)) by (rewrite flat_map_concat_map, (admits_jobs _ _ Hadmits), Ejobs; now left).
  apply in_flat_map in Hjob as (m & Hin & (company & Hm)%to_front).
  destruct (held_part Hadmits Hin) as (others & Hothers).
  pose proof (load_in_window Hadmits Hin) as Hwindow. pose proof (grains_within Hadmits Hin).
  unfold load in Hwindow. rewrite (sum_by_perm _ Hm) in Hwindow. cbn [map sum] in Hwindow. rewrite Ejobs in Hothers.
  unfold sets_with. set (least := _ - size c job). set (most := _ - size c job).
  destruct (is_in_window (size c) least most rest company) as (found & Hfound & Hcompany);
    [intros; apply Hadmits; rewrite Ejobs; now right | exists others; by_counting | lia |].
  exists m, (job :: found). repeat split; [auto | now apply in_map | by_counting].
Qed.

Definition are_same (a b : list Z) : bool := match without a b with Some [] => true | _ => false end.

Definition split_by_fill (c : case) (numbers : list (list Z)) : option (list (option case)) :=
  let given := map (map (fun number => match kind_numbered c number with Some kind => kind | None => 0 end)) numbers in
  match jobs c with
  | [] => None
  | job :: rest =>
      if (sand c =? 0) && (1 <? machines (room_of c)) &&
        forallb (fun set => negb (is_none (without set (jobs c)))) given &&
         forallb (fun possible => existsb (fun set => are_same set possible) given) (sets_with c job rest)
      then Some (map (after_filling c) given) else None
  end.

Theorem fill_is_sound c numbers cases s : split_by_fill c numbers = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold split_by_fill. set (given := map _ numbers). destruct (jobs c) as [| job rest] eqn:Ejobs; [discriminate |].
  destruct (_ && _) eqn:E; [intros [= <-] Hadmits | discriminate]. rewrite !andb_true_iff, Z.eqb_eq in E.
  destruct E as (((Hsand & _) & _) & Hall), (one_is_held Hadmits Hsand Ejobs)
    as (m & possible & Hin & Hpossible & Hheld).
  rewrite forallb_forall in Hall. apply Hall, existsb_exists in Hpossible as (set & Hset & Hsame).
  unfold are_same in Hsame.
  destruct (without set possible) as [[|] |] eqn:E; try discriminate. apply without_is_exact in E.
  apply Exists_map, Exists_exists. exists set. split; [auto |]. apply (rest_is_open Hadmits Hsand Hin). by_counting.
Qed.
