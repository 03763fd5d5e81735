(** From a claim about an instance with rules to a room and some times. No other step knows of rules. *)

From Evenload Require Export Better Bundles Counts.

Record lift := { for_job : Z; for_spare : Z; for_base : Z; drops_times : bool }.

Definition no_lift : lift := {| for_job := 0; for_spare := 0; for_base := 0; drops_times := false |}.

Definition is_lift (l : lift) : bool := (0 <=? for_job l) && (0 <=? for_spare l) && (0 <=? for_base l).

Definition places (time count : Z) : list Z := if time =? 0 then [] else repeat time (Z.to_nat count).

Lemma sum_of_places time count : 0 <= count -> sum (places time count) = time * count.
Proof.
  intros H. unfold places. destruct (time =? 0) eqn:?; [cbn; nia |]. rewrite <- (Z2Nat.id count H) at 2.
  induction (Z.to_nat count); cbn; lia.
Qed.

Lemma all_places time (f : Z -> Z) l :
  (forall it, In it l -> 0 <= f it) -> concat (map (fun it => places time (f it)) l) = places time (sum_by f l).
Proof.
  unfold places. induction l as [| it l IH]; intros H; cbn [map concat sum]; [now destruct (time =? 0) |].
  rewrite IH by auto using in_cons.
  destruct (time =? 0); [reflexivity |]. rewrite Z2Nat.inj_add, repeat_app; auto using in_eq, in_cons, sum_by_nonneg.
Qed.

(** [None] if the rules plainly leave no schedule. *)
Definition plain (i : instance) (c : criterion) (bound : Z) (l : lift) : option (room * list Z) :=
  let M := machine_count i in let least := least_jobs i in let most := most_jobs i in let bundles := bundles_of i in
  let vacant := M * most - len (times i) in let taken := len (times i) - M * least in
  if (0 <=? vacant) && (0 <=? taken) && forallb (fun b => (job_count b <=? most) && (bases b <=? 1)) bundles then
    let shift := for_job l * most + for_spare l * (most - least) + for_base l in
    let r := if drops_times l then first_room M 0 Makespan 1 else room_below M (total_of i) c bound in
    Some (raised r (capacity i) shift,
          map (worth (Z.b2z (negb (drops_times l))) (for_job l) (for_base l)) bundles ++
          places (for_job l + for_spare l) vacant ++ places (for_spare l) taken)
  else None.

Lemma bundle_within {i assignment b} x y z :
  is_instance i = true -> is_schedule i assignment -> In b (bundles_of i) -> 0 <= x -> 0 <= y -> 0 <= z ->
  0 <= worth x y z b <= on (place i assignment) (place i assignment (key b)) (worth x y z) (bundles_of i).
Proof.
  intros Hinstance Hschedule Hin Hx Hy Hz. pose proof (bundles_are_sound Hinstance Hschedule) as Hsound.
  rewrite Forall_forall in Hsound.
  apply load_within.
  - intros ? (other & <- & (_ & ? & ? & ?)%Hsound)%in_map_iff. destruct (_ =? _); unfold worth; nia.
  - apply in_map_iff. exists b. now rewrite Z.eqb_refl.
Qed.

Lemma sum_on place machine (f : bundle -> Z) all :
  sum (times_on machine (map f all) (map (fun b => place (key b)) all)) = on place machine f all.
Proof. unfold on. induction all as [| b all IH]; cbn; [| destruct (_ =? machine); cbn]; lia. Qed.

Lemma concat_apps (f g : Z -> list Z) l :
  Permutation (concat (map (fun it => f it ++ g it) l)) (concat (map f l) ++ concat (map g l)).
Proof. induction l; cbn; [auto | by_counting]. Qed.

Lemma loads_nonneg {i assignment} :
  is_instance i = true -> is_schedule i assignment -> forall load, In load (loads i assignment) -> 0 <= load.
Proof.
  intros Hinstance [Hlength Hrange _ _ _ _ _] ? (machine & <- & Hin)%in_map_iff.
  apply Z.add_nonneg_nonneg; [now apply start_load_nonneg |].
  apply andb_prop in Hinstance as ((_ & Htimes)%andb_prop & _). rewrite forallb_forall in Htimes.
  rewrite <- (map_id (times_on _ _ _)).
  apply sum_by_nonneg. intros time Htime. apply Z.leb_le, Htimes. revert Htime.
  apply part_in, (member_part (machines_have_all i _ _ Hlength Hrange)), (in_map (fun it => times_on it _ _)), Hin.
Qed.

Theorem lift_is_sound i c bound l assignment : is_instance i = true -> is_lift l = true -> is_schedule i assignment ->
  value c (loads i assignment) < bound ->
  exists r times s, plain i c bound l = Some (r, times) /\ fits r (map sum s) /\ Permutation (concat s) times /\
    forall time, In time times -> 0 <= time.
