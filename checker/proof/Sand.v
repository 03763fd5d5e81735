(** The step [sand]: the jobs of the later kinds are cut into units. Each schedule remains one, with the same loads. *)

From Evenload Require Export Case.

Definition with_sand (c : case) (whole level : Z) : option (list (option case)) :=
  if is_nil (caps c) && is_nil (apart c) && (whole <=? len (numbered c)) && (level <=? total (room_of c)) then
    let kept := firstn (Z.to_nat whole) (numbered c) in
    Some [Some {| room_of := room_of c; size := size c; jobs := filter (has kept) (jobs c); numbered := kept;
                  sand := sand c + sum_by (fun job => if has kept job then 0 else size c job) (jobs c);
                  caps := []; apart := []; water := Some level; listed := None |}]
  else None.

Theorem sand_is_sound c whole level cases s :
  with_sand c whole level = Some cases -> admits c s -> Exists is_open cases.
Proof.
  unfold with_sand. destruct (_ && _); [intros [= <-] Hadmits | discriminate].
  generalize (firstn (Z.to_nat whole) (numbered c)). intros kept.
  set (cut := fun job => if has kept job then 0 else size c job).
  pose proof Hadmits as [Hfits Hjobs Hsizes Hgrains Hsand _ _ _].
  left. exists (map (fun m => {| held := filter (has kept) (held m); grains := grains m + sum_by cut (held m) |}) s).
  split; cbn [room_of size jobs caps apart sand listed]; rewrite ?map_map; cbn [held grains]; try easy.
  - rewrite (map_ext _ (load (size c))); [auto |]. intros m. unfold load, cut. cbn [held grains].
    induction (held m) as [| job rest IH]; cbn [filter map sum]; [| destruct (has kept job); cbn [map sum]]; lia.
  - rewrite <- (map_map held), concat_filter_map. now apply filter_perm.
  - intros job (? & _)%filter_In. auto.
  - intros ? (m & <- & Hin)%in_map_iff. apply Z.add_nonneg_nonneg; [auto |]. apply sum_by_nonneg.
    intros job ?%(part_in (held_part Hadmits Hin))%Hsizes. unfold cut. destruct (has kept job); lia.
  - now rewrite sum_by_add, <- (sum_by_perm _ Hjobs), sum_by_concat, map_map, <- Hsand.
Qed.
