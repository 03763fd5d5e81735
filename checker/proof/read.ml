(* Typed values out of JSON, and the three ways in which a line can fail. *)

exception Unreadable of string
exception Refused of string
exception Unhandled of string

type json = Yojson.Safe.t

let unreadable format = Printf.ksprintf (fun cause -> raise (Unreadable cause)) format
let refused format = Printf.ksprintf (fun cause -> raise (Refused cause)) format
let unhandled format = Printf.ksprintf (fun cause -> raise (Unhandled cause)) format

(* A key that is there twice could mean one thing here and another to the next reader. *)
let members what : json -> (string * json) list = function
  | `Assoc members when List.(length (sort_uniq String.compare (map fst members)) = length members) -> members
  | _ -> unreadable "%s must be an object that has no key twice" what

let optional read key members =
  match List.assoc_opt key members with None | Some `Null -> None | Some value -> Some (read key value)

let required read key members =
  match optional read key members with Some value -> value | None -> unreadable "`%s` is missing" key

let integer key : json -> Z.t = function
  | `Int number -> Z.of_int number
  | `Intlit digits -> Z.of_string digits
  | _ -> unreadable "`%s` must have whole numbers" key

let natural key value =
  match integer key value with number when Z.sign number >= 0 -> number | _ -> unreadable "`%s` is negative" key

let list read key : json -> _ list = function
  | `List items -> List.rev (List.rev_map (read key) items)
  | _ -> unreadable "`%s` must be an array" key

let text key : json -> string = function `String text -> text | _ -> unreadable "`%s` must be a text" key
let boolean key : json -> bool = function `Bool it -> it | _ -> unreadable "`%s` must be true or false" key

(* `evenload sql` gives a certificate as a text. *)
let embedded : json -> json = function `String text -> Yojson.Safe.from_string text | value -> value

let only keys what value =
  let members = members (Printf.sprintf "`%s`" what) value in
  match List.find_opt (fun (key, _) -> not (List.mem key keys)) members with
  | Some (key, _) -> refused "`%s` has the unknown key %S" what key
  | None -> members
