(** What a job set is charged at a certificate's prices, and the most that a schedule's sets are charged in all. *)

From Evenload Require Export Case.

Record prices := { exponent : Z; grain : Z; of_kinds : list Z; of_caps : list Z }.

Record charges := {
  case_of : case;
  least : Z; most : Z;  (** The window. *)
  water_level : option Z;  (** Under NSSWD, the load from which costs are measured. *)
  factor : Z; divisor : Z;  (** Costs are multiplied by [factor / divisor]. *)
  price : Z -> Z;
  penalties : list (cap * Z) }.

Fixpoint by_kind (kinds values : list Z) (job : Z) : Z :=
  match kinds, values with
  | kind :: kinds, value :: values => if kind =? job then value else by_kind kinds values job
  | _, _ => 0
  end.

Definition kinds_left (c : case) : list Z := filter (has (kinds (jobs c))) (numbered c).

Definition charges_of (c : case) (p : prices) : charges :=
  let r := room_of c in let loads := window r in
  {| case_of := c; least := fst loads; most := snd loads;
     water_level :=
       if squares r then Some (match water c with Some w => w | None => total r / machines r end) else None;
     factor := 2 ^ Z.max 0 (exponent p); divisor := 2 ^ Z.max 0 (- exponent p);
     price := by_kind (kinds_left c) (of_kinds p);
     penalties := filter (fun it => 0 <? snd it) (combine (caps c) (of_caps p)) |}.

(** Soundness does not need this. It refuses what the format does not allow. *)
Definition are_for (c : case) (p : prices) : bool :=
  (len (of_kinds p) =? len (kinds_left c)) && (len (of_caps p) =? len (caps c)) && forallb (Z.leb 0) (of_caps p).

Definition are_valid (ch : charges) : Prop :=
  0 <= factor ch /\ 0 < divisor ch /\ forall it, In it (penalties ch) -> 0 <= snd it.

Lemma charges_are_valid c p : are_valid (charges_of c p).
Proof.
  repeat split; cbn [charges_of factor divisor penalties]; [apply Z.pow_nonneg | apply Z.pow_pos_nonneg |]; try lia.
  intros it (_ & ?)%filter_In. lia.
Qed.

Definition scaled (ch : charges) (cost : Z) : Z := cost * factor ch / divisor ch.

Lemma scaled_le ch a b : are_valid ch -> a <= b -> scaled ch a <= scaled ch b.
Proof. intros (? & ? & _) ?. apply Z.div_le_mono; nia. Qed.

(** Under NSSWD a machine costs by its load, and otherwise by its sand. *)
Definition cost (ch : charges) (load grains : Z) : Z :=
  match water_level ch with Some w => (load - w) * (load - w - 1) / 2 | None => grains end.

(** The penalties of the caps that [is_paid] picks. *)
Definition paid (penalties : list (cap * Z)) (is_paid : cap -> bool) : Z :=
  sum_by (fun it => snd it * Z.b2z (is_paid (fst it))) penalties.

Definition for_load (ch : charges) (load grains : Z) : Z :=
  scaled ch (cost ch load grains) + paid (penalties ch) (fun c => is_none (weight c) && counts c load).

Definition counts_jobs (set : list Z) (c : cap) : bool :=
  match weight c with Some w => counts c (weigh w set) | None => false end.

Definition for_jobs (ch : charges) (set : list Z) : Z := paid (penalties ch) (counts_jobs set) - sum_by (price ch) set.

Lemma for_jobs_perm ch {a b} : Permutation a b -> for_jobs ch a = for_jobs ch b.
Proof.
  intros H. unfold for_jobs, paid, counts_jobs, weigh. rewrite (sum_by_perm _ H). do 2 f_equal.
  apply map_ext. intros it. destruct (weight _); now rewrite ?(sum_by_perm _ H).
Qed.

Definition machine_charge (ch : charges) (m : machine) : Z :=
  for_load ch (load (size (case_of ch)) m) (grains m) + for_jobs ch (held m).

(** ** The charge of a set, whatever its sand *)

(** It stands where no machine can be, so any number would be sound. *)
Definition ceiling : Z := 2 ^ 61.

(** At most [for_load] of any machine whose jobs add up to something in [from .. to]. *)
Definition least_for_load (ch : charges) (from to : Z) : Z :=
  let lightest := Z.max from (least ch) in
  let heaviest := Z.min (to + sand (case_of ch)) (most ch) in
  let cheapest := Z.max lightest (Z.min heaviest (match water_level ch with Some w => w | None => 0 end)) in
  if heaviest <? lightest then ceiling
  else scaled ch (cost ch cheapest (Z.max 0 (least ch - to))) +
       paid (penalties ch) (fun c => is_none (weight c) && counts c (if above c then lightest else heaviest)).

Lemma least_for_load_le ch from to own grains : are_valid ch -> from <= own <= to -> 0 <= grains <= sand (case_of ch) ->
  least ch <= own + grains <= most ch -> least_for_load ch from to <= for_load ch (own + grains) grains.
