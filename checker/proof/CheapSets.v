(** Finds every job set that is charged at most some limit. The table rules out most of the others. *)

From Evenload Require Export Table.

(** A job, and what is known of the jobs from it on. *)
Record item := { job_of : Z; own_size : Z; worth : Z; avoids : list Z; cells : row; settled : list (cap * Z) }.

(** Whether a cap on jobs that counts a set still does when any of [jobs] are added. *)
Definition is_settled (jobs : list Z) (c : cap) : bool :=
  match weight c with Some w => above c || forallb (fun job => w job <=? 0) jobs | None => false end.

Lemma stays_counted c jobs more set :
  is_settled jobs c = true -> part_of more jobs -> counts_jobs set c = true -> counts_jobs (more ++ set) c = true.
Proof.
  unfold is_settled, counts_jobs, counts, weigh. destruct (weight c) as [w |]; [| discriminate]. intros Hsettled Hpart.
  rewrite map_app, sum_app. assert (0 <= sum_by (fun job => Z.max 0 (w job)) more) by (apply sum_by_nonneg; lia).
  destruct (above c); [lia |]. cbn [orb] in Hsettled. rewrite forallb_forall in Hsettled.
  enough (sum_by (fun job => Z.max 0 (w job)) more <= len more * 0) by lia.
  rewrite <- sum_by_const. apply sum_by_le. intros job ?%(part_in Hpart)%Hsettled. lia.
Qed.

(** The load of the copies of [job] that [jobs] starts with. *)
Fixpoint leading (own job : Z) (jobs : list Z) : Z :=
  match jobs with first :: rest => if first =? job then own + leading own job rest else 0 | [] => 0 end.

(** Leaves out the copies of a job that no machine has room for. *)
Fixpoint trimmed (size : Z -> Z) (most : Z) (jobs : list Z) : list Z :=
  match jobs with
  | [] => []
  | job :: rest => let kept :=
    trimmed size most rest in if most <? leading (size job) job (job :: kept) then kept else job :: kept
  end.

Lemma trimmed_incl size most jobs : incl (trimmed size most jobs) jobs.
Proof. induction jobs; cbn [trimmed]; [| destruct (_ <? _)]; auto with datatypes. Qed.

Lemma part_of_trimmed size most jobs : (forall job, In job jobs -> 0 < size job) ->
  forall set, part_of set jobs -> sum_by size set <= most -> part_of set (trimmed size most jobs).
Proof.
  induction jobs as [| job jobs IH]; intros Hsizes set Hpart Hload; [auto |]. specialize (IH ltac:(auto using in_cons)).
  pose proof (Hsizes _ (in_eq _ _)) as Hjob. cbn [trimmed]. set (kept := trimmed size most jobs) in *.
  assert (Hwith : part_of set (job :: kept)).
  { destruct (part_of_cons Hpart) as [(rest & Hset & Hrest) | (_ & Hrest)]; apply IH in Hrest as (others & ?);
      [exists others; by_counting | rewrite (sum_by_perm _ Hset) in Hload; cbn in Hload; lia | exists (job :: others);
        by_counting | auto]. }
  destruct (most <? _) eqn:E; [| auto]. destruct Hwith as (others & Hall).
  destruct (in_dec Z.eq_dec job others) as [(rest & ?)%to_front | Hout]; [exists rest; by_counting | exfalso].
  set (copy := fun it => if it =? job then size job else 0).
  assert (Hleading : forall l, leading (size job) job l <= sum_by copy l).
  { induction l as [| it l IHl]; cbn [leading map sum]; [lia |]. unfold copy at 1.
    destruct (it =? job); [lia | apply sum_by_nonneg; intros x _; unfold copy; destruct (x =? job); lia]. }
  specialize (Hleading (job :: kept)). rewrite <- (sum_by_perm _ Hall), map_app, sum_app in Hleading.
  assert (sum_by copy set <= sum_by size set)
    by (apply sum_by_le; intros it ?%(part_in Hpart)%Hsizes; unfold copy; destruct (Z.eqb_spec it job) as [-> |]; lia).
  enough (sum_by copy others <= len others * 0) by lia. rewrite <- sum_by_const. apply sum_by_le. intros it ?.
  unfold copy.
  now destruct (Z.eqb_spec it job) as [-> |].
Qed.

