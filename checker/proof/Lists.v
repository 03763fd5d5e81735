(** Sums of lists, and lists as multisets. *)

From Coq Require Export ZArith List Permutation Lia ZifyBool Bool.
From Evenload Require Export Statement.
Export ListNotations.
Global Open Scope Z_scope.

Global Arguments Z.add : simpl never.
Global Arguments Z.sub : simpl never.
Global Arguments Z.mul : simpl never.
Global Arguments Z.div : simpl never.
Global Arguments Z.of_nat : simpl never.

Notation len l := (Z.of_nat (length l)).
Notation sum_by f l := (sum (map f l)).
Notation positives := (Forall (Z.lt 0)).

(** Proves that two lists of numbers are the same multiset, by counting each number. *)
Ltac by_counting :=
  let x := fresh "x" in
  apply (Permutation_count_occ Z.eq_dec); intro x;
  repeat match goal with H : Permutation _ _ |- _ =>
    pose proof (proj1 (Permutation_count_occ Z.eq_dec _ _) H x); clear H
  end;
  repeat (rewrite ?concat_app, ?count_occ_app in *; cbn [count_occ concat app] in * );
  repeat destruct (Z.eq_dec _ _); lia.

Lemma len_positive {A} (l : list A) : l <> [] -> 0 < len l.
Proof. destruct l; [congruence | cbn; lia]. Qed.

Lemma sum_app a b : sum (a ++ b) = sum a + sum b.
Proof. induction a; cbn; lia. Qed.

Lemma sum_perm {a b} : Permutation a b -> sum a = sum b.
Proof. induction 1; cbn; lia. Qed.

Lemma sum_by_perm {A} (f : A -> Z) {a b} : Permutation a b -> sum_by f a = sum_by f b.
Proof. auto using sum_perm, Permutation_map. Qed.

Lemma sum_concat s : sum (concat s) = sum_by sum s.
Proof. induction s; cbn; rewrite ?sum_app; lia. Qed.

Lemma sum_by_concat {A} (f : A -> Z) s : sum_by f (concat s) = sum_by (fun l => sum_by f l) s.
Proof. now rewrite concat_map, sum_concat, map_map. Qed.

Lemma sum_by_le {A} (f g : A -> Z) l : (forall x, In x l -> f x <= g x) -> sum_by f l <= sum_by g l.
Proof. induction l; cbn; intros H; [lia | apply Z.add_le_mono; auto]. Qed.

Lemma sum_by_add {A} (f g : A -> Z) l : sum_by (fun x => f x + g x) l = sum_by f l + sum_by g l.
Proof. induction l; cbn; lia. Qed.

Lemma sum_by_sub {A} (f g : A -> Z) l : sum_by (fun x => f x - g x) l = sum_by f l - sum_by g l.
Proof. induction l; cbn; lia. Qed.

Lemma sum_by_scale {A} k (f : A -> Z) l : sum_by (fun x => k * f x) l = k * sum_by f l.
Proof. induction l; cbn; lia. Qed.

Lemma sum_by_const {A} k (l : list A) : sum_by (fun _ => k) l = len l * k.
Proof. induction l; cbn; lia. Qed.

Lemma sum_by_at_least {A} (f : A -> Z) k l : (forall x, In x l -> k <= f x) -> len l * k <= sum_by f l.
Proof. rewrite <- sum_by_const. apply sum_by_le. Qed.

Lemma sum_by_nonneg {A} (f : A -> Z) l : (forall x, In x l -> 0 <= f x) -> 0 <= sum_by f l.
Proof. intros H%sum_by_at_least. lia. Qed.

Lemma sum_nonneg {l} : positives l -> 0 <= sum l.
Proof. induction 1; cbn; lia. Qed.

