(* evenload-check: puts each line to the proved checker. A line is accepted only if its checks say so. *)

open Read
open Line

let usage =
  "usage: evenload-check [--seconds S] FILE...\n\n\
   Checks the lines of `evenload solve --json --certificate`. The file - is standard input. A line gets S seconds\n\
   (60) and 2 GB.\n\n\
   Exit codes: 0 all accepted, 1 some refused, 2 some unreadable or bad usage, 3 some not handled"

let most_words = 2_000_000_000 / 8

let require_stated line assignment =
  let loads = Proved.quick_loads line.instance assignment in
  if not (Option.fold ~none:true ~some:(List.equal Z.equal loads) line.stated_loads) then
    refused "`loads` is not the assignment's";
  let require (key, criterion, stated) =
    if not (Z.equal stated (Proved.value criterion loads)) then refused "`%s` is not the assignment's" key
  in
  List.iter require line.stated_values

let judge ({ instance; criterion; proof; _ } as line) =
  let require_schedule assignment =
    if not (Proved.check_schedule instance assignment) then refused "the assignment is no schedule, or breaks a rule"
  in
  let fail bound =
    match Proved.failing_step instance criterion bound proof with
    | Some step when Z.to_int step < List.length proof.steps_of ->
        refused "step %s fails, counting from 0 after any lift" (Z.to_string step)
    | Some _ -> refused "the certificate leaves a case open"
    | None -> refused "there are no machines"
  in
  let require_none (first, bound, proofs) =
    if not (Proved.check_fewest instance first bound proofs) then refused "it is not shown that the machines are too few"
  in
  List.iter require_none line.refuted;
  match line.claim with
  | Optimum assignment when Proved.check instance criterion assignment proof -> require_stated line assignment
  | Optimum assignment ->
      require_schedule assignment;
      fail (Proved.value criterion (Proved.quick_loads instance assignment))
  | Bound (bound, assignment) ->
      Option.iter (fun it -> require_schedule it; require_stated line it) assignment;
      if not (Proved.check_bound instance criterion bound proof) then fail bound

(* Raises [Unhandled] within [work] once it has taken too long or too much. *)
let within_limits seconds work =
  let tick = 0.1 and ticks = ref 0. in
  let look _ =
    ticks := !ticks +. 1.;
    if !ticks *. tick > seconds then unhandled "it takes more than %g s" seconds;
    if (Gc.quick_stat ()).heap_words > most_words then unhandled "it takes more than 2 GB"
  in
  let set_timer it = ignore (Unix.setitimer ITIMER_VIRTUAL { it_value = it; it_interval = it }) in
  Sys.set_signal Sys.sigvtalrm (Signal_handle look);
  set_timer tick;
  let stop () = Sys.set_signal Sys.sigvtalrm Signal_ignore; set_timer 0. in
  match work () with
  | () -> stop ()
  | exception failure ->
      stop ();
      if (Gc.quick_stat ()).heap_words > most_words / 2 then Gc.compact ();
      raise failure

let accepted = ref 0 and refusals = ref 0 and unreadables = ref 0 and unhandleds = ref 0

let note count verdict place cause =
  incr count;
  Printf.eprintf "%s: %s: %s\n%!" place verdict (String.map (fun it -> if it < ' ' then ' ' else it) cause)

let check_line seconds place text =
  match within_limits seconds (fun () -> judge (read text)) with
  | () -> incr accepted
  | exception Refused cause -> note refusals "refused" place cause
  | exception (Unreadable cause | Yojson.Json_error cause) -> note unreadables "unreadable" place cause
  | exception Unhandled cause -> note unhandleds "not handled" place cause
  | exception (Stack_overflow | Out_of_memory) -> note unhandleds "not handled" place "it needs a larger stack"

let check_file seconds path =
  let rec from number channel =
    match input_line channel with
    | exception End_of_file -> close_in channel
    | text ->
        let has_mark = number = 1 && String.starts_with ~prefix:"\xef\xbb\xbf" text in
        let text = String.trim (if has_mark then String.sub text 3 (String.length text - 3) else text) in
        if text <> "" then check_line seconds (Printf.sprintf "%s, line %d" path number) text;
        from (number + 1) channel
  in
  try from 1 (if path = "-" then stdin else open_in_bin path)
  with Sys_error cause -> note unreadables "unreadable" path cause

let () =
  let seconds, paths =
    match List.tl (Array.to_list Sys.argv) with
    | [ ("-h" | "--help") ] -> print_endline usage; exit 0
    | "--seconds" :: seconds :: paths -> (Option.value (float_of_string_opt seconds) ~default:0., paths)
    | paths -> (60., paths)
  in
  if not (seconds > 0.) || paths = [] then (prerr_endline usage; exit 2);
  (* Tables are large and short-lived, and the lists of jobs make the stack deep. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 8_000_000; space_overhead = 200 };
  List.iter (check_file seconds) paths;
  if !accepted + !refusals + !unreadables + !unhandleds = 0 then
    note unreadables "unreadable" (List.hd paths) "it has no lines";
  Printf.printf "%d accepted, %d refused, %d not handled, %d unreadable\n"
    !accepted !refusals !unhandleds !unreadables;
  exit (if !refusals > 0 then 1 else if !unreadables > 0 then 2 else if !unhandleds > 0 then 3 else 0)