Proof.
  unfold is_lift. intros Hinstance Hlift Hschedule Hbetter.
  set (count := fun machine => len (times_on machine (times i) assignment)).
  assert (Hpositive : 0 < machine_count i) by (unfold is_instance in Hinstance; lia).
  assert (HM : len (all_machines i) = machine_count i) by (rewrite count_of_machines; lia).
  assert (Hcount : forall machine, In machine (all_machines i) -> least_jobs i <= count machine <= most_jobs i)
    by (intros machine Hin; apply (counts_within Hschedule), (in_map count), Hin).
  assert (Hvacant : sum_by (fun it => most_jobs i - count it) (all_machines i) =
                    machine_count i * most_jobs i - len (times i))
    by now rewrite sum_by_sub, sum_by_const, HM, <- (sum_of_counts Hschedule).
  assert (Htaken : sum_by (fun it => count it - least_jobs i) (all_machines i) =
                   len (times i) - machine_count i * least_jobs i)
    by now rewrite sum_by_sub, sum_by_const, HM, <- (sum_of_counts Hschedule).
  pose proof (bundles_are_sound Hinstance Hschedule) as Hsound. rewrite Forall_forall in Hsound.
  unfold plain. rewrite <- Hvacant, <- Htaken. replace (_ && _) with true.
  2: { symmetry. rewrite !andb_true_iff, !Z.leb_le, forallb_forall.
       repeat split; [apply sum_by_nonneg; intros ? ?%Hcount; lia .. |].
       intros b Hb. pose proof (Hsound b Hb) as (Hplace%in_machines & _). specialize (Hcount _ Hplace).
       pose proof (bundle_within 0 1 0 Hinstance Hschedule Hb) as Hjobs.
       pose proof (bundle_within 0 0 1 Hinstance Hschedule Hb) as Hbases.
       rewrite (bundles_on _ _ _ Hschedule Hplace) in Hjobs. rewrite (bundles_on _ _ _ Hschedule Hplace) in Hbases.
       unfold worth, count in *. lia. }
  set (time := worth _ _ _). set (shift := for_job l * _ + _ + _). set (kept := Z.b2z (negb (drops_times l))) in *.
  do 2 eexists. exists (map (fun machine =>
    times_on machine (map time (bundles_of i)) (map (fun b => place i assignment (key b)) (bundles_of i)) ++
    places (for_job l + for_spare l) (most_jobs i - count machine) ++ places (for_spare l)
      (count machine - least_jobs i)) (all_machines i)).
  split; [reflexivity |]. split; [| split].
  - replace (map sum _) with (map (fun it => it + shift) (map (Z.mul kept) (loads i assignment))).
    2: { unfold loads. rewrite !map_map. apply map_ext_in. intros machine Hin. specialize (Hcount _ Hin).
         rewrite !sum_app, sum_on, !sum_of_places by lia. unfold time. rewrite (bundles_on _ _ _ Hschedule Hin).
         unfold shift, count. lia. }
    pose proof (loads_nonneg Hinstance Hschedule) as Hloads.
    assert (Hlength : len (loads i assignment) = machine_count i) by (unfold loads; now rewrite map_length).
    apply raised_loads_fit.
    + unfold kept. destruct (drops_times l); cbn [negb Z.b2z].
      * split; cbn [first_room machines total low high range squares]; rewrite ?map_length; try easy.
        { change (Z.mul 0) with (fun _ : Z => 0). rewrite sum_by_const. lia. }
        { intros ? (? & <- & _)%in_map_iff. lia. }
        { intros ? ? (? & <- & _)%in_map_iff (? & <- & _)%in_map_iff. lia. }
      * rewrite (map_ext _ _ Z.mul_1_l), map_id, <- Hlength, <- (sum_of_loads Hschedule). now apply better_loads_fit.
    + specialize (Hcount 0 ltac:(apply in_machines; lia)). unfold shift, count in *. clear - Hcount Hlift. nia.
    + intros ? (load & <- & Hin)%in_map_iff most E. pose proof (keeps_capacity _ _ Hschedule _ Hin _ E).
      specialize (Hloads _ Hin).
      unfold kept. destruct (drops_times l); cbn [negb Z.b2z]; lia.
  - rewrite concat_apps, (concat_apps (fun it => places _ (most_jobs i - count it))), !all_places
      by (intros ? ?%Hcount; lia).
    apply Permutation_app_tail, machines_have_all;
      [now rewrite !map_length | now intros ? (b & <- & (? & _)%Hsound)%in_map_iff].
  - assert (Hplaces : forall it own n, In it (places own n) -> it = own)
      by (unfold places; intros it own n; destruct (own =? 0); [easy | apply repeat_spec]).
    intros it [(b & <- & Hb)%in_map_iff | [->%Hplaces | ->%Hplaces]%in_app_or]%in_app_or; [| lia ..].
    apply (bundle_within _ _ _ Hinstance Hschedule Hb); unfold kept; lia.
Qed.
