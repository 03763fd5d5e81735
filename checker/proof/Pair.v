(** The branch [pair]: some machine holds a job of each of two kinds, and they become one job, or else none does. *)

From Evenload Require Export Case.

Definition with_value (f : Z -> Z) (job value : Z) : Z -> Z := fun other => if other =? job then value else f other.

Lemma sum_with_value (g : Z -> Z) f job value set :
  ~ In job set -> sum_by (fun it => g (with_value f job value it)) set = sum_by (fun it => g (f it)) set.
Proof.
  intros H. f_equal. apply map_ext_in. intros other ?. unfold with_value. now destruct (Z.eqb_spec other job) as [-> |].
Qed.

Fixpoint insert (size : Z -> Z) (job : Z) (jobs : list Z) : list Z :=
  match jobs with
  | first :: rest => if size job <=? size first then first :: insert size job rest else job :: jobs
  | [] => [job]
  end.

Lemma insert_perm size job jobs : Permutation (insert size job jobs) (job :: jobs).
Proof. induction jobs as [| first rest IH]; cbn; [| destruct (_ <=? _)]; auto. rewrite IH. apply perm_swap. Qed.

Section Together.
  (** [rest] is the jobs of the case but [a] and [b], and [joined] is the new kind. *)
  Variables (c : case) (a b joined : Z) (rest : list Z).

  Definition joined_size : Z -> Z := with_value (size c) joined (size c a + size c b).

  (** A measure still counts the two jobs. *)
  Definition joined_cap (it : cap) : cap :=
    {| weight := option_map (fun w => with_value w joined (weigh w [a; b])) (weight it);
       above := above it; limit := limit it; at_most := at_most it |}.

  Definition joined_apart : list (Z * Z) :=
    filter (fun it => has rest (fst it) && has rest (snd it)) (apart c) ++
    map (pair joined) (filter (has rest) (nodup Z.eq_dec (avoided (apart c) a ++ avoided (apart c) b))).

  Definition together : case :=
    {| room_of := room_of c; size := joined_size; jobs := insert joined_size joined rest;
      numbered := numbered c ++ [joined];
       caps := map joined_cap (caps c); apart := joined_apart; sand := sand c; water := water c; listed := None |}.

  Hypotheses (all_jobs : Permutation (jobs c) (a :: b :: rest)) (is_new : ~ In joined rest).

  (** The same machine, before and after. *)
  Definition is_same (old new : machine) : Prop :=
    grains new = grains old /\ exists others, ~ In joined others /\
      (Permutation (held old) others /\ held new = others \/ Permutation (held old) (a :: b :: others) /\ held new =
        joined :: others).

  Lemma same_load {old new} : is_same old new -> load joined_size new = load (size c) old.
  Proof.
    unfold load. intros (-> & others & Hout & H).
    pose proof (sum_with_value (fun x => x) (size c) _ (size c a + size c b) _ Hout) as E.
    change (sum_by joined_size others = sum_by (size c) others) in E.
    destruct H as [(Hold & ->) | (Hold & ->)]; rewrite (sum_by_perm _ Hold); cbn [map sum]; rewrite E; [lia |].
    unfold joined_size, with_value. rewrite Z.eqb_refl. lia.
  Qed.

  Lemma same_measure {old new} it :
    is_same old new -> measure joined_size (joined_cap it) new = measure (size c) it old.
  Proof.
    intros Hsame. unfold measure. cbn [joined_cap weight].
    destruct (weight it) as [w |]; [cbn [option_map] | now apply same_load].
    destruct Hsame as (_ & others & Hout & [(Hold & ->) | (Hold & ->)]); unfold weigh; rewrite (sum_by_perm _ Hold);
      cbn [map sum];
      rewrite (sum_with_value (Z.max 0) _ _ _ _ Hout); [reflexivity |].
    unfold with_value. rewrite Z.eqb_refl. lia.
  Qed.

  Lemma still_apart {old new} :
    is_same old new -> keeps_apart (apart c) (held old) -> keeps_apart joined_apart (held new).
  Proof.
    intros (_ & others & Hout & H) Hapart x y Hxy Hpart.
    assert (Hothers : keeps_apart (apart c) others).
    { apply (keeps_apart_part Hapart). destruct H as [(? & _) | (? & _)]; [exists [] | exists [a; b]]; by_counting. }
    apply in_app_or in Hxy
      as [(Hxy & (Hx%has_in & Hy%has_in)%andb_prop)%filter_In |
        (z & [= <- ->] & (Hy%nodup_In & _)%filter_In)%in_map_iff].
    - apply (Hothers x y Hxy). destruct H as [(_ & <-) | (_ & E)]; [auto |]. rewrite E in Hpart.
      apply part_of_cons in Hpart as [(? & Hpair & _) | (_ & ?)]; [| auto].
      destruct (Permutation_in joined (Permutation_sym Hpair) (in_eq _ _)) as [-> | [-> | []]]; contradiction.
    - destruct H as [(_ & E) | (Hold & E)]; rewrite E in Hpart; [apply Hout, (part_in Hpart), in_eq |].
      destruct Hpart as (more & Hmore).
      apply in_app_or in Hy as [Hy | Hy]; apply (is_avoided Hapart Hy); [exists (b :: more) | exists (a :: more)];
        by_counting.
  Qed.

  Lemma together_is_open s m others :
    admits c s -> In m s -> Permutation (held m) (a :: b :: others) -> is_open (Some together).
  Proof.
    intros [Hfits Hjobs Hsizes Hgrains Hsand Hcaps Hapart _] (before & after & ->)%in_split Hm.
    set (s := before ++ m :: after) in *.
    set (s' := before ++ {| held := joined :: others; grains := grains m |} :: after).
    unfold s in Hjobs. rewrite map_app in Hjobs. cbn [map] in Hjobs.
    assert (Hrest : Permutation rest (concat (map held before) ++ others ++ concat (map held after))) by by_counting.
    assert (Hsame : Forall2 is_same s s').
    { rewrite Hrest, !in_app_iff in is_new.
      assert (forall l, ~ In joined (concat (map held l)) -> Forall2 is_same l l).
      { induction l as [| it l IH]; cbn; rewrite ?in_app_iff; constructor; [split; [| exists (held it)] |]; intuition. }
      apply Forall2_app; [| constructor; [split; [| exists others] |]]; intuition. }
    assert (same_map : forall f g : machine -> Z, (forall old new, is_same old new -> g new = f old) ->
      map g s' = map f s)
      by (intros f g H; clear - Hsame H; induction Hsame; cbn; f_equal; auto).
    assert (has_old : forall new, In new s' -> exists old, In old s /\ is_same old new).
    { clear - Hsame. induction Hsame as [| ? ? ? ? ? ? IH]; [easy |].
      intros new [<- | (old & ? & ?)%IH]; eauto using in_eq, in_cons. }
    exists s'. split; cbn [together room_of size jobs caps apart sand listed]; [| | | | | | | discriminate].
    - now rewrite (same_map _ _ (@same_load)).
    - rewrite insert_perm. unfold s'. rewrite map_app. cbn [map held]. by_counting.
    - intros job Hin. rewrite insert_perm in Hin. unfold joined_size, with_value.
      destruct (Z.eqb_spec job joined); [apply Z.add_pos_pos |]; apply Hsizes; rewrite all_jobs; cbn in *; intuition.
    - intros new (old & ? & -> & _)%has_old. auto.
    - rewrite (same_map grains grains); [auto | now intros old new (? & _)].
    - intros ? (it & <- & Hit%Hcaps)%in_map_iff. unfold keeps. erewrite same_map; [exact Hit |].
      intros old new H. cbn beta. now rewrite (same_measure it H).
    - intros new (old & Hold & H)%has_old. apply (still_apart H), Hapart, Hold.
  Qed.
End Together.

Definition kept_apart (c : case) (a b : Z) : case :=
  {| apart := (a, b) :: apart c; listed := None; room_of := room_of c; size := size c; jobs := jobs c;
    numbered := numbered c;
     caps := caps c; sand := sand c; water := water c |}.

Definition split_by_pair (c : case) (first second : Z) : option (list (option case)) :=
  match kind_numbered c first, kind_numbered c second with
  | Some a, Some b =>
      match without [a; b] (jobs c) with
      | Some rest =>
          if has (avoided (apart c) a) b then None
          else Some [Some (together c a b (fresh (rest ++ numbered c)) rest); Some (kept_apart c a b)]
      | None => None
      end
  | _, _ => None
  end.

Theorem pair_is_sound c first second cases s :
  split_by_pair c first second = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold split_by_pair. destruct (kind_numbered c first) as [a |], (kind_numbered c second) as [b |]; try discriminate.
  destruct (without _ _) as [rest |] eqn:Hrest; [apply without_is_exact in Hrest | discriminate].
  destruct (has _ b); [discriminate | intros [= <-] Hadmits].
  destruct (find (fun m => negb (is_none (without [a; b] (held m)))) s) as [m |] eqn:E.
  - apply find_some in E as (Hin & E). destruct (without [a; b] (held m)) as [others |] eqn:Hm; [| discriminate].
    left. apply (together_is_open c a b _ rest Hrest) with (s := s) (m := m) (others := others);
      [| auto | auto | exact (without_is_exact _ _ _ Hm)].
    intros H. apply (is_fresh (rest ++ numbered c)). auto using in_or_app.
  - right. left. exists s. destruct Hadmits as [? ? ? ? ? ? Hapart _]. split; auto; [| discriminate].
    intros m Hin x y [[= <- <-] | Hxy]; [| now apply Hapart]. intros (others & (? & Hm & _)%without_perm).
    apply (find_none _ _ E) in Hin. now rewrite Hm in Hin.
Qed.
