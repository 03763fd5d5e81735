(** Whatever must share a machine becomes one bundle. The machines have the first keys, and the jobs the later ones. *)

From Coq Require Import FMapPositive Sorting.Mergesort Orders.
From Evenload Require Export Schedule.

Record bundle := { key : Z; work : Z; job_count : Z; bases : Z }.

Module ByKey <: TotalLeBool.
  Definition t := bundle.
  Definition leb (a b : bundle) := key a <=? key b.
  Lemma leb_total a b : leb a b = true \/ leb b a = true.
  Proof. unfold leb. lia. Qed.
End ByKey.
Module SortByKey := Sort ByKey.

(** ** Which keys share a machine *)

(** A key leads to a lower one that must be on the same machine. *)
Definition leads := PositiveMap.t Z.

Fixpoint follow (fuel : nat) (all : leads) (key : Z) : Z :=
  match fuel, (if 0 <? key then PositiveMap.find (Z.to_pos key) all else None) with
  | S fuel, Some next => follow fuel all next
  | _, _ => key
  end.

Definition join (fuel : nat) (all : leads) (keys : Z * Z) : leads :=
  let one := follow fuel all (fst keys) in let other := follow fuel all (snd keys) in
  if (one =? other) || (Z.max one other <=? 0) then all
    else PositiveMap.add (Z.to_pos (Z.max one other)) (Z.min one other) all.

Definition agrees (place : Z -> Z) (all : leads) : Prop :=
  forall key next, PositiveMap.find key all = Some next -> place next = place (Z.pos key).

Lemma follow_stays {place all} fuel : agrees place all -> forall key, place (follow fuel all key) = place key.
Proof.
  intros H. induction fuel as [| fuel IH]; intros key; [reflexivity |]. cbn [follow].
  destruct (0 <? key) eqn:?; [| reflexivity].
  destruct (PositiveMap.find _ _) eqn:E; [| reflexivity]. rewrite IH, (H _ _ E). f_equal. lia.
Qed.

Lemma joins_agree place fuel pairs : (forall it, In it pairs -> place (fst it) = place (snd it)) ->
  forall all, agrees place all -> agrees place (fold_left (join fuel) pairs all).
Proof.
  induction pairs as [| it pairs IH]; intros Hpairs all Hall; [auto |]. apply IH; [auto using in_cons |].
  specialize (Hpairs it (in_eq _ _)).
  rewrite <- (follow_stays fuel Hall (fst it)), <- (follow_stays fuel Hall (snd it)) in Hpairs.
  unfold join. revert Hpairs. generalize (follow fuel all (fst it)) (follow fuel all (snd it)). intros one other Hsame.
  destruct (_ || _) eqn:E; [auto |]. intros key next. rewrite PositiveMapAdditionalFacts.gsspec.
  destruct (PositiveMap.E.eq_dec _ _) as [-> |]; [intros [= <-] | apply Hall]. rewrite Z2Pos.id by lia.
  destruct (Z.min_dec one other) as [-> | ->], (Z.max_dec one other) as [-> | ->]; auto.
Qed.

Definition pairs_of (i : instance) : list (Z * Z) :=
  let of_job job := machine_count i + Z.max 0 job in
  map (fun it => (of_job (fst it), of_job (snd it))) (together i) ++
  map (fun it => (of_job (fst it), snd it)) (filter (fun it => snd it <? machine_count i) (pinned i)).

Definition place (i : instance) (assignment : list Z) (key : Z) : Z :=
  if key <? machine_count i then key else entry assignment (key - machine_count i).

Lemma place_of_job i assignment job : place i assignment (machine_count i + Z.max 0 job) = entry assignment job.
Proof. unfold place. replace (_ <? _) with false by lia. rewrite !entry_nth. f_equal. lia. Qed.

Definition leads_of (i : instance) (fuel : nat) : leads := fold_left (join fuel) (pairs_of i) (PositiveMap.empty Z).