Section CheapSets.
  (** With [first_only], the listing ends at the first set. *)
  Variables (ch : charges) (span dearest grains : Z) (first_only : bool).
  Hypotheses (valid : are_valid ch) (span_positive : 0 < span) (enough_sand : 0 <= grains <= sand (case_of ch)).
  Local Notation size := (size (case_of ch)).
  Local Notation apart := (apart (case_of ch)).

  Definition first_row (items : list item) : row := match items with [] => last_row ch span | it :: _ => cells it end.

  Definition settled_at (jobs : list Z) := filter (fun it => is_settled jobs (fst it)) (penalties ch).

  Fixpoint items_of (jobs : list Z) : list item :=
    match jobs with
    | [] => []
    | job :: rest =>
        let later := items_of rest in
        {| job_of := job; own_size := size job; worth := price ch job; avoids := avoided apart job;
           cells := add_job ch span job (first_row later); settled := settled_at jobs |} :: later
    end.

  Lemma rows_bound jobs :
    (forall job, In job jobs -> 0 < size job) -> bounds ch span grains (first_row (items_of jobs)) jobs.
  Proof.
    induction jobs; intros; cbn [items_of first_row cells]; [apply last_row_bounds | apply add_job_bounds];
      auto using in_cons.
  Qed.

  Lemma sure_penalties jobs more set : part_of more jobs ->
    paid (settled_at jobs) (counts_jobs set) <= paid (penalties ch) (counts_jobs (more ++ set)).
  Proof.
    intros Hpart. destruct valid as (_ & _ & Hpenalties). unfold settled_at, paid.
    induction (penalties ch) as [| [c penalty] rest IH]; [reflexivity |].
    specialize (IH ltac:(auto using in_cons)). specialize (Hpenalties _ (in_eq _ _)). cbn [filter map sum fst snd] in *.
    pose proof (stays_counted c jobs more set) as Hstays. destruct (is_settled jobs c); cbn [map sum fst snd]; [| nia].
    destruct (counts_jobs set c); [rewrite Hstays by auto |]; cbn [Z.b2z]; nia.
  Qed.

  Definition is_cheap (set : list Z) : bool :=
    let own := sum_by size set in (least ch <=? own + sand (case_of ch)) && (own <=? most ch) &&
      (charge ch set <=? dearest).

  (** The cheap sets that add some of [items] to [set], whose size and price are [load] and [credit]. Those with a
      further
      job of the kind [skipped] have been listed. *)
  Fixpoint cheap_from (items : list item) (set : list Z) (load credit skipped : Z) : list (list Z) :=
    match items with
    | [] => if is_cheap set then [set] else []
    | it :: later =>
        if job_of it =? skipped then cheap_from later set load credit skipped
        else if dearest <? cell ch span (cells it) load + paid (settled it) (counts_jobs set) - credit then []
        else
          let taken :=
            if (most ch <? own_size it + load) || existsb (has set) (avoids it) then []
            else cheap_from later (job_of it :: set) (own_size it + load) (worth it + credit) skipped in
          if first_only && negb (is_nil taken) then taken else taken ++ cheap_from later set load credit (job_of it)
    end.

  Definition finds (sets : list (list Z)) (wanted : list Z) : Prop :=
    exists set, In set sets /\ (first_only = false -> Permutation set wanted).

  Lemma cheap_is_found jobs wanted : (forall job, In job jobs -> 0 < size job) -> keeps_apart apart wanted ->
    least ch <= sum_by size wanted + grains <= most ch ->
    for_load ch (sum_by size wanted + grains) grains + for_jobs ch wanted <= dearest ->
    forall set more skipped, Permutation wanted (more ++ set) -> 0 <= sum_by size set -> part_of more jobs ->
      ~ In skipped more ->
    finds (cheap_from (items_of jobs) set (sum_by size set) (sum_by (price ch) set) skipped) wanted.
  Proof.
    intros Hsizes Hapart Hwindow Hcheap.
    induction jobs as [| job jobs IH]; intros set more skipped Hwanted Hset Hpart Hskipped.
    { apply part_of_nil in Hpart as ->. cbn [app items_of cheap_from] in *.
      rewrite (sum_by_perm _ Hwanted), ?(for_jobs_perm _ Hwanted) in *.
      pose proof (least_for_load_le ch (sum_by size set) (sum_by size set) (sum_by size set) grains valid ltac:(lia)
        enough_sand Hwindow).
      replace (is_cheap set) with true by (unfold is_cheap, charge; lia). exists set. split; [now left | now symmetry].
      }
    specialize (IH ltac:(auto using in_cons)). pose proof (Hsizes _ (in_eq _ _)) as Hjob.
    assert (Hload : sum_by size wanted = sum_by size set + sum_by size more)
      by (rewrite (sum_by_perm _ Hwanted), map_app, sum_app; lia).
    pose proof (rows_bound _ Hsizes _ _ Hset Hpart ltac:(lia)) as Hbound.
    pose proof (sure_penalties _ _ set Hpart) as Hsure.
    cbn [items_of first_row cheap_from job_of own_size worth avoids cells settled] in *.
    destruct (Z.eqb_spec job skipped) as [-> | _].
    { apply part_of_cons in Hpart as [(rest & Hmore & _) | (_ & Hpart)];
        [rewrite Hmore in Hskipped; cbn in Hskipped; tauto | eauto]. }
    replace (dearest <? _) with false
      by (rewrite (for_jobs_perm _ Hwanted), Hload in Hcheap; unfold for_jobs in Hcheap;
        rewrite map_app, sum_app in Hcheap; lia).
    set (taken := if _ || _ then [] else _). apply part_of_cons in Hpart as [(rest & Hmore & Hpart) | (Hout & Hpart)].
    - enough (finds taken wanted) as (found & ? & ?) by (exists found; destruct (_ && _); auto using in_or_app).
      pose proof (part_sum_by Hpart (fun it H => Hsizes it (or_intror H))). rewrite (sum_by_perm _ Hmore) in Hload.
      cbn [map sum] in Hload.
      unfold taken. replace (most ch <? _) with false by lia. destruct (existsb _ _) eqn:E.
      { apply existsb_exists in E as (other & Hother & (others & ?)%has_in%to_front).
        destruct (is_avoided Hapart Hother). exists (rest ++ others). by_counting. }
      apply (IH (job :: set) rest);
        [by_counting | cbn [map sum]; lia | auto | rewrite Hmore in Hskipped; auto using in_cons].
    - clearbody taken. destruct (_ && _) eqn:E.
      + destruct taken as [| found]; [now rewrite andb_false_r in E |]. exists found. split; [now left | lia].
      + destruct (IH set more job) as (found & ? & ?); auto. exists found. auto using in_or_app.
  Qed.

  (** Below a list, only its sets are tried. *)
  Definition cheap_sets : list (list Z) :=
    match listed (case_of ch) with
    | Some sets => filter is_cheap sets
    | None => let jobs := trimmed size (most ch) (jobs (case_of ch)) in cheap_from (items_of jobs) [] 0 0 (fresh jobs)
    end.
