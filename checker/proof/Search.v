(** The leaves [search] and [cover]: no M of the job sets in the window cover the jobs within the allowance. *)

From Evenload Require Export Charges Codes Window.

Record set := { members : list Z; load_of : Z; charge_of : Z; code_of : Z }.

Definition set_eq_dec (a b : set) : {a = b} + {a <> b}.
Proof. decide equality; auto using Z.eq_dec, list_eq_dec. Qed.

Record covers (r : room) (jobs : list Z) (allowance : Z) (s : list set) : Prop := {
  covers_loads : fits r (map load_of s);
  covers_jobs : Permutation (concat (map members s)) jobs;
  covers_charges : sum_by charge_of s <= allowance }.

Lemma covers_front {r jobs allowance s x} : covers r jobs allowance s -> In x s ->
  exists rest, covers r jobs allowance (x :: rest) /\ incl rest s.
Proof.
  intros [] (rest & H)%to_front. exists rest. split; [| intros y Hy; rewrite H; now right].
  split; [eauto using fits_perm, Permutation_map | now rewrite <- (concat_perm (Permutation_map _ H)) |
    now rewrite <- (sum_by_perm _ H)].
Qed.

(** The sets of [offered] that a machine could hold. None can be dearer than what the cheapest leaves it. *)
Definition fitting (prime : Z -> Z) (r : room) (jobs : list Z) (allowance : Z) (offered : list set) : list set :=
  let '(least, most) := window r in
  let all := code prime jobs in
  let sets := filter (fun x => (least <=? load_of x) && (load_of x <=? most) && (all mod code_of x =? 0)) offered in
  let cheapest := fold_right (fun x => Z.min (charge_of x)) (hd 0 (map charge_of sets)) sets in
  filter (fun x => charge_of x + (machines r - 1) * cheapest <=? allowance) sets.

Definition are_coded (prime : Z -> Z) (s : list set) : Prop := forall x, In x s -> code_of x = code prime (members x).

Lemma all_fit {prime r jobs allowance s offered} :
  are_coded prime s -> covers r jobs allowance s -> incl s offered -> incl s (fitting prime r jobs allowance offered).
Proof.
  intros Hcodes Hcovers Hoffered. unfold fitting.
  pose proof (fun load => @in_window _ _ load (covers_loads _ _ _ _ Hcovers)) as Hwindow.
  destruct (window r) as (least, most). set (sets := filter _ offered). generalize (hd 0 (map charge_of sets)).
  intros first.
  assert (Hsets : incl s sets).
  { intros x Hx. apply filter_In. split; [auto |]. specialize (Hwindow _ (in_map _ _ _ Hx)).
    rewrite (Hcodes x Hx), (code_divides prime (member_part (covers_jobs _ _ _ _ Hcovers) (in_map _ _ _ Hx))).
    cbn in Hwindow. lia. }
  intros x Hx. apply filter_In. split; [auto |]. set (cheapest := fold_right _ _ _).
  assert (Hcheapest : forall y, In y sets -> cheapest <= charge_of y).
  { unfold cheapest. clear. induction sets; cbn; [easy | intros y [-> | ?%IHsets]; lia]. }
  destruct (covers_front Hcovers Hx) as (rest & [[Hm _ _ _ _] _ Hcharges] & Hrest). rewrite map_length in Hm.
  cbn in Hm, Hcharges.
  assert (len rest * cheapest <= sum_by charge_of rest) by auto using sum_by_at_least. nia.
Qed.

(** A job that is in fewer than [count] of the sets, and in the fewest. Any job would be sound. *)
Definition rarest_job (jobs : list Z) (sets : list set) (count : Z) : option Z :=
  let rarer best job :=
    let own := fold_left (fun own x => own + Z.b2z (has (members x) job)) sets 0 in
    if own <? snd best then (Some job, own) else best in
  fst (fold_left rarer (kinds jobs) (None, count)).

(** The sets that are charged at most their share, or those that hold one job. Every cover has one of them. *)
Definition family (r : room) (jobs : list Z) (allowance : Z) (sets : list set) : set -> bool :=
  let is_cheap x := machines r * charge_of x <=? allowance in
  match rarest_job jobs sets (len (filter is_cheap sets)) with
  | Some job => if has jobs job then fun x => has (members x) job else is_cheap
  | None => is_cheap
  end.

Lemma has_one_of_family {r jobs allowance s} sets : covers r jobs allowance s -> s <> [] ->
  exists x, In x s /\ family r jobs allowance sets x = true.
Proof.
  intros [[Hm _ _ _ _] Hjobs Hcharges] (cheap & Hin & Hcheap)%(some_at_most_mean charge_of). rewrite map_length in Hm.
  unfold family. destruct (rarest_job _ _ _) as [job |]; [destruct (has jobs job) eqn:E |];
    try (exists cheap; split; [auto | lia]).
  apply has_in in E. rewrite <- Hjobs, <- flat_map_concat_map in E. apply in_flat_map in E as (x & Hx & Hjob%has_in).
  eauto.
Qed.

(** Tries each set on the next machine. A set that has been tried is not offered below the later ones. *)
Fixpoint try_each (refutes : set -> list set -> bool) (wanted others : list set) : bool :=
  match wanted with [] => true | x :: later => refutes x (wanted ++ others) && try_each refutes later others end.

Lemma one_is_tried {refutes others s x wanted} : try_each refutes wanted others = true ->
  incl s (wanted ++ others) -> In x s -> In x wanted ->
    exists first offered, refutes first offered = true /\ In first s /\ incl s offered.
