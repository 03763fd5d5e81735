(** Jobs by cluster, their mixes, and the least load that a mix has. *)

From Evenload Require Export Table Schedule.

(** A job is one number, whose digits are its size, its cluster and what it counts as. *)
Definition size_place : Z := 2 ^ 20.
Definition cluster_place : Z := 2 ^ 13.
Definition job_size (job : Z) : Z := Z.max 1 (job / size_place).
Definition cluster_of (job : Z) : Z := job mod size_place / cluster_place.
Definition count_in (cluster job : Z) : Z := if cluster =? cluster_of job then Z.max 0 (job mod cluster_place) else 0.
Definition size_in (cluster job : Z) : Z := if cluster =? cluster_of job then job_size job else 0.

Notation load_of_jobs jobs := (sum_by job_size jobs).

Lemma jobs_nonneg jobs : 0 <= load_of_jobs jobs.
Proof. apply sum_by_nonneg. unfold job_size. lia. Qed.

Lemma counts_nonneg cluster jobs : 0 <= sum_by (count_in cluster) jobs.
Proof. apply sum_by_nonneg. unfold count_in. intros. destruct (_ =? _); lia. Qed.

Definition mix := list Z.

Fixpoint zip {A B} (f : A -> B -> Z) (a : list A) (b : list B) : list Z :=
  match a, b with x :: a, y :: b => f x y :: zip f a b | _, _ => [] end.

Lemma zip_maps {A B} (f : A -> B -> Z) (g : Z -> A) (h : Z -> B) l :
  zip f (map g l) (map h l) = map (fun it => f (g it) (h it)) l.
Proof. induction l; cbn; congruence. Qed.

(** For each count up to [top], at most the load of any jobs of one cluster that count as so much. *)
Record minima := { top : Z; minimum_row : row }.

Definition minimum (t : minima) (count : Z) : Z :=
  if (count <? 0) || (top t <? count) then ceiling else look (minimum_row t) count.

Definition with_job (cluster job : Z) (t : minima) : minima :=
  let count := count_in cluster job in let own := job_size job in let last := top t + count in
  if count =? 0 then t else
  {| top := last;
     minimum_row := tabulate (fun it => Z.min (minimum t it) (minimum t (Z.max 0 (it - count)) + own))
                             (Z.to_nat (Z.succ (Z.log2 last))) 0 last |}.

Definition minima_of (jobs : list Z) (cluster : Z) : minima :=
  fold_right (with_job cluster) {| top := 0; minimum_row := Cell 0 |} jobs.

Lemma top_of_minima cluster jobs : top (minima_of jobs cluster) = sum_by (count_in cluster) jobs.
Proof.
  unfold minima_of. induction jobs; cbn [fold_right map sum]; [reflexivity |]. unfold with_job at 1.
  destruct (_ =? 0) eqn:?; cbn [top]; lia.
Qed.

Lemma count_of_part cluster {set jobs} : part_of set jobs ->
  0 <= sum_by (count_in cluster) set <= sum_by (count_in cluster) jobs.
Proof.
  intros (others & H). rewrite <- (sum_by_perm _ H), map_app, sum_app.
  pose proof (counts_nonneg cluster set). pose proof (counts_nonneg cluster others). lia.
Qed.

Lemma minimum_le cluster jobs : forall set, part_of set jobs ->
  minimum (minima_of jobs cluster) (sum_by (count_in cluster) set) <= sum_by (size_in cluster) set.
