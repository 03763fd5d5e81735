(** A set of supposed better schedules. A job is written as the name of its kind, which at first is its size. *)

From Evenload Require Export Packing.

Record machine := { held : list Z; grains : Z (** Its share of the sand. *) }.

Definition load (size : Z -> Z) (m : machine) : Z := sum_by size (held m) + grains m.

(** At most [at_most] machines have a measure above the limit or, if not [above], up to it. The measure is the weight of
    a machine's jobs, or else its load. *)
Record cap := { weight : option (Z -> Z); above : bool; limit : Z; at_most : Z }.

Definition weigh (weight : Z -> Z) (jobs : list Z) : Z := sum_by (fun job => Z.max 0 (weight job)) jobs.

Definition measure (size : Z -> Z) (c : cap) (m : machine) : Z :=
  match weight c with Some weight => weigh weight (held m) | None => load size m end.

Definition counts (c : cap) (measure : Z) : bool := if above c then limit c <? measure else measure <=? limit c.

Definition keeps (size : Z -> Z) (s : list machine) (c : cap) : Prop :=
  sum_by (fun m => Z.b2z (counts c (measure size c m))) s <= at_most c.

Definition keeps_apart (apart : list (Z * Z)) (jobs : list Z) : Prop :=
  forall a b, In (a, b) apart -> ~ part_of [a; b] jobs.

Record case := {
  room_of : room;
  size : Z -> Z;
  jobs : list Z;  (** Largest first. No proof relies on that, but the steps would fail without it. *)
  numbered : list Z;  (** The kinds, in the order of their numbers. *)
  caps : list cap;
  apart : list (Z * Z);
  sand : Z;
  water : option Z;  (** The load from which prices measure costs, if not the mean. *)
  listed : option (list (list Z)) }.

Record admits (c : case) (s : list machine) : Prop := {
  admits_loads : fits (room_of c) (map (load (size c)) s);
  admits_jobs : Permutation (concat (map held s)) (jobs c);
  admits_sizes : forall job, In job (jobs c) -> 0 < size c job;
  admits_grains : forall m, In m s -> 0 <= grains m;
  admits_sand : sum_by grains s = sand c;
  admits_caps : forall it, In it (caps c) -> keeps (size c) s it;
  admits_apart : forall m, In m s -> keeps_apart (apart c) (held m);
  admits_listed : forall sets m, listed c = Some sets -> In m s ->
    exists set, In set sets /\ Permutation set (held m) }.

(** [None] is a case in which no loads are possible. *)
Definition is_open (c : option case) : Prop := match c with Some c => exists s, admits c s | None => False end.

Definition if_roomy (c : case) : option case := if if_possible (room_of c) then Some c else None.

Lemma roomy_is_open c s : admits c s -> is_open (if_roomy c).
Proof. intros H. unfold if_roomy. rewrite (fits_possible (admits_loads _ _ H)). now exists s. Qed.

(** Each of the jobs' kinds once. *)
Fixpoint kinds (jobs : list Z) : list Z :=
  match jobs with
  | job :: (next :: _) as rest => if job =? next then kinds rest else job :: kinds rest
  | _ => jobs
  end.

Definition kind_numbered (c : case) (number : Z) : option Z :=
  if (0 <=? number) && (number <? len (numbered c)) then nth_error (numbered c) (Z.to_nat number) else None.

(** The case of some jobs with no restriction but on the loads. *)
Definition bare_case (r : room) (size : Z -> Z) (jobs numbered : list Z) : option case :=
  if_roomy {| room_of := r; size := size; jobs := jobs; numbered := numbered;
              caps := []; apart := []; sand := 0; water := None; listed := None |}.

Lemma bare_case_is_open r size jobs numbered s :
  fits r (map (fun set => sum_by size set) s) -> Permutation (concat s) jobs ->
  (forall job, In job jobs -> 0 < size job) -> is_open (bare_case r size jobs numbered).
Proof.
  intros Hfits Hjobs Hsizes. apply (roomy_is_open _ (map (fun set => {| held := set; grains := 0 |}) s)).
  split; cbn; rewrite ?map_map; try easy; cbn [held grains].
  - rewrite (map_ext _ (fun set => sum_by size set)); [auto | intros; apply Z.add_0_r].
  - now rewrite map_id.
  - now intros m (set & <- & _)%in_map_iff.
  - rewrite sum_by_const. lia.
Qed.

Definition new_case (r : room) (sizes : list Z) : option case := bare_case r (fun job => job) sizes (kinds sizes).

Lemma new_case_is_open {r sizes} s : packs r sizes s -> is_open (new_case r sizes).
Proof.
  intros [Hfits Hjobs Hpositive]. apply (bare_case_is_open _ _ _ _ s); [| auto | now apply Forall_forall].
  rewrite (map_ext _ sum); [auto | intros; now rewrite map_id].
Qed.

Definition sizes (c : case) : list Z := map (size c) (jobs c).

(** Each machine's sand can be seen as one more job. *)
Lemma as_packing {c s} :
  admits c s -> exists heaps s', packs (room_of c) (sizes c ++ heaps) s' /\ (sand c = 0 -> heaps = []).
Proof.
  intros [Hfits Hjobs Hsizes Hgrains <- _ _ _].
  assert (exists heaps s', map sum s' = map (load (size c)) s /\ positives heaps /\ sum heaps = sum_by grains s /\
    Permutation (concat s') (map (size c) (concat (map held s)) ++ heaps))
      as (heaps & s' & Hloads & Hheaps & Hsand & Hall).
  { clear - Hgrains. induction s as [| m s IH]; [now exists [], [] |]. pose proof (Hgrains m (in_eq _ _)).
    destruct IH as (heaps & s' & Hloads & ? & ? & ?); [auto using in_cons |]. cbn [map concat sum].
    rewrite map_app, <- Hloads. unfold load.
    destruct (Z.eq_dec (grains m) 0);
      [exists heaps, (map (size c) (held m) :: s') | exists (grains m :: heaps),
        ((grains m :: map (size c) (held m)) :: s')].
    all: repeat split; [cbn; f_equal; lia | auto with zarith | cbn; lia | by_counting]. }
  exists heaps, s'. split.
  - split; [now rewrite Hloads | now rewrite Hall, (Permutation_map _ Hjobs) |].
    apply Forall_app. split; [now apply Forall_map, Forall_forall | auto].
  - destruct Hheaps as [| heap heaps ? ?%sum_nonneg]; [auto | cbn in Hsand; lia].
Qed.

Lemma held_part {c s m} : admits c s -> In m s -> part_of (held m) (jobs c).
Proof. intros H Hin. apply (member_part (admits_jobs _ _ H)), in_map, Hin. Qed.

Lemma grains_within {c s m} : admits c s -> In m s -> 0 <= grains m <= sand c.
Proof.
  intros [_ _ _ Hgrains <- _ _ _] Hin. pose proof (Hgrains m Hin). apply to_front in Hin as (rest & Hs).
  rewrite (sum_by_perm _ Hs). cbn.
  enough (0 <= sum_by grains rest) by lia. apply sum_by_nonneg. intros. apply Hgrains. rewrite Hs. now right.
Qed.

Lemma load_in_window {c s m} :
  admits c s -> In m s -> fst (window (room_of c)) <= load (size c) m <= snd (window (room_of c)).
Proof. intros H Hin. apply (in_window (admits_loads _ _ H)), in_map, Hin. Qed.

Lemma machine_count_of {c s} : admits c s -> len s = machines (room_of c).
Proof. intros [[Hm _ _ _ _] _ _ _ _ _ _ _]. now rewrite map_length in Hm. Qed.

(** The kinds that a job of [kind] cannot be with. *)
Definition avoided (apart : list (Z * Z)) (kind : Z) : list Z :=
  flat_map (fun '(a, b) => if a =? kind then [b] else if b =? kind then [a] else []) apart.

Lemma is_avoided {apart kind other set} :
  keeps_apart apart set -> In other (avoided apart kind) -> ~ part_of [kind; other] set.
Proof.
  intros H ((a, b) & Hin%H & Hother)%in_flat_map (rest & Hrest). apply Hin. exists rest.
  destruct (Z.eqb_spec a kind) as [-> |]; [| destruct (Z.eqb_spec b kind) as [-> |]; [| easy]];
    destruct Hother as [-> | []]; by_counting.
Qed.

Lemma keeps_apart_part {apart part whole} : keeps_apart apart whole -> part_of part whole -> keeps_apart apart part.
Proof. intros H (others & ?) a b Hin%H (rest & ?). apply Hin. exists (rest ++ others). by_counting. Qed.
