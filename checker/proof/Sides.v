(** The branch [sides]: the crowded machines must hold exactly the smallest jobs that they can. *)

From Evenload Require Export Crowding.

(** The least that any other choice of jobs adds to the crowded machines. [has_gap] tests it. *)
Definition gap_of (cr : crowd) : Z :=
  let '(first, next) := (hd 0 (heavy cr), last (top cr) 0) in
  let exchanges := map (fun job => job - first) (top cr) ++ map (fun job => next - job) (heavy cr) in
  fold_left Z.min (filter (Z.ltb 0) exchanges) (last (top cr ++ uncounted cr) 0).

(** The crowded machines stay below [bound], or the others make do with what is left when they reach it. [bound] is on
    their squares above level loads, or else on their largest load. *)
Definition rooms_of_sides (r : room) (count load bound : Z) : room * option room :=
  let first high squares :=
    {| machines := count; total := load; low := low r; high := high; range := range r; squares := squares |} in
  let second low squares :=
    {| machines := machines r - count; total := total r - load; low := low; high := high r; range := range r;
       squares := squares |} in
  match squares r with
  | Some most =>
      let bound := Z.min (level load count + bound) (load * load + 1) in
      (first (high r) (Some (bound - 1)), Some (second (low r) (Some (most - bound))))
  | None =>
      (first (Z.min (high r) (bound - 1)) None,
       if bound <=? high r then Some (second (Z.max (low r) (bound - range r)) None) else None)
  end.

Lemma one_side_fits {r some others} bound : fits r (some ++ others) ->
  let rooms := rooms_of_sides r (len some) (sum some) bound in
  fits (fst rooms) some \/ exists second, snd rooms = Some second /\ fits second others.
Proof.
  intros [Hm Ht Hw Hr Hs]. rewrite app_length in Hm. rewrite sum_app in Ht. unfold rooms_of_sides.
  destruct (squares r) as [most |]; cbn [fst snd].
  - specialize (Hs _ eq_refl). rewrite sum_squares_app in Hs. set (border := Z.min _ _).
    destruct (Z_lt_dec (sum_squares some) border); [left | right; eexists; split; [reflexivity |]];
      (split; cbn [machines total low high range squares]; auto using in_or_app; try intros ? [= <-]; lia).
  - destruct (Forall_Exists_dec (fun a => a < bound) (fun a => Z_lt_dec a bound) some)
      as [Hall | (a & Ha & Hhigh)%Exists_exists].
    + left. split; cbn [machines total low high range squares]; auto using in_or_app; [| discriminate].
      rewrite Forall_forall in Hall. intros a Ha. assert (low r <= a <= high r /\ a < bound) by auto using in_or_app.
      lia.
    + right. assert (low r <= a <= high r) by auto using in_or_app. replace (bound <=? high r) with true by lia.
      eexists. split; [reflexivity |].
      split; cbn [machines total low high range squares]; auto using in_or_app; [lia | lia | | discriminate].
      intros b Hb. assert (low r <= b <= high r /\ a - b <= range r) by auto 6 using in_or_app. lia.
Qed.

Definition split_by_sides (c : case) (counted bound : Z) : option (list (option case)) :=
  match crowd_of c counted with
  | None => None
  | Some cr =>
      let rooms := rooms_of_sides (room_of c) (crowded cr) (sum (heavy cr)) bound in
      if (sand c =? 0) && has_gap cr (gap_of cr) &&
        is_overloaded_by (room_of c) (sum (heavy cr) + gap_of cr) (crowded cr)
      then Some [new_case (fst rooms) (heavy cr);
                 match snd rooms with Some r => new_case r (top cr ++ uncounted cr) | None => None end]
      else None
  end.

Theorem sides_is_sound c counted bound cases s :
  split_by_sides c counted bound = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold split_by_sides. destruct (crowd_of c counted) as [cr |] eqn:Hcrowd; [| discriminate].
  destruct (_ && _) eqn:E; [intros [= <-] Hadmits | discriminate].
  apply andb_prop in E as ((Hsand & Hgap)%andb_prop & Hover).
  apply as_packing in Hadmits as (heaps & s' & Hall & Hheaps). rewrite Hheaps in Hall by lia.
  destruct (crowded_machines Hall Hcrowd Hgap (Forall_nil _)) as (Hsplit & some & others & Hpacks & Hsome & Hheld).
  rewrite app_nil_r in Hpacks. clear Hall.
  rewrite <- Hsome in *. apply (crowd_not_overloaded Hpacks) in Hover. destruct Hheld as [Hheld |]; [| lia].
  destruct Hpacks as [Hfits Hjobs Hpositive]. rewrite map_app in Hfits. rewrite Hsplit in Hjobs, Hpositive.
  rewrite !Forall_app in Hpositive. rewrite <- (sum_perm Hheld), sum_concat, <- (map_length sum some).
  destruct (one_side_fits bound Hfits) as [Hfirst | (second & -> & Hsecond)].
  - left. apply (new_case_is_open some). split; tauto.
  - right. left. apply (new_case_is_open others). split; [auto | by_counting | apply Forall_app; tauto].
Qed.
