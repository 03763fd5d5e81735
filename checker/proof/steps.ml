(* Reads a certificate. *)

(* The extracted code has a module Z of its own. *)
module Zarith = Z
open Proved
module Z = Zarith
open Read

let prices what value =
  let members = only [ "exponent"; "grain"; "kinds"; "caps" ] what value in
  let exponent = required integer "exponent" members and grain = required natural "grain" members in
  if Z.(gt (abs exponent) (of_int 100) || gt grain (of_int 63)) then refused "an exponent or a grain is out of range";
  let numbers key = required (list integer) key members in
  { exponent; grain; of_kinds = numbers "kinds"; of_caps = numbers "caps" }

let measure key : json -> measured = function
  | `String "load" -> Load
  | `Assoc [ ("jobs_from", size) ] -> JobsFrom (natural key size)
  | `Assoc [ ("among", (`List [ _; _; _ ] as kinds)) ] -> Among (list natural key kinds)
  | _ -> refused "a cap has an unknown measure"

let cluster_and_count key value =
  match list natural key value with
  | [ cluster; count ] when Z.(lt cluster (of_int 24) && leq count (of_int 4096)) -> (cluster, count)
  | [ _; _ ] -> unhandled "a cluster or a count is too large"
  | _ -> unreadable "`%s` must have pairs of numbers" key

let step _ : json -> step = function
  | `String "level" -> Level
  | `String "search" -> Search
  | `Assoc [ ("crowding", it) ] -> Crowding (required natural "jobs" (only [ "jobs" ] "crowding" it))
  | `Assoc [ ("prices", it) ] -> Prices (prices "prices" it)
  | `Assoc [ ("cover", it) ] -> Cover (prices "cover" it)
  | `Assoc [ ("cap", it) ] ->
      let it = only [ "measure"; "above"; "limit"; "at_most" ] "cap" it in
      let number key = required natural key it in
      Cap (required measure "measure" it, required boolean "above" it, number "limit", number "at_most")
  | `Assoc [ ("sides", it) ] ->
      let it = only [ "jobs"; "bound" ] "sides" it in
      Sides (required natural "jobs" it, required natural "bound" it)
  | `Assoc [ ("pair", `List [ first; second ]) ] -> Pair (natural "pair" first, natural "pair" second)
  | `Assoc [ ("sand", it) ] ->
      let it = only [ "kinds"; "level" ] "sand" it in
      Sand (required natural "kinds" it, required natural "level" it)
  | `Assoc [ ("list", it) ] ->
      let it = only [ "prices"; "least" ] "list" it in
      Narrow (required prices "prices" it, required integer "least" it)
  | `Assoc [ ("fill", sets) ] -> Fill (list (list natural) "fill" sets)
  | `Assoc [ ("largest", it) ] -> Largest (required natural "kinds" (only [ "kinds" ] "largest" it))
  | `Assoc [ ("clusters", it) ] ->
      let it = only [ "kinds"; "narrow" ] "clusters" it in
      Clusters (required (list cluster_and_count) "kinds" it, required natural "narrow" it)
  | `Assoc [ ("rank", it) ] -> Rank (prices "rank" it)
  | `Assoc [ ("hold", _) ] -> Hold
  | `Assoc [ ("lift", _) ] -> refused "`lift` can only be the first step"
  | `Assoc [ (name, _) ] | `String name -> unhandled "the step %S is not known" name
  | _ -> unreadable "a step must be a text, or an object with one key"

let lift value =
  let it = only [ "job"; "spare"; "base"; "drops_times" ] "lift" value in
  { for_job = required natural "job" it; for_spare = required natural "spare" it; for_base = required natural "base" it;
    drops_times = Option.value (optional boolean "drops_times" it) ~default:false }

let first_version = function
  | Clusters _ | Rank _ | Hold -> 3
  | Cover _ | Largest _ | Sides _ | Sand _ | Narrow _ | Fill _ | Cap (Among _, _, _, _) -> 2
  | _ -> 1

let certificate key value =
  let members = only [ "version"; "steps" ] key (embedded value) in
  let version = required natural "version" members in
  if Z.gt version (Z.of_int 3) then unhandled "certificates of version %s are not known" (Z.to_string version);
  let lift_of, steps =
    match required (list (fun _ it -> it)) "steps" members with
    | `Assoc [ ("lift", first) ] :: steps when Z.to_int version >= 3 -> (lift first, steps)
    | steps -> (no_lift, steps)
  in
  let steps_of = list step "steps" (`List steps) in
  if List.exists (fun step -> Z.to_int version < first_version step) steps_of then
    refused "a step is later than the certificate's version";
  { lift_of; steps_of }
