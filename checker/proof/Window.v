(** Lists every job set with a load in a window, by meeting in the middle. The sets of the smaller jobs are put in an
    index by their loads, and each set of the larger jobs looks up its partners there. *)

From Evenload Require Export Lists.

Section Visit.
  Context {A : Type} (size : Z -> Z) (least most : Z) (show : list Z -> Z -> A -> A).

  (** Shows each set in the window that adds some of [jobs] to [set]. [load] is the size of [set], and [remaining] that
      of [jobs]. The sets with a further job of the kind [skipped] have been shown. *)
  Fixpoint visit_from (jobs set : list Z) (load remaining skipped : Z) (state : A) : A :=
    if (most <? load) || (load + remaining <? least) then state
    else match jobs with
         | [] => show set load state
         | job :: rest =>
             let own := size job in
             visit_from rest set load (remaining - own) job
               (if job =? skipped then state
                else visit_from rest (job :: set) (own + load) (remaining - own) skipped state)
         end.

  Definition visit (jobs : list Z) : A -> A := visit_from jobs [] 0 (sum_by size jobs) (fresh jobs).

  (** [is_seen] becomes true when [wanted] is shown, and stays so. *)
  Variables (wanted : list Z) (is_seen : A -> Prop).
  Hypothesis stays_seen : forall set load state, is_seen state -> is_seen (show set load state).
  Hypothesis gets_seen : forall set state, Permutation set wanted -> is_seen (show set (sum_by size set) state).
  Hypothesis is_within : least <= sum_by size wanted <= most.

  Lemma stays_seen_from jobs : forall set load remaining skipped state,
    is_seen state -> is_seen (visit_from jobs set load remaining skipped state).
  Proof. induction jobs as [| job jobs IH]; intros; cbn; destruct (_ || _); auto. destruct (job =? skipped); auto. Qed.

  Lemma is_seen_from jobs : (forall job, In job jobs -> 0 < size job) -> forall set more skipped state,
    part_of more jobs -> ~ In skipped more -> Permutation (more ++ set) wanted ->
    is_seen (visit_from jobs set (sum_by size set) (sum_by size jobs) skipped state).
  Proof.
    induction jobs as [| job jobs IH]; intros Hsizes set more skipped state Hpart Hskipped Hwanted.
    all: pose proof (part_sum_by Hpart Hsizes); pose proof (sum_by_perm size Hwanted) as Hload.
    all: rewrite map_app, sum_app in Hload; cbn [visit_from]; replace (_ || _) with false by lia.
    { apply part_of_nil in Hpart as ->. auto. }
    replace (sum_by size (job :: jobs) - size job) with (sum_by size jobs) by (cbn; lia).
    specialize (IH ltac:(auto using in_cons)).
    apply part_of_cons in Hpart as [(rest & Hmore & Hpart) | (Hout & Hpart)]; [apply stays_seen_from | eauto].
    rewrite Hmore in Hskipped. cbn in Hskipped. replace (job =? skipped) with false by lia.
    apply (IH (job :: set) rest); [auto | tauto | by_counting].
  Qed.

  Lemma is_visited jobs state :
    (forall job, In job jobs -> 0 < size job) -> part_of wanted jobs -> is_seen (visit jobs state).
  Proof.
    intros Hsizes Hpart. apply (is_seen_from jobs Hsizes [] wanted); [auto | | now rewrite app_nil_r].
    now intros ?%(part_in Hpart)%is_fresh.
  Qed.
End Visit.

(** ** The index *)

Inductive index := Bucket (sets : list (Z * list Z)) | Fork (middle : Z) (lower upper : index).

Fixpoint empty_index (depth : nat) (from to : Z) : index :=
  match depth with
  | O => Bucket []
  | S depth => let middle :=
    (from + to) / 2 in Fork middle (empty_index depth from middle) (empty_index depth middle to)
  end.

Fixpoint enter (set : list Z) (load : Z) (all : index) : index :=
  match all with
  | Bucket sets => Bucket ((load, set) :: sets)
  | Fork middle lower upper =>
      if load <=? middle then Fork middle (enter set load lower) upper else Fork middle lower (enter set load upper)
  end.

Fixpoint holds (set : list Z) (load : Z) (all : index) : Prop :=
  match all with
  | Bucket sets => In (load, set) sets
  | Fork middle lower upper => if load <=? middle then holds set load lower else holds set load upper
  end.

Lemma holds_entered set load all : holds set load (enter set load all).
Proof. induction all; cbn; [| destruct (load <=? middle) eqn:E; cbn; rewrite E]; auto. Qed.