Proof.
  induction wanted as [| first later IH]; [easy |]. intros (Hfirst & Hlater)%andb_prop Hs Hx Hwanted.
  destruct (in_dec set_eq_dec first s) as [| Hout]; [eauto |].
  apply IH; [auto | | auto | now destruct Hwanted as [-> |]]. intros y Hy. now destruct (Hs y Hy) as [-> |].
Qed.

Fixpoint refute (prime : Z -> Z) (fuel : nat) (r : room) (jobs : list Z) (allowance : Z) (offered : list set) : bool :=
  match fuel with
  | O => false
  | S fuel =>
      if machines r <=? 0 then allowance <? 0 else
      let sets := fitting prime r jobs allowance offered in
      let is_wanted := family r jobs allowance sets in
      let refutes x offered :=
        match take r (load_of x) 1, without (members x) jobs with
        | Some r, Some jobs => refute prime fuel r jobs (allowance - charge_of x) offered
        | _, _ => true
        end in
      try_each refutes (filter is_wanted sets) (filter (fun x => negb (is_wanted x)) sets)
  end.

Lemma refute_is_sound prime fuel : forall r jobs allowance offered s,
  refute prime fuel r jobs allowance offered = true -> are_coded prime s -> covers r jobs allowance s ->
    ~ incl s offered.
Proof.
  induction fuel as [| fuel IH]; [discriminate |].
  intros r jobs allowance offered s H Hcodes Hcovers Hoffered%(all_fit Hcodes Hcovers).
  cbn [refute] in H. pose proof Hcovers as [[Hm _ _ _ _] _ Hcharges]. destruct (machines r <=? 0) eqn:E.
  { clear - E H Hm Hcharges. destruct s; cbn in *; lia. }
  set (sets := fitting prime r jobs allowance offered) in *.
  destruct (has_one_of_family sets Hcovers) as (x & Hx & Hfamily); [intros ->; cbn in Hm; lia |].
  destruct (one_is_tried (s := s) (x := x) H) as (first & later & Hrefutes & Hfirst & Hlater);
    [| auto | apply filter_In; auto |].
  { intros y Hy. rewrite in_app_iff, !filter_In. destruct (family r jobs allowance sets y); auto. }
  destruct (covers_front Hcovers Hfirst)
    as (rest & [(r' & Er & Hfits)%take_one (jobs' & Ej & Hjobs)%without_perm Hall] & Hrest).
  rewrite Er, Ej in Hrefutes.
  apply (IH _ _ _ _ rest Hrefutes); [intros y ?%Hrest; auto | split; auto; cbn in Hall; lia | eauto using incl_tran].
Qed.

Definition all_sets (c : case) : list (list Z) :=
  match listed c with
  | Some sets => sets
  | None => sets_in_window (size c) (fst (window (room_of c))) (snd (window (room_of c))) (jobs c)
  end.

Lemma is_among_all_sets {c s m} :
  admits c s -> In m s -> grains m = 0 -> exists found, In found (all_sets c) /\ Permutation found (held m).
Proof.
  intros Hadmits Hin Hgrains. unfold all_sets.
  destruct (listed c) eqn:E; [exact (admits_listed _ _ Hadmits _ _ E Hin) |].
  pose proof (load_in_window Hadmits Hin) as Hwindow. unfold load in Hwindow.
  apply is_in_window; [apply Hadmits | exact (held_part Hadmits Hin) | lia].
Qed.

Definition closes_by_cover (c : case) (p : prices) : bool :=
  let ch := charges_of c p in
  let kinds := kinds (jobs c) in let primes := primes_for kinds in let prime := by_kind kinds primes in
  let charged jobs :=
    {| members := jobs; load_of := sum_by (size c) jobs; charge_of := charge ch jobs; code_of := code prime jobs |} in
  (sand c =? 0) &&
  refute prime (S (Z.to_nat (machines (room_of c)))) (room_of c) (jobs c) (allowance ch) (map charged (all_sets c)).

Theorem cover_is_sound c p s : closes_by_cover c p = true -> ~ admits c s.
Proof.
  unfold closes_by_cover. set (sets := map _ (all_sets c)). intros (Hsand & H)%andb_prop Hadmits.
  assert (Hchosen : forall some, incl some s ->
    exists chosen, incl chosen sets /\ map load_of chosen = map (load (size c)) some /\
    sum_by charge_of chosen <= sum_by (machine_charge (charges_of c p)) some /\
    Permutation (concat (map members chosen)) (concat (map held some))).
  { induction some as [| m some IH]; [now exists [] |].
    intros (Hin & (chosen & ? & Hloads & Hcharges & Hmembers)%IH)%incl_cons_inv.
    pose proof (grains_within Hadmits Hin). destruct (is_among_all_sets Hadmits Hin) as (own & Hown & Hsame); [lia |].
    pose proof (charge_le p Hadmits Hin Hsame).
    eexists (_ :: chosen). split; [apply incl_cons; [apply in_map, Hown | auto] |].
    cbn [map sum concat members load_of charge_of].
    rewrite Hloads, (sum_by_perm _ Hsame).
    repeat split; [unfold load at 2; f_equal; lia | lia | now apply Permutation_app]. }
  destruct (Hchosen s (incl_refl s)) as (chosen & Hsets & Hloads & Hcharges & Hmembers).
  pose proof (charges_within_allowance p Hadmits).
  apply (refute_is_sound _ _ _ _ _ _ chosen H); [now intros x (own & <- & _)%Hsets%in_map_iff | | auto].
  split; [rewrite Hloads; apply Hadmits | rewrite Hmembers; apply Hadmits | lia].
Qed.

(** [search] is [cover] with no prices, and with costs that round to 0. *)
Definition no_prices : prices := {| exponent := -100; grain := 0; of_kinds := []; of_caps := [] |}.
