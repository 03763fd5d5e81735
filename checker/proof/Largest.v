(** The leaf [largest]: the machines of the largest jobs are filled first, and a cover closes what each way leaves. *)

From Evenload Require Export Fill Search.

(** A set is charged for each of its jobs, so the machine with the fewest is filled first. *)
Definition by_count (c : case) : prices :=
  {| exponent := -100; grain := 0; of_kinds := map (fun _ => -1) (kinds_left c); of_caps := [] |}.

Fixpoint closes_after (fuel : nat) (large : list Z) (c : case) : bool :=
  match fuel, jobs c with
  | S fuel, job :: rest =>
      if has large job && (sand c =? 0)
      then forallb (fun set => match after_filling c set with Some c => closes_after fuel large c | None => true end)
                   (sets_with c job rest)
      else closes_by_cover c (by_count c)
  | _, _ => closes_by_cover c (by_count c)
  end.

Definition closes_by_largest (c : case) (count : Z) : bool :=
  closes_after (length (jobs c)) (firstn (Z.to_nat (Z.min count (len (jobs c)))) (kinds (jobs c))) c.

Theorem largest_is_sound c count s : closes_by_largest c count = true -> ~ admits c s.
Proof.
  unfold closes_by_largest. set (large := firstn _ _). clearbody large. generalize (length (jobs c)).
  intros fuel. revert c s. induction fuel as [| fuel IH]; intros c s; cbn [closes_after]; [apply cover_is_sound |].
  destruct (jobs c) as [| job rest] eqn:Ejobs; [apply cover_is_sound |].
  destruct (_ && _) eqn:E; [| apply cover_is_sound].
  apply andb_prop in E as (_ & Hsand%Z.eqb_eq). rewrite forallb_forall. intros Hall Hadmits.
  destruct (one_is_held Hadmits Hsand Ejobs) as (m & set & Hin & Hset%Hall & Hopen%(rest_is_open Hadmits Hsand Hin)).
  destruct (after_filling c set); [destruct Hopen as (s' & Hs'); exact (IH _ _ Hset Hs') | exact Hopen].
Qed.