Lemma some_at_most_mean {A} (f : A -> Z) l : l <> [] -> exists x, In x l /\ len l * f x <= sum_by f l.
Proof.
  induction l as [| a [| b l] IH]; [congruence | exists a; cbn; split; [auto | lia] |].
  intros _. destruct IH as (x & Hin & Hx); [discriminate |]. remember (b :: l) as rest.
  destruct (Z_le_gt_dec (f a) (f x)); [exists a | exists x]; cbn; (split; [auto | nia]).
Qed.

Lemma some_light l : l <> [] -> exists x, In x l /\ len l * x <= sum l.
Proof. intros H%(some_at_most_mean (fun x => x)). now rewrite map_id in H. Qed.

Lemma some_heavy l : l <> [] -> exists x, In x l /\ sum l <= len l * x.
Proof.
  intros (x & Hin & H)%(some_at_most_mean (fun x => -1 * x)). exists x.
  rewrite (sum_by_scale (-1) (fun x => x)), map_id in H. split; [auto | lia].
Qed.

Lemma to_front {A} {x : A} {l} : In x l -> exists rest, Permutation l (x :: rest).
Proof. intros (a & b & ->)%in_split. exists (a ++ b). symmetry. apply Permutation_middle. Qed.

Lemma concat_perm {A} {a b : list (list A)} : Permutation a b -> Permutation (concat a) (concat b).
Proof. intros H. rewrite <- (map_id a), <- (map_id b), <- !flat_map_concat_map. now apply Permutation_flat_map. Qed.

(** Two ways to cut a multiset in two cut it in four. *)
Lemma quarters (a : list Z) : forall b c d, Permutation (a ++ b) (c ++ d) -> exists ac ad bc bd,
  Permutation a (ac ++ ad) /\ Permutation b (bc ++ bd) /\ Permutation c (ac ++ bc) /\ Permutation d (ad ++ bd).
