"""Plants one bug at a time in a copy of the checker, and fails unless its step-by-step tests catch each."""

import shutil
import subprocess
import sys
from pathlib import Path

# What the bug does, its file in checker/src, the right text, and the wrong one.
BUGS: list[tuple[str, str, str, str]] = [
    ("products wrap", "exact.rs", "self.checked_mul(other).ok_or(Overflow)", "Ok(self.wrapping_mul(other))"),
    ("products saturate", "exact.rs", "self.checked_mul(other).ok_or(Overflow)", "Ok(self.saturating_mul(other))"),
    ("the first case asks for too little", "root.rs", "value.checked_sub(1)", "value.checked_sub(2)"),
    ("a job below the mean is peeled", "counting.rs", "kind.size < room", "kind.size.plus(1)? < room"),
    ("a crowd has a job too many", "counting.rs", "before.max(first_heavy)", "before.max(first_heavy.max(1) - 1)"),
    ("the window loses an end", "room.rs", "beyond.abs_diff(possible) > 1", "beyond.abs_diff(possible) > 2"),
    ("the two caps leave a gap", "case.rs", "room.machines.minus(1)?.checked", "room.machines.minus(2)?.checked"),
    ("a cap on some loads binds all", "case.rs", "if cap.at_most == 0", "if cap.at_most <= 1"),
    ("a cut needs a job more", "case.rs", "needed <= total", "needed < total"),
    ("a joined job avoids too much", "case.rs", "a == first || a == second", "a >= first || a == second"),
    ("sand may follow a cap", "case.rs", "!self.rules.is_empty() || !self.apart.is_empty()", "false"),
    ("sand cannot top a set up", "costs.rs", "to.saturating_add(self.sand)", "to"),
    ("the limit on costs ignores the level", "costs.rs", "cost(mean, water)?", "cost(mean, mean)?"),
    ("penalties count against the schedule", "charges.rs", "i128).times(penalty.into())", "i128).times((-penalty).into())"),
    ("a share is too small", "prices.rs", "visit_sets(charges, share,", "visit_sets(charges, share - 1,"),
    ("a list is too short", "prices.rs", "as i128).minus(1)?.times", "as i128).minus(0)?.times"),
    ("a coarse column never carries", "table.rs", "size.div_ceil(span).to()?", "size.over(span)?.to()?"),
    ("the table skips a count", "table.rs", "left.min(lot.times(2)?)", "left.min(lot.times(3)?)"),
    ("a cap is paid too early", "cheap_sets.rs", "Some(next) <= self.last", "Some(next) < self.last"),
    ("halves miss the top of the window", "window.rs", "(least..=most).contains", "(least..most).contains"),
    ("a cover uses no set twice", "search.rs", "&list[place..]", "&list[place + 1..]"),
    ("a cover forgets the other sets", "search.rs", "[&others, &list", "[&[], &list"),
    ("a cover may follow sand", "search.rs", "case.sand > 0", "false"),
    ("a last set must be cheap", "search.rs", "charge) <= rest.allowance", "charge) < rest.allowance"),
    ("a needed family loses its last set", "search.rs", "(index as usize) < end", "(index as usize) + 1 < end"),
    ("a held set is barred", "ranking.rs", "At => (set.charge, set.jobs) <", "At => (set.charge, set.jobs) <="),
    ("a mark bars other families", "ranking.rs", "is_too_early && self", "is_too_early || false && self"),
    ("a set is still needed once it is held", "ranking.rs", "(left, None)", "(left, needed)"),
    ("sides may exchange no job", "sides.rs", "exchanged.fold(added, u64::min)", "exchanged.fold(added, u64::max)"),
    ("the sides leave a gap", "sides.rs", "(bound <= room.high)", "(bound < room.high)"),
    ("a fill may lack a set", "fill.rs", "Ok(_) => Ok(()),", "_ if true => Ok(()), Ok(_) => Ok(()),"),
    ("clusters may follow sand", "clusters/mod.rs", "case.sand > 0", "false"),
    ("a deal skips the mean", "clusters/mixes.rs", "let least = all.div", "let least = all.plus(1)?.div"),
    ("no mix is dealt twice", "clusters/mixes.rs", "ranked > group.ceiling", "ranked >= group.ceiling"),
    ("a mix may not raise its floor in full", "clusters/mixes.rs", "more > rise", "more > rise / 2"),
    ("a floor takes its last job", "clusters/stock.rs", "least[count] = least[count].min(", "least[count] = ("),
    ("each rise is a tier", "clusters/tiers.rs", "if is_steeper {", "if is_steeper && steepest.0 == 0 {"),
    ("a tier's window loses its top", "clusters/group.rs", "abs_diff(allowed) > 1", "abs_diff(allowed) > 2"),
    ("a job is placed on too few machines", "clusters/group.rs", "]) >= count", "]) > count"),
    ("unequal jobs change places", "clusters/sets.rs", "[other] != *job", "[other].size + 1 < job.size"),
    ("one half never has a whole count", "clusters/sets.rs", "in 0..=count {", "in 0..count.max(1) {"),
    ("halves of a mix miss the lowest load", "clusters/sets.rs", "more < low.sat", "more <= low.sat"),
    ("a count reaches too little", "clusters/sets.rs", "a.1.max(b.1)", "a.1.min(b.1)"),
    ("a lift keeps the claim's squares", "lift.rs", "wide_product(shift, work.plus(total)?)", "wide_product(shift, total)"),
    ("a lift keeps the capacity", "lift.rs", "capacity.saturating_add(shift)", "capacity"),
    ("no machine has its most jobs", "lift.rs", "jobs <= most", "jobs < most"),
    ("a vacant place is no job", "lift.rs", "(lift.job.plus(lift.spare)?, vacant), (lift.spare, taken)", "(lift.job, vacant), (lift.spare, taken), (lift.spare.times(vacant as u64)?, 1)"),
    ("a job is pinned to no machine", "lift.rs", "second < machines", "first < machines"),
    ("a peeled job may not fill the capacity", "root.rs", "peeled_largest <= capacity", "peeled_largest < capacity"),
]

CHECKOUT = Path(__file__).resolve().parent.parent
COPY = CHECKOUT / "target/planted/source"


def passes() -> bool:
    command = ["cargo", "test", "--quiet", "--package", "evenload-checker", "--lib", "--target-dir", "../build"]
    build = subprocess.run([*command, "--no-run"], cwd=COPY, capture_output=True, text=True, check=False)
    if build.returncode:
        sys.exit(build.stderr)
    return subprocess.run(command, cwd=COPY, capture_output=True, check=False).returncode == 0


def main() -> None:
    shutil.rmtree(COPY, ignore_errors=True)
    ignore = shutil.ignore_patterns("target", ".git")
    shutil.copytree(CHECKOUT, COPY, ignore=ignore, copy_function=shutil.copy)
    if not passes():
        sys.exit("The tests fail with no bug planted.")
    missed = 0
    for name, file, right, wrong in BUGS:
        if not all(word in f"{file}: {name}" for word in sys.argv[1:]):
            continue
        path = COPY / "checker/src" / file
        source = path.read_text()
        if source.count(right) != 1:
            sys.exit(f"{file} does not have `{right}` exactly once")
        path.write_text(source.replace(right, wrong))
        is_missed = passes()
        path.write_text(source)
        print("MISSED" if is_missed else "caught", f"{file}: {name}", flush=True)
        missed += is_missed
    sys.exit(f"{missed} planted bugs were missed" if missed else 0)


main()
