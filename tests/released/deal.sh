#!/bin/sh
# Usage: deal.sh PAUSE SEED. Schedules the five jobs of the set `small`: poorly at once, and after PAUSE
# seconds optimally, unless SEED is 0.
echo "dealing with seed $2" >&2
echo '{"assignment": [0, 0, 0, 1, 1]}'
sleep "$1"
[ "$2" = 0 ] || echo '{"assignment": [0, 0, 1, 1, 1], "optimal": true}'