Proof.
  induction jobs as [| job jobs IH]; intros set Hpart; [now apply part_of_nil in Hpart as -> |].
  pose proof (count_of_part cluster Hpart) as Hcount. cbn [map sum] in Hcount.
  rewrite <- (top_of_minima cluster jobs) in Hcount.
  change (minima_of (job :: jobs) cluster) with (with_job cluster job (minima_of jobs cluster)).
  set (t := minima_of jobs cluster) in *. clearbody t. unfold with_job.
  assert (Hjob : 0 <= count_in cluster job /\ 0 <= size_in cluster job /\
    (count_in cluster job <> 0 -> size_in cluster job = job_size job))
    by (unfold count_in, size_in, job_size; destruct (_ =? _); lia).
  destruct (count_in cluster job =? 0) eqn:E.
  2: unfold minimum at 1; cbn [top minimum_row]; replace (_ || _) with false by lia; rewrite look_tabulate; [| lia |].
  3: { pose proof (Z.log2_nonneg (top t + count_in cluster job)). rewrite Z2Nat.id, Z.sub_0_r by lia.
       destruct (Z.eq_dec (top t + count_in cluster job) 0) as [-> |]; [reflexivity | apply Z.log2_spec; lia]. }
  all: apply part_of_cons in Hpart as [(rest & Hset & Hrest%IH) | (_ & ?%IH)]; [| lia].
  all: rewrite !(sum_by_perm _ Hset); cbn [map sum]; pose proof (counts_nonneg cluster rest).
  - replace (count_in cluster job + _) with (sum_by (count_in cluster) rest) by lia. lia.
  - replace (Z.max 0 _) with (sum_by (count_in cluster) rest) by lia. lia.
Qed.

