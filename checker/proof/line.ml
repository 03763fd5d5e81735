(* Reads a line of `evenload solve --json --certificate`, or a row of `evenload sql` with the same keys. *)

(* The extracted code has a module Z of its own. *)
module Zarith = Z
open Proved
module Z = Zarith
open Read

type claim =
  | Optimum of Z.t list
  | Bound of Z.t * Z.t list option  (** With the schedule, if there is one. *)

type t = {
  instance : instance;
  criterion : criterion;
  claim : claim;
  proof : certificate;
  refuted : (Z.t * Z.t * certificate list) list;  (** Ranges of machine counts that have no schedule, with proofs. *)
  stated_loads : Z.t list option;
  stated_values : (string * criterion * Z.t) list;
}

let most_machines = Z.of_int 100_000

let criterion members =
  match Option.value (optional text "judged_as" members) ~default:(required text "method" members) with
  | "bnb" | "miq1" -> (SumSquares, "sum_squares_bound")
  | "bnb-range" | "milp" -> (Range, "range_bound")
  | "bnb-makespan" -> (Makespan, "makespan_bound")
  | other -> unhandled "the method %S minimises none of the three criteria" other

let rec pairs = function job :: (other :: _ as rest) -> (job, other) :: pairs rest | _ -> []

let rule_keys =
  [ "max_jobs"; "min_jobs"; "equal_counts"; "together"; "pinned"; "start_loads"; "capacity"; "machine_names" ]

(* A line with rules has its instance under the key `instance`. *)
let members_of_instance line =
  match List.assoc_opt "instance" line with
  | Some (`Assoc _ as it) ->
      let own = only [ "machines"; "processing_times"; "rules" ] "instance" it in
      let differs (key, value) = List.mem_assoc key line && List.assoc key line <> value in
      if List.exists differs own then refused "`instance` disagrees with the rest of the line";
      own
  | _ -> line

let listed read key rules = Option.value (optional (list read) key rules) ~default:[]

let instance own rules =
  let machine_count = required natural "machines" own and times = required (list natural) "processing_times" own in
  if Z.gt machine_count most_machines then unhandled "there are more than %s machines" (Z.to_string most_machines);
  let jobs = Z.of_int (List.length times) in
  let job key it = if Z.lt (natural key it) jobs then natural key it else refused "`%s` has no such job" key in
  let pins = listed (fun key it -> optional natural key [ (key, it) ]) "pinned" rules in
  let start_loads = listed natural "start_loads" rules in
  let fits entries count = entries = [] || Z.equal (Z.of_int (List.length entries)) count in
  if not (fits pins jobs && fits start_loads machine_count) then refused "a rule has the wrong number of entries";
  { machine_count; times; start_loads;
    min_jobs = Option.value (optional natural "min_jobs" rules) ~default:Z.zero;
    max_jobs = optional natural "max_jobs" rules;
    equal_counts = Option.value (optional boolean "equal_counts" rules) ~default:false;
    capacity = optional natural "capacity" rules;
    together = List.concat_map pairs (listed (list job) "together" rules);
    pinned = List.filter_map Fun.id (List.mapi (fun job -> Option.map (fun machine -> (Z.of_int job, machine))) pins) }

(* The fewest machines that include each one with a name, a starting load or a pinned job. *)
let machines_mentioned instance rules =
  let places holds entries = List.mapi (fun place it -> Z.of_int (if holds it then place else 0)) entries in
  let named = places (( <> ) "") (listed text "machine_names" rules) in
  let loaded = places (fun it -> Z.sign it > 0) instance.start_loads in
  Z.succ (List.fold_left Z.max Z.zero (named @ loaded @ List.map snd instance.pinned))

let read line =
  let members = members "a line" (Yojson.Safe.from_string line) in
  let own = members_of_instance members in
  let rules = Option.value (optional (fun key it -> only rule_keys key (embedded it)) "rules" own) ~default:[] in
  let instance = instance own rules in
  let criterion, bound_key = criterion members in
  let assignment = optional (list integer) "assignment" members in
  let bound = optional natural bound_key members in
  let claim, proof =
    match (Option.value (optional text "status" members) ~default:"optimal", assignment) with
    | "optimal", Some assignment -> (
        match optional Steps.certificate "certificate" members with
        | Some proof -> (Optimum assignment, proof)
        | None -> refused "optimality cannot be checked: there is no certificate")
    | "feasible", Some _ | "no_solution", None ->
        let level = { lift_of = no_lift; steps_of = [ Level ] } in
        (Bound (Option.value bound ~default:Z.zero, assignment),
         Option.value (optional Steps.certificate "bound_certificate" members) ~default:level)
    | status, _ -> refused "the status %S does not go with the assignment" status
  in
  let fewest bound =
    let is_optimal = match claim with Optimum _ -> true | Bound _ -> false in
    if Z.gt bound instance.machine_count || (is_optimal && Z.lt bound instance.machine_count) then
      refused "`machines_bound` does not go with the status";
    (machines_mentioned instance rules, bound, listed Steps.certificate "machines_proof" members)
  in
  let infeasible = (instance.machine_count, Z.succ instance.machine_count, [ proof ]) in
  let refuted =
    Option.to_list (Option.map fewest (optional natural "machines_bound" members))
    @ if optional boolean "infeasible" members = Some true then [ infeasible ] else []
  in
  let stated (key, criterion) = Option.map (fun it -> (key, criterion, it)) (optional integer key members) in
  let keys = [ ("sum_squares", SumSquares); ("range", Range); ("makespan", Makespan) ] in
  let keys = match claim with Optimum _ -> (bound_key, criterion) :: keys | Bound _ -> keys in
  { instance; criterion; claim; proof; refuted; stated_loads = optional (list integer) "loads" members;
    stated_values = List.filter_map stated keys }