Lemma leads_agree {i assignment} fuel : is_schedule i assignment -> agrees (place i assignment) (leads_of i fuel).
Proof.
  intros Hschedule. apply joins_agree; [| intros key next; now rewrite PositiveMap.gempty].
  intros ? [((job, other) & <- & Hin)%in_map_iff | ((job, machine) & <- & (Hin & E)%filter_In)%in_map_iff]%in_app_or;
    cbn [fst snd] in *; rewrite !place_of_job; [now apply Hschedule |]. unfold place. rewrite E. now apply Hschedule.
Qed.

(** ** Adding up *)

Definition singles (i : instance) (leader : Z -> Z) : list bundle :=
  map (fun machine => {| key := leader machine; work := entry (start_loads i) machine; job_count := 0;
    bases := 1 |}) (all_machines i) ++
  map (fun it => {| key := leader (fst it); work := snd it; job_count := 1; bases := 0 |})
      (combine (numbers_from (machine_count i) (length (times i))) (times i)).

Definition add (one : bundle) (all : list bundle) : list bundle :=
  match all with
  | next :: rest =>
      if key one =? key next
      then {| key := key next; work := work one + work next; job_count := job_count one + job_count next;
        bases := bases one + bases next |} :: rest
      else one :: all
  | [] => [one]
  end.

Definition bundles_of (i : instance) : list bundle :=
  let fuel := length (pairs_of i) in let all := leads_of i fuel in
  fold_right add [] (SortByKey.sort (singles i (follow fuel all))).

(** What a bundle counts as, at so much for each unit of its work, each job and each base. *)
Definition worth (x y z : Z) (b : bundle) : Z := x * work b + y * job_count b + z * bases b.

Definition on (place : Z -> Z) (machine : Z) (f : bundle -> Z) (all : list bundle) : Z :=
  sum_by (fun b => if place (key b) =? machine then f b else 0) all.

Lemma adding_keeps place machine x y z all :
  on place machine (worth x y z) (fold_right add [] all) = on place machine (worth x y z) all.
Proof.
  unfold on. induction all as [| one all IH]; [reflexivity |]. cbn [fold_right map sum]. rewrite <- IH.
  destruct (fold_right add [] all) as [| next rest]; [reflexivity |]. cbn [add].
  destruct (Z.eqb_spec (key one) (key next)) as [-> |]; [| reflexivity].
  cbn [map sum key]. destruct (_ =? machine); unfold worth; cbn [work job_count bases]; lia.
Qed.

Lemma one_of_numbers (f : Z -> Z) own count : forall first,
  sum_by (fun it => if it =? own then f it else 0) (numbers_from first count) = if (first <=? own) &&
    (own <? first + Z.of_nat count) then f own else 0.
Proof.
  induction count as [| count IH]; intros first; cbn [numbers_from map sum]; [now replace (_ && _) with false by lia |].
  rewrite IH. destruct ((first <=? own) && _) eqn:?, ((first + 1 <=? own) && _) eqn:?, (Z.eqb_spec first own); subst;
    lia.
Qed.

Lemma jobs_on place machine (f : Z -> Z) times : forall assignment first, length assignment = length times ->
  (forall n, place (first + Z.of_nat n) = nth n assignment 0) ->
  sum_by (fun it => if place (fst it) =? machine then f (snd it)
    else 0) (combine (numbers_from first (length times)) times) =
  sum_by f (times_on machine times assignment).
Proof.
  induction times as [| time times IH]; intros [| own assignment] first Hlength Hplace; try easy.
  cbn [length numbers_from combine map sum fst snd times_on].
  rewrite (IH assignment); [| auto | intros n; rewrite <- (Hplace (S n) : _ = nth n assignment 0); f_equal; lia].
  specialize (Hplace O). rewrite Z.add_0_r in Hplace. rewrite Hplace. cbn [nth]. now destruct (own =? machine).
Qed.

Theorem bundles_on {i assignment machine} x y z : is_schedule i assignment -> In machine (all_machines i) ->
  let own := times_on machine (times i) assignment in
  on (place i assignment) machine (worth x y z) (bundles_of i) =
    x * (entry (start_loads i) machine + sum own) + y * len own + z.
