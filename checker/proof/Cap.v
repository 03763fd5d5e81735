(** The branch [cap]: at most k machines are on one side of a limit, or else fewer than M - k are on the other. *)

From Evenload Require Export Case.

Inductive measured := Load | JobsFrom (size : Z) | Among (numbers : list Z).

Definition weight_of (c : case) (m : measured) : option (Z -> Z) :=
  match m with
  | Load => None
  | JobsFrom least => Some (fun job => Z.b2z (least <=? size c job))
  | Among numbers =>
      let kind_of number := match kind_numbered c number with Some kind => [kind] | None => [] end in
      let among := flat_map kind_of numbers in
      Some (fun job => Z.b2z (has among job))
  end.

(** Some machine is on the other side of a cap on loads, and all are within range of that one. *)
Definition within_reach (r : room) (c : cap) : room :=
  let reach := if at_most c =? 0 then 0 else range r in
  {| machines := machines r; total := total r; range := range r; squares := squares r;
     low := if above c then low r else Z.max (low r) (limit c + 1 - reach);
     high := if above c then Z.min (high r) (limit c + reach) else high r |}.

Lemma fits_within_reach {r c loads} : fits r loads -> at_most c < machines r ->
  sum_by (fun load => Z.b2z (counts c load)) loads <= at_most c -> fits (within_reach r c) loads.
Proof.
  intros [Hm Ht Hw Hr Hs] Hbelow Hkeeps. split; auto. intros a Ha. specialize (Hw a Ha). cbn [within_reach low high].
  destruct (at_most c =? 0) eqn:E.
  - apply to_front in Ha as (rest & Ha). rewrite (sum_by_perm _ Ha) in Hkeeps. cbn in Hkeeps.
    assert (0 <= sum_by (fun load => Z.b2z (counts c load)) rest) by (apply sum_by_nonneg; lia).
    assert (Hout : counts c a = false) by lia. unfold counts in Hout. destruct (above c); lia.
  - destruct (some_at_most_mean (fun load => Z.b2z (counts c load)) loads) as (b & Hb & Hmean); [now intros -> |].
    assert (Hout : counts c b = false) by (destruct (counts c b); cbn in Hmean; lia).
    pose proof (Hr a b Ha Hb). pose proof (Hr b a Hb Ha). unfold counts in Hout. destruct (above c); lia.
Qed.

(** If few machines have up to so many of some jobs, the others have more, and there must be jobs enough for that. *)
Definition has_jobs_for (c : case) (new : cap) (w : Z -> Z) : bool :=
  above new || ((machines (room_of c) - at_most new) * (limit new + 1) <=? weigh w (jobs c)).

Lemma has_enough_jobs {c new s w} :
  admits c s -> weight new = Some w -> 0 <= limit new -> keeps (size c) s new -> has_jobs_for c new w = true.
Proof.
  intros Hadmits Hweight Hlimit. unfold has_jobs_for, keeps, counts, measure.
  rewrite Hweight, <- (machine_count_of Hadmits).
  destruct (above new); [reflexivity | intros Hkeeps].
  enough ((len s - sum_by (fun m => Z.b2z (weigh w (held m) <=? limit new)) s) * (limit new + 1) <= weigh w (jobs c))
    by nia.
  unfold weigh at 2. rewrite <- (sum_by_perm _ (admits_jobs _ _ Hadmits)), sum_by_concat, map_map.
  clear - Hlimit. induction s as [| m s IH]; cbn [map sum length]; [lia |]. fold (weigh w (held m)).
  assert (0 <= weigh w (held m)) by (apply sum_by_nonneg; lia).
  destruct (weigh w (held m) <=? _) eqn:E; cbn [Z.b2z]; lia.
Qed.

Definition capped (c : case) (new : cap) : option case :=
  let with_room r := if_roomy {| room_of := r; caps := caps c ++ [new]; size := size c; jobs := jobs c;
    numbered := numbered c;
                                 apart := apart c; sand := sand c; water := water c; listed := listed c |} in
  match weight new with
  | Some w => if has_jobs_for c new w then with_room (room_of c) else None
  | None => with_room (within_reach (room_of c) new)
  end.

Lemma capped_is_open c new s :
  admits c s -> 0 <= limit new -> at_most new < machines (room_of c) -> keeps (size c) s new -> is_open (capped c new).
Proof.
  intros Hadmits Hlimit Hbelow Hkeeps. pose proof Hadmits as [].
  assert (forall it, In it (caps c ++ [new]) -> keeps (size c) s it) by (intros it [| [<- | []]]%in_app_or; auto).
  unfold capped. destruct (weight new) eqn:Hweight; rewrite ?(has_enough_jobs Hadmits Hweight Hlimit Hkeeps).
  all: apply (roomy_is_open _ s); split; auto.
  apply fits_within_reach; auto. unfold keeps, measure in Hkeeps. rewrite Hweight in Hkeeps. now rewrite map_map.
Qed.

Definition opposite (c : cap) (machines : Z) : cap :=
  {| weight := weight c; above := negb (above c); limit := limit c; at_most := machines - 1 - at_most c |}.

Lemma keeps_one size c s : keeps size s c \/ keeps size s (opposite c (len s)).
Proof.
  unfold keeps. set (own := sum_by _ s). set (other := sum_by _ s). cbn [opposite at_most].
  enough (own + other = len s * 1) by lia. unfold own, other. rewrite <- sum_by_add, <- sum_by_const. f_equal.
  apply map_ext. intros m. change (measure size (opposite c _) m) with (measure size c m). unfold counts.
  cbn [opposite above limit].
  destruct (above c); cbn [negb]; lia.
Qed.

Definition split_by_cap (c : case) (new : cap) : option (list (option case)) :=
  let M := machines (room_of c) in
  if (0 <=? limit new) && (0 <=? at_most new) && (at_most new <? M)
  then Some [capped c new; capped c (opposite new M)] else None.

Theorem cap_is_sound c new cases s : split_by_cap c new = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold split_by_cap. destruct (_ && _) eqn:E; [intros [= <-] Hadmits | discriminate].
  pose proof (machine_count_of Hadmits) as Hm.
  destruct (keeps_one (size c) new s) as [H | H]; [left | right; left; rewrite Hm in H];
    apply (capped_is_open _ _ s); auto; cbn [opposite limit at_most]; lia.
Qed.
