(** The first case: every schedule that is better than the claimed one. *)

From Coq Require Import Sorting.Mergesort Orders.
From Evenload Require Export Level Lift.

Module Falling <: TotalLeBool.
  Definition t := Z.
  Definition leb (a b : Z) := b <=? a.
  Lemma leb_total a b : leb a b = true \/ leb b a = true.
  Proof. unfold leb. lia. Qed.
End Falling.
Module LargestFirst := Sort Falling.

(** ** Dropping zeros *)

Definition without_zeros (times : list Z) : list Z := LargestFirst.sort (filter (Z.ltb 0) times).

Lemma sum_without_zeros l : (forall time, In time l -> 0 <= time) -> sum (filter (Z.ltb 0) l) = sum l.
Proof.
  induction l as [| time l IH]; intros H; [reflexivity |]. specialize (IH ltac:(auto using in_cons)).
  specialize (H _ (in_eq _ _)).
  cbn [filter]. destruct (0 <? time) eqn:?; cbn; lia.
Qed.

Lemma packs_without_zeros {r times s} :
  fits r (map sum s) -> Permutation (concat s) times -> (forall time, In time times -> 0 <= time) ->
  packs r (without_zeros times) (map (filter (Z.ltb 0)) s).
Proof.
  intros Hfits Hjobs Htimes. unfold without_zeros. split; rewrite <- ?LargestFirst.Permuted_sort.
  - rewrite map_map, (map_ext_in _ sum); [auto |]. eauto using sum_without_zeros, part_in, member_part.
  - rewrite concat_filter_map. now apply filter_perm.
  - apply Forall_forall. intros time (_ & ?)%filter_In. lia.
Qed.

(** ** Dividing by the gcd *)

Definition in_unit (unit : Z) (r : room) : room :=
  {| machines := machines r; total := total r / unit; low := ceil (low r) unit; high := high r / unit;
     range := range r / unit; squares := option_map (fun most => most / (unit * unit)) (squares r) |}.

Lemma fits_in_unit unit r loads : 0 < unit -> fits r (map (Z.mul unit) loads) -> fits (in_unit unit r) loads.
Proof.
  intros Hunit [Hm Ht Hw Hr Hs]. rewrite map_length in Hm.
  split; cbn [in_unit machines total low high range squares]; [auto | | | |].
  - rewrite <- Ht. change (Z.mul unit) with (fun load => unit * load).
    rewrite (sum_by_scale unit (fun load => load)), map_id, Z.mul_comm, Z.div_mul; lia.
  - intros a (? & ?)%(in_map (Z.mul unit))%Hw. auto using ceil_le, Z.div_le_lower_bound.
  - intros a b Ha%(in_map (Z.mul unit)) Hb%(in_map (Z.mul unit)). specialize (Hr _ _ Ha Hb).
    apply Z.div_le_lower_bound; lia.
  - destruct (squares r); [intros ? [= <-] | discriminate]. specialize (Hs _ eq_refl).
    apply Z.div_le_lower_bound; [nia |].
    unfold sum_squares in *. rewrite map_map in Hs. rewrite <- Hs, <- sum_by_scale. apply sum_by_le. lia.
Qed.

Lemma packs_in_unit {unit r jobs s} : 0 < unit -> (forall job, In job jobs -> job mod unit = 0) -> packs r jobs s ->
  packs (in_unit unit r) (map (fun job => job / unit) jobs) (map (map (fun job => job / unit)) s).
Proof.
  intros Hunit Hdivides [Hfits Hjobs Hpositive].
  assert (Hexact : forall job, In job jobs -> unit * (job / unit) = job)
    by (intros job ?%Hdivides; Z.div_mod_to_equations; lia).
  split.
  - apply fits_in_unit; [auto |]. rewrite !map_map, (map_ext_in _ sum); [auto |]. intros machine Hin.
    rewrite <- sum_by_scale, (map_ext_in _ (fun job => job)), map_id; [reflexivity |]. eauto using part_in, member_part.
  - rewrite <- concat_map. now apply Permutation_map.
  - rewrite Forall_map, Forall_forall in *. intros job Hin. specialize (Hexact _ Hin). specialize (Hpositive _ Hin).
    nia.
Qed.

Definition unit_of (jobs : list Z) : Z :=
  let gcd := fold_left Z.gcd (kinds jobs) 0 in
  if (0 <? gcd) && forallb (fun job => job mod gcd =? 0) jobs then gcd else 1.

Lemma unit_divides jobs : 0 < unit_of jobs /\ forall job, In job jobs -> job mod unit_of jobs = 0.
Proof.
  unfold unit_of. destruct (_ && _) eqn:E; [| auto using Z.mod_1_r with zarith].
  rewrite andb_true_iff, forallb_forall in E. split; [lia | intros job ?%E; lia].
Qed.

Definition first_case (i : instance) (c : criterion) (bound : Z) (l : lift) : option case :=
  match plain i c bound l with
  | None => None
  | Some (r, times) =>
      match peel 1 r (without_zeros times) with
      | Some (r, jobs) => let unit := unit_of jobs in new_case (in_unit unit r) (map (fun job => job / unit) jobs)
      | None => None
      end
  end.

Theorem first_case_is_open i c bound l assignment : is_instance i = true -> is_lift l = true ->
  is_schedule i assignment -> value c (loads i assignment) < bound -> is_open (first_case i c bound l).
Proof.
  intros Hinstance Hlift Hschedule Hbetter. unfold first_case.
  destruct (lift_is_sound i c bound l assignment Hinstance Hlift Hschedule Hbetter) as (whole & times & first & ->
    & Hfits & Hjobs & Htimes).
  pose proof (packs_without_zeros Hfits Hjobs Htimes) as Hfirst. rewrite <- (app_nil_r (without_zeros times)) in Hfirst.
  apply (peel_keeps_a_schedule 1) in Hfirst as (r & jobs & s & -> & Hpacks). rewrite app_nil_r in Hpacks.
  destruct (unit_divides jobs) as (Hunit & Hdivides). apply (new_case_is_open _ (packs_in_unit Hunit Hdivides Hpacks)).
Qed.