Lemma still_holds set load other own all : holds set load all -> holds set load (enter other own all).
Proof. induction all; cbn; [| destruct (own <=? middle); cbn; destruct (load <=? middle)]; auto. Qed.

(** Adds [set] to [found], with each partner whose load is in [from .. to]. *)
Fixpoint with_partners (from to : Z) (set : list Z) (all : index) (found : list (list Z)) : list (list Z) :=
  match all with
  | Bucket sets =>
      fold_right (fun it found => if (from <=? fst it) && (fst it <=? to) then (snd it ++ set) :: found else found)
                 found sets
  | Fork middle lower upper =>
      let found := if from <=? middle then with_partners from to set lower found else found in
      if middle <? to then with_partners from to set upper found else found
  end.

Lemma stays_found from to set all : forall found, incl found (with_partners from to set all found).
Proof.
  induction all as [sets | middle lower IHlower upper IHupper]; intros found; cbn.
  - induction sets; cbn; [| destruct (_ && _)]; auto with datatypes.
  - destruct (from <=? middle), (middle <? to); eauto using incl_tran, incl_refl.
Qed.

Lemma partner_is_found from to set partner load all : holds partner load all -> from <= load <= to ->
  forall found, In (partner ++ set) (with_partners from to set all found).
Proof.
  intros Hholds Hload. induction all as [sets | middle lower IHlower upper IHupper]; intros found; cbn in *.
  - induction sets as [| it sets IH]; [easy |]. cbn [fold_right].
    destruct Hholds as [-> |], (_ && _) eqn:E; cbn in *; auto; lia.
  - destruct (load <=? middle) eqn:E; [| replace (middle <? to) with true by lia; auto].
    replace (from <=? middle) with true by lia. destruct (middle <? to); [apply stays_found |]; auto.
Qed.

(** ** The listing *)

(** How many jobs stay out of the index: all but 21, at least half, and all of the last kind among them. *)
Definition count_of_larger (jobs : list Z) : nat :=
  let count := Z.to_nat (Z.max (len jobs - 21) (len jobs / 2)) in
  count + length (filter (Z.eqb (last (firstn count jobs) 0)) (skipn count jobs)).

Definition sets_in_window (size : Z -> Z) (least most : Z) (jobs : list Z) : list (list Z) :=
  let count := count_of_larger jobs in
  let larger := firstn count jobs in let smaller := skipn count jobs in
  let reach := Z.min most (sum_by size smaller) in
  let all := visit size (least - sum_by size larger) most enter smaller (empty_index (length smaller - 2) 0 reach) in
  visit size (least - reach) most (fun set load => with_partners (least - load) (most - load) set all) larger [].

Theorem is_in_window size least most jobs set :
  (forall job, In job jobs -> 0 < size job) -> part_of set jobs -> least <= sum_by size set <= most ->
  exists found, In found (sets_in_window size least most jobs) /\ Permutation found set.
Proof.
  intros Hsizes (others & Hjobs) Hwindow. unfold sets_in_window.
  rewrite <- (firstn_skipn (count_of_larger jobs) jobs) in Hjobs, Hsizes.
  set (larger := firstn _ jobs) in *. set (smaller := skipn _ jobs) in *. set (all := visit _ _ _ enter _ _).
  apply quarters in Hjobs as (large & small & a & b & Hset & _ & Hlarger & Hsmaller).
  assert (Hlarge : part_of large larger) by now exists a. assert (Hsmall : part_of small smaller) by now exists b.
  assert (0 <= sum_by size large <= sum_by size larger /\ 0 <= sum_by size small <= sum_by size smaller)
    by (split; apply part_sum_by; auto using in_or_app).
  rewrite (sum_by_perm _ Hset), map_app, sum_app in Hwindow.
  assert (exists partner, holds partner (sum_by size small) all /\ Permutation partner small) as (partner & ? & ?).
  { apply (is_visited _ _ _ _ small (fun all => exists it, holds it (sum_by size small) all /\ Permutation it small));
      auto using in_or_app; [| | lia].
    - intros ? ? ? (it & ? & ?). eauto using still_holds.
    - intros it ? Hit. rewrite (sum_by_perm _ Hit). eauto using holds_entered. }
  apply (is_visited _ _ _ _ large (fun found => exists it, In it found /\ Permutation it set));
    auto using in_or_app; [| | lia].
  - intros ? ? ? (it & ? & ?). exists it. split; [now apply stays_found | auto].
  - intros it ? Hit. exists (partner ++ it). split; [| clearbody all; by_counting].
    apply (partner_is_found _ _ _ _ (sum_by size small)); [auto | rewrite (sum_by_perm _ Hit); lia].
Qed.
