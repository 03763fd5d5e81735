(** Writes the checker as OCaml, with Zarith's integers for [Z], and prints what its theorems assume. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Evenload Require Import Statement Schedule Lift Check Fewest.

(** Otherwise each comparison goes through a three-way one. *)
Extract Inlined Constant BinInt.Z.leb => "Big_int_Z.le_big_int".
Extract Inlined Constant BinInt.Z.ltb => "Big_int_Z.lt_big_int".

Print Assumptions check_is_sound.
Print Assumptions check_bound_is_sound.
Print Assumptions check_fewest_is_sound.
Print Assumptions least_squares_give_least_nsswd.

Extraction "proved.ml" check check_bound check_fewest check_schedule failing_step quick_loads value no_lift.