Proof.
  intros Hschedule Hmachine%in_machines own. unfold bundles_of. set (fuel := length _). rewrite adding_keeps.
  unfold on, singles.
  rewrite <- (sum_by_perm _ (SortByKey.Permuted_sort _)), map_app, sum_app, !map_map. unfold worth.
  cbn [key work job_count bases].
  pose proof (follow_stays fuel (leads_agree fuel Hschedule)) as Hstays.
  rewrite (map_ext_in _ (fun it => if it =? machine then x * entry (start_loads i) it + z else 0) (all_machines i)).
  2: { intros it ?%in_machines. rewrite Hstays. unfold place. replace (it <? _) with true
    by lia. destruct (it =? machine); lia. }
  rewrite (map_ext_in _ (fun it => if place i assignment (fst it) =? machine then x * snd it + y else 0) (combine _ _)).
  2: { intros it _. rewrite Hstays. destruct (_ =? machine); lia. }
  unfold all_machines. rewrite one_of_numbers, (jobs_on _ _ (fun time => x * time + y) _ assignment);
    [| apply Hschedule |].
  - replace (_ && _) with true by lia. fold own.
    rewrite sum_by_add, (sum_by_scale x (fun it => it)), map_id, sum_by_const. lia.
  - intros n. rewrite <- (Z.max_r 0 (Z.of_nat n)), place_of_job by lia. now rewrite entry_nth, Nat2Z.id.
Qed.

Definition is_instance (i : instance) : bool :=
  (0 <? machine_count i) && forallb (Z.leb 0) (times i) && forallb (Z.leb 0) (start_loads i).

Lemma start_load_nonneg {i} machine : is_instance i = true -> 0 <= entry (start_loads i) machine.
Proof.
  intros (_ & H)%andb_prop. rewrite forallb_forall in H. rewrite entry_nth.
  destruct (nth_in_or_default (Z.to_nat machine) (start_loads i) 0) as [?%H | ->]; lia.
Qed.

Definition is_sound_bundle (i : instance) (assignment : list Z) (b : bundle) : Prop :=
  0 <= place i assignment (key b) < machine_count i /\ 0 <= work b /\ 0 <= job_count b /\ 0 <= bases b.

Lemma bundles_are_sound {i assignment} :
  is_instance i = true -> is_schedule i assignment -> Forall (is_sound_bundle i assignment) (bundles_of i).
Proof.
  intros Hinstance Hschedule. unfold bundles_of. set (fuel := length _).
  assert (Hsingles : Forall (is_sound_bundle i assignment)
    (SortByKey.sort (singles i (follow fuel (leads_of i fuel))))).
  { rewrite <- SortByKey.Permuted_sort. apply Forall_app. rewrite !Forall_map, !Forall_forall. unfold is_sound_bundle.
    cbn [key work job_count bases].
    split; intros it Hin; rewrite (follow_stays fuel (leads_agree fuel Hschedule)); unfold place.
    - apply in_machines in Hin. replace (it <? _) with true by lia. pose proof (start_load_nonneg it Hinstance). lia.
    - destruct it as (key, time). pose proof (in_combine_r _ _ _ _ Hin) as Htime. apply in_combine_l, in_numbers in Hin.
      cbn [fst snd].
      apply andb_prop in Hinstance as ((_ & Htimes)%andb_prop & _). rewrite forallb_forall in Htimes.
      apply Htimes in Htime.
      replace (key <? _) with false by lia. split; [| lia]. rewrite entry_nth. apply Hschedule, nth_In.
      rewrite (has_all_jobs _ _ Hschedule). lia. }
  induction Hsingles as [| one all Hone _ IH]; [constructor |]. cbn [fold_right].
  destruct IH as [| next rest Hnext Hrest]; cbn [add]; [auto |].
  destruct (_ =? _); constructor; auto. unfold is_sound_bundle in *. cbn [key work job_count bases]. lia.
Qed.
