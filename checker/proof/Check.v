(** The checker, and the theorems of Statement.v. *)

From Evenload Require Import Root Sides Cap Pair Sand Prices Narrow Largest Ranking.
From Evenload Require Clusters.
From Coq Require QArith.

Inductive step :=
  | Level
  | Crowding (counted : Z)
  | Prices (p : prices)
  | Search
  | Cover (p : prices)
  | Cap (m : measured) (above : bool) (limit at_most : Z)
  | Sides (counted bound : Z)
  | Pair (first second : Z)
  | Sand (whole level : Z)
  | Narrow (p : prices) (floor : Z)
  | Fill (sets : list (list Z))
  | Largest (count : Z)
  | Clusters (kinds : list (Z * Z)) (narrow : Z)
  | Rank (p : prices)
  | Hold.

(** The cases that a step leaves of its own, or [None] if it is refused. *)
Definition cases_after (s : step) (c : case) : option (list (option case)) :=
  let leaf (closes : bool) := if closes then Some [] else None in
  match s with
  | Level => leaf (closes_by_level c)
  | Crowding counted => leaf (closes_by_crowding c counted)
  | Prices p => leaf (closes_by_prices c p)
  | Search => leaf (closes_by_cover c no_prices)
  | Cover p => leaf (are_for c p && closes_by_cover c p)
  | Cap m above limit at_most => split_by_cap c (Build_cap (weight_of c m) above limit at_most)
  | Sides counted bound => split_by_sides c counted bound
  | Pair first second => split_by_pair c first second
  | Sand whole level => with_sand c whole level
  | Narrow p floor => narrow c p floor
  | Fill sets => split_by_fill c sets
  | Largest count => leaf (closes_by_largest c count)
  | Clusters kinds narrow => leaf (Clusters.closes_by_clusters c kinds narrow)
  | Rank p => ranked c p
  | Hold => split_by_hold c
  end.

Lemma no_step_loses_a_schedule s c cases : cases_after s c = Some cases -> is_open (Some c) -> Exists is_open cases.
Proof.
  intros H (schedule & Hadmits). destruct s; cbn [cases_after] in H;
    eauto using cap_is_sound, sides_is_sound, pair_is_sound, sand_is_sound, list_is_sound, fill_is_sound, rank_is_sound,
      hold_is_sound; exfalso.
  all: match type of H with (if ?closes then _ else _) = _ => destruct closes eqn:E; [| discriminate] end.
  - exact (level_is_sound _ _ E Hadmits).
  - exact (crowding_is_sound _ _ _ E Hadmits).
  - exact (prices_is_sound _ _ _ E Hadmits).
  - exact (cover_is_sound _ _ _ E Hadmits).
  - exact (cover_is_sound _ _ _ (proj2 (andb_prop _ _ E)) Hadmits).
  - exact (largest_is_sound _ _ _ E Hadmits).
  - exact (Clusters.clusters_is_sound _ _ _ _ E Hadmits).
Qed.

(** A branch of an empty case is still followed by a proof of each part. *)
Definition empty_cases (s : step) : list (option case) :=
  match s with
  | Cap _ _ _ _ | Sides _ _ | Pair _ _ => [None; None]
  | Hold => [None; None; None]
  | Sand _ _ | Narrow _ _ | Rank _ => [None]
  | Fill sets => map (fun _ => None) sets
  | Level | Crowding _ | Prices _ | Search | Cover _ | Largest _ | Clusters _ _ => []
  end.

(** The number of the first step that fails or is missing, if any. [open] has the cases that wait, with the next first.
    *)
Fixpoint first_failure (steps : list step) (open : list (option case)) (number : Z) : option Z :=
  match steps, open with
  | [], [] => None
  | s :: steps, c :: open =>
      match match c with Some c => cases_after s c | None => Some (empty_cases s) end with
      | Some cases => first_failure steps (cases ++ open) (number + 1)
      | None => Some number
      end
  | _, _ => Some number
  end.

Lemma all_cases_are_closed steps : forall open number, first_failure steps open number = None -> ~ Exists is_open open.
Proof.
  induction steps as [| s steps IH]; intros [| c open] number H Hopen; try easy. cbn in H. apply Exists_cons in Hopen.
  destruct c as [c |]; [destruct (cases_after s c) eqn:E; [| discriminate] |]; apply (IH _ _ H), Exists_app.
  - destruct Hopen; eauto using no_step_loses_a_schedule.
  - now right; destruct Hopen.
Qed.

(** A certificate. Its lift is [no_lift] unless its first step says otherwise. *)
Record certificate := { lift_of : lift; steps_of : list step }.

Definition failing_step (i : instance) (c : criterion) (bound : Z) (proof : certificate) : option Z :=
  first_failure (steps_of proof) [first_case i c bound (lift_of proof)] 0.

Definition check_bound (i : instance) (c : criterion) (bound : Z) (proof : certificate) : bool :=
  is_instance i && is_lift (lift_of proof) && is_none (failing_step i c bound proof).

Definition check (i : instance) (c : criterion) (assignment : list Z) (proof : certificate) : bool :=
  check_schedule i assignment && check_bound i c (value c (quick_loads i assignment)) proof.

Theorem check_bound_is_sound : proves_bounds check_bound.
Proof.
  intros i c bound proof ((Hinstance & Hlift)%andb_prop & H)%andb_prop assignment Hschedule. apply Z.nlt_ge.
  intros Hbetter.
  destruct (failing_step i c bound proof) eqn:E; [discriminate |].
  apply (all_cases_are_closed _ _ _ E). left. now apply (first_case_is_open _ _ _ _ assignment).
Qed.

Theorem check_is_sound : proves_optima check.
Proof.
  intros i c assignment proof (Hschedule%schedule_is_sound & H)%andb_prop. rewrite quick_loads_are_loads in H.
  split; [auto | exact (check_bound_is_sound _ _ _ _ H)].
Qed.

Theorem least_squares_give_least_nsswd : sum_squares_orders_nsswd.
Proof.
  intros i one other Hone Hother H. unfold nsswd_squared, QArith_base.Qle. cbn [QArith_base.Qnum QArith_base.Qden].
  rewrite (sum_of_loads Hone), (sum_of_loads Hother). apply Z.mul_le_mono_nonneg_r; [lia |].
  assert (expanded : forall M T l, sum_by (fun C => (M * C - T) * (M * C - T)) l =
    M * M * sum_squares l - 2 * M * T * sum l + len l * T * T)
    by (intros M T l; unfold sum_squares; induction l; cbn; lia).
  rewrite !expanded, (sum_of_loads Hone), (sum_of_loads Hother). unfold loads at 2 4. rewrite !map_length.
  apply (Z.mul_le_mono_nonneg_l _ _ (machine_count i * machine_count i)) in H; nia.
Qed.