Proof.
  intros Hvalid Hown Hgrains Hwindow. unfold least_for_load, for_load. replace (_ <? _) with false by lia.
  apply Z.add_le_mono.
  - apply scaled_le; [auto |]. unfold cost. destruct (water_level ch) as [w |]; [apply Z.div_le_mono |]; try lia.
    set (cheapest := Z.max _ _). assert (H : w <= cheapest <= own + grains \/ own + grains <= cheapest <= w) by lia.
    revert H. generalize cheapest (own + grains). clear. intros a b H. destruct (Z.eq_dec a b); [subst; lia | nia].
  - apply sum_by_le. intros [c penalty] Hin. apply Z.mul_le_mono_nonneg_l; [now apply Hvalid |].
    unfold counts. cbn [fst]. destruct (is_none _), (above c); cbn [andb]; lia.
Qed.

Definition charge (ch : charges) (set : list Z) : Z :=
  let own := sum_by (size (case_of ch)) set in least_for_load ch own own + for_jobs ch set.

Lemma charge_le {c s m set} p : admits c s -> In m s -> Permutation set (held m) ->
  charge (charges_of c p) set <= machine_charge (charges_of c p) m.
Proof.
  intros Hadmits Hin Hset. unfold charge, machine_charge. rewrite (for_jobs_perm _ Hset), (sum_by_perm _ Hset).
  apply Z.add_le_mono_r, least_for_load_le;
    [apply charges_are_valid | lia | exact (grains_within Hadmits Hin) | exact (load_in_window Hadmits Hin)].
Qed.

(** ** The allowance *)

Definition budget (ch : charges) : Z :=
  let r := room_of (case_of ch) in
  match water_level ch, squares r with
  | Some w, Some squares => (squares - ((2 * w + 1) * total r - machines r * w * (w + 1))) / 2
  | _, _ => sand (case_of ch)
  end.

Lemma sum_of_floors {A} (f : A -> Z) d l : 0 < d -> sum_by (fun x => f x / d) l <= sum_by f l / d.
Proof.
  intros Hd. apply Z.div_le_lower_bound; [auto |]. rewrite <- sum_by_scale. apply sum_by_le. auto using Z.mul_div_le.
Qed.

Lemma sum_of_scaled {A} ch (f : A -> Z) l :
  are_valid ch -> sum_by (fun x => scaled ch (f x)) l <= scaled ch (sum_by f l).
Proof.
  intros (_ & Hdivisor & _). unfold scaled. rewrite (sum_of_floors (fun x => f x * factor ch)) by auto.
  rewrite (Z.mul_comm (sum _)), <- sum_by_scale. apply Z.div_le_mono; [auto | apply sum_by_le; lia].
Qed.

Lemma costs_within_budget {c s} p : admits c s ->
  sum_by (fun m => cost (charges_of c p) (load (size c) m) (grains m)) s <= budget (charges_of c p).
Proof.
  intros [[Hm Ht _ _ Hs] _ _ _ Hsand _ _ _]. unfold cost, budget. cbn [charges_of water_level case_of].
  destruct (squares (room_of c)) as [squares |]; [| now rewrite <- Hsand].
  set (w := match water c with Some w => w | None => _ end). clearbody w. specialize (Hs _ eq_refl).
  rewrite (sum_of_floors (fun m => (load (size c) m - w) * (load (size c) m - w - 1))) by lia.
  apply Z.div_le_mono; [lia |].
  rewrite <- (map_map (load (size c)) (fun it => (it - w) * (it - w - 1))), around_level, Hm, Ht. lia.
Qed.

Definition allowance (ch : charges) : Z :=
  scaled ch (budget ch) + sum_by (fun it => snd it * at_most (fst it)) (penalties ch)
  - sum_by (price ch) (jobs (case_of ch)).

Lemma penalties_within_caps size s penalties : (forall it, In it penalties -> 0 <= snd it /\ keeps size s (fst it)) ->
  sum_by (fun m => paid penalties (fun c => counts c (measure size c m))) s <=
  sum_by (fun it => snd it * at_most (fst it)) penalties.
Proof.
  unfold paid. induction penalties as [| it rest IH]; intros H; cbn; [rewrite sum_by_const; lia |].
  rewrite sum_by_add, sum_by_scale. apply Z.add_le_mono; [| auto using in_cons].
  apply Z.mul_le_mono_nonneg_l; apply H; now left.
Qed.

Lemma machine_charge_parts ch m : let size := size (case_of ch) in
  machine_charge ch m =
    scaled ch (cost ch (load size m) (grains m)) + paid (penalties ch) (fun c => counts c (measure size c m))
    - sum_by (price ch) (held m).
Proof.
  unfold machine_charge, for_load, for_jobs, paid, counts_jobs, measure. cbn zeta.
  induction (penalties ch) as [| it rest IH]; cbn [map sum]; [| destruct (weight (fst it)); cbn [is_none andb Z.b2z]];
    lia.
Qed.

Theorem charges_within_allowance {c s} p :
  admits c s -> sum_by (machine_charge (charges_of c p)) s <= allowance (charges_of c p).
Proof.
  intros Hadmits. pose proof (charges_are_valid c p) as Hvalid. unfold allowance.
  rewrite (map_ext _ _ (machine_charge_parts _)), sum_by_sub, sum_by_add. change (case_of (charges_of c p)) with c.
  rewrite <- (sum_by_perm _ (admits_jobs _ _ Hadmits)), sum_by_concat, map_map. apply Z.sub_le_mono_r, Z.add_le_mono.
  - rewrite sum_of_scaled by auto. apply scaled_le; [auto | now apply costs_within_budget].
  - apply penalties_within_caps. intros [own penalty] Hin. split; [now apply Hvalid |].
    apply filter_In in Hin as (Hin%in_combine_l & _). now apply Hadmits.
Qed.