Section Stock.
  Variable clusters : list Z.

  Definition mix_of (jobs : list Z) : mix := map (fun cluster => sum_by (count_in cluster) jobs) clusters.

  Lemma mix_app a b : zip Z.add (mix_of a) (mix_of b) = mix_of (a ++ b).
  Proof. unfold mix_of. rewrite zip_maps. apply map_ext. intros. now rewrite map_app, sum_app. Qed.

  Lemma mix_rest {a b all} : Permutation (a ++ b) all -> zip Z.sub (mix_of all) (mix_of a) = mix_of b.
  Proof.
    intros H. unfold mix_of. rewrite zip_maps. apply map_ext. intros. rewrite <- (sum_by_perm _ H), map_app, sum_app.
    lia.
  Qed.

  Lemma mix_perm {a b} : Permutation a b -> mix_of a = mix_of b.
  Proof. intros H. apply map_ext. intros. apply sum_by_perm, H. Qed.

  Definition joined_mix (mixes : list mix) : mix := fold_right (zip Z.add) (mix_of []) mixes.

  Lemma mix_concat machines : joined_mix (map mix_of machines) = mix_of (concat machines).
  Proof. induction machines as [| m rest IH]; [reflexivity |]. cbn [map concat]. now rewrite <- mix_app, <- IH. Qed.

  Definition tables_of (jobs : list Z) : list minima := map (minima_of jobs) clusters.
  Definition least_load (tables : list minima) (m : mix) : Z := sum (zip minimum tables m).

  Hypothesis are_distinct : NoDup clusters.

  Lemma least_load_le {set jobs} : part_of set jobs -> least_load (tables_of jobs) (mix_of set) <= load_of_jobs set.
  Proof.
    intros Hpart. unfold least_load, tables_of, mix_of. rewrite zip_maps.
    transitivity (sum_by (fun cluster => sum_by (size_in cluster) set) clusters);
      [apply sum_by_le; auto using minimum_le |].
    clear Hpart. induction set as [| job set IH]; cbn [map sum]; [rewrite sum_by_const; lia |].
    rewrite sum_by_add. apply Z.add_le_mono; [clear IH | auto]. unfold size_in.
    clear - are_distinct. induction clusters as [| first rest IH]; cbn [map sum]; [unfold job_size; lia |].
    apply NoDup_cons_iff in are_distinct as (Hfirst & Hrest%IH).
    destruct (Z.eqb_spec first (cluster_of job)) as [-> |]; [| lia].
    rewrite (map_ext_in _ (fun _ => 0)), sum_by_const; [lia |].
    intros other ?. now destruct (Z.eqb_spec other (cluster_of job)) as [-> |].
  Qed.

  (** ** The sets with a mix and a load in a window *)

  (** A job with its mix, and the tables, the mix and the load of the jobs from it on. *)
  Record stage := { stage_job : Z; stage_mix : mix; stage_tables : list minima; later_mix : mix; later_load : Z }.

  Definition last_stage : stage := Build_stage 0 (mix_of []) (tables_of []) (mix_of []) 0.

  Fixpoint with_each (job : Z) (clusters : list Z) (tables : list minima) : list minima :=
    match clusters, tables with c :: clusters, t :: tables => with_job c job t :: with_each job clusters tables | _,
      _ => [] end.

  Fixpoint stages (jobs : list Z) : list stage :=
    match jobs with
    | [] => []
    | job :: rest =>
        let later := stages rest in let next := match later with it :: _ => it | [] => last_stage end in
        Build_stage job (mix_of [job]) (with_each job clusters (stage_tables next)) (zip Z.add (mix_of [job])
          (later_mix next))
                    (job_size job + later_load next) :: later
    end.

  Lemma stages_cons job rest : let jobs := job :: rest in
    stages jobs = Build_stage job (mix_of [job]) (tables_of jobs) (mix_of jobs) (load_of_jobs jobs) :: stages rest.
  Proof.
    assert (Heach : forall job rest, with_each job clusters (tables_of rest) = tables_of (job :: rest))
      by (clear; intros; unfold tables_of; induction clusters as [| ? ? IH]; cbn [map with_each]; now rewrite ?IH).
    revert job. induction rest as [| next rest IH]; intros job; cbn zeta in *.
    - cbn [stages last_stage stage_tables later_mix later_load]. now rewrite Heach, mix_app.
    - remember (next :: rest) as later. cbn [stages]. subst later. rewrite IH. cbn [stage_tables later_mix later_load].
      now rewrite Heach, mix_app.
  Qed.

  (** Whether [holds] for each set that adds to [set] some jobs with the mix [wanted] and a load in [from .. to]. *)
  Fixpoint for_sets (holds : list Z -> bool) (all : list stage) (set : list Z) (wanted : mix) (from to skipped : Z) :
    bool :=
    match all with
    | [] => (0 <? from) || (to <? 0) || negb (forallb (Z.eqb 0) wanted) || holds set
    | it :: later =>
        let job := stage_job it in
        if job =? skipped then for_sets holds later set wanted from to skipped else
        (to <? least_load (stage_tables it) wanted) ||
        (later_load it - least_load (stage_tables it) (zip Z.sub (later_mix it) wanted) <? from) ||
        for_sets holds later (job :: set) (zip Z.sub wanted (stage_mix it)) (from - job_size job) (to - job_size job)
          skipped &&
        for_sets holds later set wanted from to job
    end.

  Theorem set_is_tried holds jobs : forall set more from to skipped,
    for_sets holds (stages jobs) set (mix_of more) from to skipped = true ->
    part_of more jobs -> ~ In skipped more -> from <= load_of_jobs more <= to ->
    exists found, holds found = true /\ Permutation found (more ++ set).
  Proof.
    induction jobs as [| job jobs IH]; intros set more from to skipped H Hpart Hskipped Hwindow.
    { apply part_of_nil in Hpart as ->. exists set. split; [| auto]. cbn [stages for_sets map sum] in *.
      replace (forallb _ _) with true in H; [lia |]. symmetry. apply forallb_forall.
      now intros ? (? & <- & _)%in_map_iff. }
    rewrite stages_cons in H. cbn [for_sets stage_job stage_mix stage_tables later_mix later_load] in H.
    pose proof (least_load_le Hpart) as Hleast. pose proof Hpart as (others & Hall). rewrite (mix_rest Hall) in H.
    assert (Hothers : part_of others (job :: jobs)) by (exists more; by_counting). apply least_load_le in Hothers.
    rewrite <- (sum_by_perm _ Hall), map_app, sum_app in H. clear Hall.
    apply part_of_cons in Hpart as [(rest & Hmore & Hpart) | (Hout & Hpart)].
    - rewrite Hmore in Hskipped. cbn in Hskipped. replace (job =? skipped) with false in H by lia.
      apply orb_prop in H as [| (H & _)%andb_prop]; [lia |]. rewrite (@mix_rest [job] rest) in H by now symmetry.
      rewrite (sum_by_perm _ Hmore) in Hwindow. cbn [map sum] in Hwindow.
      apply IH in H as (found & ? & ?); [exists found; split; [auto | by_counting] | auto | tauto | lia].
    - destruct (job =? skipped); [eauto |]. apply orb_prop in H as [| (_ & H)%andb_prop]; [lia | eauto].
  Qed.
End Stock.
