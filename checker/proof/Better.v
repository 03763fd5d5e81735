(** The room of the loads that are better than a claim. *)

From Evenload Require Export Room.

Definition first_room (M all : Z) (c : criterion) (bound : Z) : room :=
  {| machines := M; total := all; low := 0;
     high := match c with Makespan => bound - 1 | _ => all end;
     range := match c with Range => bound - 1 | _ => all end;
     squares := match c with SumSquares => Some (bound - 1) | _ => None end |}.

(** A bound above the worst value says that there is no schedule at all, whatever the criterion. *)
Definition room_below (M all : Z) (c : criterion) (bound : Z) : room :=
  let worst := match c with SumSquares => all * all | _ => all end in
  if bound <=? worst then first_room M all c bound else first_room M all Makespan (all + 1).

Lemma load_within {loads load} : (forall it, In it loads -> 0 <= it) -> In load loads -> 0 <= load <= sum loads.
Proof.
  intros H Hin. pose proof (H _ Hin). apply to_front in Hin as (rest & E). rewrite (sum_perm E), <- (map_id rest).
  cbn [sum].
  enough (0 <= sum_by (fun x => x) rest) by lia. apply sum_by_nonneg. intros. apply H. rewrite E. now right.
Qed.

Lemma any_loads_fit loads :
  (forall it, In it loads -> 0 <= it) -> fits (first_room (len loads) (sum loads) Makespan (sum loads + 1)) loads.
Proof.
  intros H. split; cbn [first_room machines total low high range squares]; try easy;
    [intros a ?%(load_within H) | intros a b ?%(load_within H) ?%(load_within H)]; lia.
Qed.

Lemma better_loads_fit loads c bound :
  (forall it, In it loads -> 0 <= it) -> value c loads < bound ->
    fits (room_below (len loads) (sum loads) c bound) loads.
Proof.
  intros H Hbetter. unfold room_below. destruct (bound <=? _); [| now apply any_loads_fit].
  split; cbn [first_room machines total low high range squares]; try easy.
  - intros a Ha. pose proof (load_within H Ha). apply between_extremes in Ha. destruct c; cbn [value] in Hbetter; lia.
  - intros a b Ha Hb. pose proof (load_within H Ha). pose proof (load_within H Hb). apply between_extremes in Ha, Hb.
    destruct c; cbn [value] in Hbetter; lia.
  - destruct c; [intros ? [= <-]; cbn [value] in Hbetter; lia | discriminate ..].
Qed.

(** The room of loads that are within [capacity], and are then raised by [shift]. *)
Definition raised (r : room) (capacity : option Z) (shift : Z) : room :=
  {| machines := machines r; total := total r + machines r * shift; low := low r; range := range r;
     high := match capacity with Some most => Z.min (high r) most | None => high r end + shift;
     squares := option_map (fun most => most + shift * (2 * total r + machines r * shift)) (squares r) |}.

Lemma raised_loads_fit {r loads} capacity shift :
  fits r loads -> 0 <= shift -> (forall it, In it loads -> is_within capacity it) ->
  fits (raised r capacity shift) (map (fun it => it + shift) loads).
Proof.
  intros [Hm Ht Hw Hr Hs] Hshift Hcapacity.
  split; cbn [raised machines total low high range squares]; rewrite <- ?Hm, <- ?Ht.
  - now rewrite map_length.
  - clear. induction loads; cbn; lia.
  - intros ? (a & <- & Ha)%in_map_iff. specialize (Hw a Ha).
    destruct capacity as [most |]; [specialize (Hcapacity a Ha most eq_refl) |]; lia.
  - intros ? ? (a & <- & Ha)%in_map_iff (b & <- & Hb)%in_map_iff. specialize (Hr a b Ha Hb). lia.
  - destruct (squares r); [intros ? [= <-] | discriminate]. specialize (Hs _ eq_refl).
    enough (sum_squares (map (fun it => it + shift) loads) =
      sum_squares loads + shift * (2 * sum loads + len loads * shift)) by lia.
    unfold sum_squares. clear. induction loads; cbn; lia.
Qed.
