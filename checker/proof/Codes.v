(** A quick test of whether jobs include a set: each kind gets a prime, and a multiset the product of its primes. *)

From Evenload Require Export Lists.

Definition code (prime : Z -> Z) (jobs : list Z) : Z := fold_right (fun job => Z.mul (prime job)) 1 jobs.

(** This holds for any numbers. Only with primes does the test also rule out every other set. *)
Lemma code_divides prime {part whole} : part_of part whole -> code prime whole mod code prime part = 0.
Proof.
  intros (others & H). replace (code prime whole) with (code prime (part ++ others))
    by (unfold code; induction H; cbn; lia).
  replace (code prime (part ++ others)) with (code prime others * code prime part)
    by (clear; unfold code; induction part; cbn; [lia | rewrite <- IHpart; lia]).
  apply Z_mod_mult.
Qed.

Fixpoint next_prime (fuel : nat) (primes : list Z) (number : Z) : Z :=
  match fuel with
  | O => number
  | S fuel => if existsb (fun it => number mod it =? 0) primes then next_prime fuel primes (number + 1) else number
  end.

Definition primes_for (kinds : list Z) : list Z :=
  fold_right (fun _ primes => next_prime 200 primes (hd 1 primes + 1) :: primes) [] kinds.
