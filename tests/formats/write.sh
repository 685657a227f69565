#!/usr/bin/env bash
# Writes a small finished run of each model and method into tests/formats/vN. Run it once, for a
# new format version. The files of a released version must never be written again.
set -euo pipefail
version=${1:?usage: tests/formats/write.sh vN}
here=$(cd "$(dirname "$0")" && pwd)
stiefel=${STIEFEL:-$here/../../build/stiefel}
mkdir -p "$here/$version"
cd "$here/$version"

printf '%s\n' ann,bo ann,cy bo,cy cy,di di,ed di,flo ed,flo >network.csv
printf '%s\n' '2 1 0' '1 0 1' '0 1 -1' >a.txt
printf '%s\n' '1 0.5' >b.txt
printf '%s\n' '1 0' '0 2' '1 1' >c.txt
printf '%s\n' x,y,z 1.5,2,0.1 -3,1,0.4 2,-2.5,0 0.5,1,-0.7 4,0.2,0.3 >table.csv

# fit MODEL METHOD DATA_SETTING...
fit() {
    local name=$1-$2
    printf '%s\n' '[model]' "type = $1" '[data]' "${@:3}" \
        '[sampler]' "method = $2" 'chains = 2' 'warmup = 50' 'draws = 10' \
        '[parallel]' 'kernel = portable' '[output]' "file = $name.h5" >"$name.ini"
    "$stiefel" run "$name.ini" --force >/dev/null
}

for method in auto gibbs; do
    fit eigenmodel $method 'network = network.csv'
    fit bmf $method 'a = a.txt' 'b = b.txt' 'c = c.txt'
done
fit svd auto 'table = table.csv'
fit pca auto 'table = table.csv'