End CheapSets.

Theorem cheap_machine_is_found {c s m} p span dearest first_only : admits c s -> In m s -> 0 < span ->
  machine_charge (charges_of c p) m <= dearest ->
    finds first_only (cheap_sets (charges_of c p) span dearest first_only) (held m).
Proof.
  intros Hadmits Hin Hspan Hcheap. pose proof (load_in_window Hadmits Hin) as Hwindow.
  pose proof (grains_within Hadmits Hin) as Hgrains.
  unfold cheap_sets. change (case_of (charges_of c p)) with c. destruct (listed c) as [sets |] eqn:E.
  - destruct (admits_listed _ _ Hadmits _ _ E Hin) as (set & Hlisted & Hset). exists set. split; [| auto].
    apply filter_In. split; [auto |]. pose proof (charge_le p Hadmits Hin Hset). unfold is_cheap, load in *.
    cbn [charges_of case_of least most] in *. rewrite (sum_by_perm _ Hset). lia.
  - assert (Hpart : part_of (held m) (trimmed (size c) (snd (window (room_of c))) (jobs c)))
      by (apply part_of_trimmed; [apply Hadmits | exact (held_part Hadmits Hin) | unfold load in Hwindow; lia]).
    apply (cheap_is_found (charges_of c p) span dearest (grains m) first_only (charges_are_valid c p) Hspan Hgrains _
      (held m)
      (fun job H => admits_sizes _ _ Hadmits job (trimmed_incl _ _ _ _ H)) (admits_apart _ _ Hadmits _ Hin) Hwindow
        Hcheap [] (held m)); [now rewrite app_nil_r | reflexivity | auto |].
    now intros ?%(part_in Hpart)%is_fresh.
Qed.
