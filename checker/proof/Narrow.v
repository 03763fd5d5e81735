(** The step [list]: if no job set is charged below [floor], no machine is charged above what the others must leave it.
    *)

From Evenload Require Export CheapSets.

Definition narrow (c : case) (p : prices) (floor : Z) : option (list (option case)) :=
  let ch := charges_of c p in
  if are_for c p && (0 <? 2 ^ grain p) then
    let sets := cheap_sets ch (2 ^ grain p) (Z.max floor (allowance ch - (machines (room_of c) - 1) * floor)) false in
    if forallb (fun set => floor <=? charge ch set) sets
    then Some [Some {| listed := Some sets; room_of := room_of c; size := size c; jobs := jobs c;
      numbered := numbered c;
                       caps := caps c; apart := apart c; sand := sand c; water := water c |}]
    else None
  else None.

Theorem list_is_sound c p floor cases s : narrow c p floor = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold narrow. destruct (_ && _) eqn:E; [| discriminate]. apply andb_prop in E as (_ & Hspan%Z.ltb_lt).
  set (dearest := Z.max floor _). destruct (forallb _ _) eqn:Hfloor; [intros [= <-] Hadmits | discriminate].
  rewrite forallb_forall in Hfloor.
  pose proof (fun m Hin => @cheap_machine_is_found c s m p _ dearest false Hadmits Hin Hspan) as Hfound.
  assert (Hdear : forall m, In m s -> floor <= machine_charge (charges_of c p) m).
  { intros m Hin. destruct (Z_le_dec (machine_charge (charges_of c p) m) dearest)
      as [(set & ?%Hfloor & Hset)%(Hfound m Hin) |]; [| lia].
    pose proof (charge_le p Hadmits Hin (Hset eq_refl)). lia. }
  left. exists s. pose proof Hadmits as []. split; auto. intros sets m [= <-] Hin.
  destruct (Hfound m Hin) as (set & ? & ?); [| eauto].
  pose proof (charges_within_allowance p Hadmits) as Hall. pose proof (machine_count_of Hadmits) as Hm.
  apply to_front in Hin as (rest & Hs). rewrite (sum_by_perm _ Hs) in Hall. rewrite (Permutation_length Hs) in Hm.
  cbn [map sum length] in Hall, Hm.
  assert (len rest * floor <= sum_by (machine_charge (charges_of c p)) rest)
    by (apply sum_by_at_least; intros; apply Hdear; rewrite Hs; now right).
  unfold dearest. replace (machines (room_of c) - 1) with (len rest); lia.
Qed.