Proof.
  induction a as [| x a IH]; intros b c d H; [now exists [], [], c, d |].
  assert (Hin : In x (c ++ d)) by (apply (Permutation_in _ H); now left).
  apply in_app_or in Hin as [(c' & Hc)%to_front | (d' & Hd)%to_front].
  - destruct (IH b c' d) as (ac & ad & bc & bd & ? & ? & ? & ?); [by_counting |].
    exists (x :: ac), ad, bc, bd. repeat split; by_counting.
  - destruct (IH b c d') as (ac & ad & bc & bd & ? & ? & ? & ?); [by_counting |].
    exists ac, (x :: ad), bc, bd. repeat split; by_counting.
Qed.

Definition part_of (part whole : list Z) : Prop := exists others, Permutation (part ++ others) whole.

Lemma part_in {part whole x} : part_of part whole -> In x part -> In x whole.
Proof. intros (others & H) Hin. apply (Permutation_in _ H), in_or_app. auto. Qed.

Lemma part_positive {part whole} : part_of part whole -> positives whole -> positives part.
Proof. rewrite !Forall_forall. eauto using part_in. Qed.

Lemma part_sum_by {f : Z -> Z} {part whole} :
  part_of part whole -> (forall x, In x whole -> 0 < f x) -> 0 <= sum_by f part <= sum_by f whole.
Proof.
  intros (others & H) Hf. rewrite <- (sum_by_perm f H), map_app, sum_app.
  enough (0 <= sum_by f part /\ 0 <= sum_by f others) by lia.
  split; apply sum_by_nonneg; intros x Hin; apply Z.lt_le_incl, Hf; rewrite <- H; auto using in_or_app.
Qed.

Lemma part_sum {part whole} : part_of part whole -> positives whole -> 0 <= sum part <= sum whole.
Proof.
  rewrite Forall_forall. intros H Hpositive%(@part_sum_by (fun x => x) _ _ H). now rewrite !map_id in Hpositive.
Qed.

Lemma part_of_nil {part} : part_of part [] -> part = [].
Proof. now intros (others & (H & _)%Permutation_sym%Permutation_nil%app_eq_nil). Qed.

Lemma part_of_cons {part x whole} : part_of part (x :: whole) ->
  (exists rest, Permutation part (x :: rest) /\ part_of rest whole) \/ (~ In x part /\ part_of part whole).
Proof.
  intros (others & H). destruct (in_dec Z.eq_dec x part) as [(rest & Hrest)%to_front | Hout].
  - left. exists rest. split; [auto | exists others; by_counting].
  - assert (Hin : In x (part ++ others)) by (rewrite H; now left).
    apply in_app_or in Hin as [| (rest & Hrest)%to_front]; [contradiction |].
    right. split; [auto | exists rest; by_counting].
Qed.

Lemma member_part {s : list (list Z)} {whole l} : Permutation (concat s) whole -> In l s -> part_of l whole.
Proof. intros H (rest & Hrest%concat_perm)%to_front. exists (concat rest). by_counting. Qed.

Lemma filter_perm (f : Z -> bool) {a b} : Permutation a b -> Permutation (filter f a) (filter f b).
Proof. induction 1; cbn; repeat destruct (f _); eauto using Permutation. Qed.

Fixpoint without_job (job : Z) (jobs : list Z) : option (list Z) :=
  match jobs with
  | [] => None
  | first :: rest => if first =? job then Some rest else option_map (cons first) (without_job job rest)
  end.

Lemma without_job_perm job jobs :
  In job jobs -> exists rest, without_job job jobs = Some rest /\ Permutation jobs (job :: rest).
Proof.
  induction jobs as [| first jobs IH]; [easy |]. cbn. destruct (Z.eqb_spec first job) as [-> |]; [eauto |].
  intros [| (rest & -> & H)%IH]; [easy |]. exists (first :: rest). split; [reflexivity | by_counting].
Qed.

Fixpoint without (taken jobs : list Z) : option (list Z) :=
  match taken with
  | [] => Some jobs
  | job :: taken => match without_job job jobs with Some jobs => without taken jobs | None => None end
  end.

Lemma without_perm taken others : forall jobs, Permutation (taken ++ others) jobs ->
  exists rest, without taken jobs = Some rest /\ Permutation others rest.
Proof.
  induction taken as [| job taken IH]; intros jobs H; cbn; [eauto |].
  destruct (without_job_perm job jobs) as (rest & -> & Hrest); [rewrite <- H; now left | apply IH; by_counting].
Qed.

Lemma without_is_exact taken : forall jobs rest, without taken jobs = Some rest -> Permutation jobs (taken ++ rest).
Proof.
  induction taken as [| job taken IH]; cbn; intros jobs rest; [now intros [= ->] |].
  destruct (without_job job jobs) as [others |] eqn:E; [intros <-%IH | discriminate]. clear - E. revert others E.
  induction jobs as [| first jobs IH]; cbn; [discriminate |].
  destruct (Z.eqb_spec first job) as [-> |]; [now intros ? [= ->] |].
  destruct (without_job job jobs); [intros ? [= <-] | discriminate]. rewrite (IH _ eq_refl). apply perm_swap.
Qed.

Definition has (l : list Z) (x : Z) : bool := existsb (Z.eqb x) l.

Lemma has_in l x : has l x = true <-> In x l.
Proof. unfold has. rewrite existsb_exists. split; [now intros (y & ? & ->%Z.eqb_eq) | eauto using Z.eqb_refl]. Qed.

Lemma between_extremes load loads : In load loads -> smallest loads <= load <= largest loads.
Proof.
  unfold smallest. generalize (largest loads) at 1. intros top. unfold largest.
  induction loads as [| first rest IH]; cbn; [easy | intros [-> | ?%IH]; lia].
Qed.

Definition fresh (l : list Z) : Z := largest l + 1.

Lemma is_fresh l : ~ In (fresh l) l.
Proof. unfold fresh. intros H%between_extremes. lia. Qed.

Definition is_none {A} (x : option A) : bool := match x with None => true | Some _ => false end.
Definition is_nil {A} (l : list A) : bool := match l with [] => true | _ => false end.
