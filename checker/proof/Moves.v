(** Which move is likely to end the search of clusters soonest. Every move is sound, so nothing here is proved. *)

From Evenload Require Export Group.

Inductive move :=
  | Deal
  | Border (k : nat)  (** Each job set, for the first k + 1 machines. *)
  | Lone (m : mix)  (** Each job set, for one machine with this mix. *)
  | Place (job : Z).  (** Each job set with this job, for each machine that may hold it. *)

(** A move, the width of its window, and roughly how many job sets it has at all loads. *)
Record weighed (A : Type) := { chosen : A; breadth : Z; choices : Z }.
Arguments chosen {A}. Arguments breadth {A}. Arguments choices {A}.

(** Of the options with the narrowest windows, the one with the fewest choices. *)
Definition likeliest {A} (options : list (weighed A)) : option (weighed A) :=
  let widest := 8 * smallest (map breadth options) in
  let narrowest := sort_by breadth (filter (fun it => breadth it <=? widest) options) in
  hd_error (sort_by choices narrowest).

Definition binomial (all taken : Z) : Z :=
  fold_left (fun ways before => ways * (all - before) / (before + 1)) (numbers_from 0 (Z.to_nat taken)) 1.

Section Moves.
  Variables (clusters : list Z) (narrow : Z).

  Definition jobs_in (g : group) (cluster : Z) : list Z := filter (fun job => 0 <? count_in cluster job) (stock g).

  (** Roughly how many job sets have the mix, and loose jobs of [spare] at most. *)
  Definition sets_with_mix (g : group) (m : mix) (spare : Z) : Z :=
    let loose := filter (fun job => (job mod cluster_place =? 0) && (job_size job <=? spare)) (stock g) in
    let ways cluster count :=
      let jobs := jobs_in g cluster in let all := sum_by (count_in cluster) jobs in
      if count <=? 0 then 1 else ceil (binomial (len jobs) (ceil (len jobs * count) all)) (all / len jobs) in
    fold_left Z.mul (zip ways clusters m) (2 ^ len loose).

  Fixpoint borders (above : nat) (tiers : list tier) : list nat :=
    match tiers with t :: (_ :: _) as later => (above + snd t)%nat :: borders (above + S (snd t)) later | _ => [] end.

  Definition single_moves (g : group) (own : room) : list (weighed move) :=
    let loads := window own in let weigh chosen := Build_weighed _ chosen (snd loads - fst loads + 1) in
    let each := map (fun m => (m, sets_with_mix g m (snd loads - least_load (tables g) m))) (nodup
      (list_eq_dec Z.eq_dec) (mixes g)) in
    let place cluster :=
      match jobs_in g cluster with
      | [] => []
      | job :: _ as jobs =>
          let share it := snd it * entry (fst it) cluster in
          [weigh (Place job) (sum_by share each / sum_by (count_in cluster) (stock g))]
      end in
    flat_map place clusters ++ map (fun it => weigh (Lone (fst it)) (snd it)) each.

  (** A deal while the group has open machines, then a split between two tiers, and then one of a single machine. *)
  Definition best_move (g : group) (own : room) : option (weighed move) :=
    let is_dealt := Nat.eqb (opens g) 0 in
    let known := filter (fun k => Nat.ltb k (length (mixes g))) (borders 0 (tiers_of (floors_of clusters g))) in
    let split k := let loads :=
      window_above clusters own g k in Build_weighed _ (Border k) (snd loads - fst loads + 1) 1 in
    let splits := if is_dealt || (0 <? narrow) then map split known else [] in
    if is_dealt then likeliest (if is_nil splits then single_moves g own else splits)
    else match likeliest (filter (fun it => breadth it <=? narrow) splits) with
         | Some it => Some it
         | None => let loads := window own in Some (Build_weighed _ Deal (snd loads - fst loads + 1) 0)
         end.

  (** The place of a group, and a move for it. *)
  Definition next_move (r : room) (groups : list group) : option (nat * move) :=
    let option_of '(place, g) :=
      match take_groups clusters r (firstn place groups ++ skipn (S place) groups) with
      | Some own =>
          match best_move g own with Some it => [Build_weighed _ (place, chosen it) (breadth it) (choices it)] | None =>
            [] end
      | None => [Build_weighed _ (place, Deal) 0 0]
      end in
    option_map chosen (likeliest (flat_map option_of (combine (seq 0 (length groups)) groups))).
End Moves.
