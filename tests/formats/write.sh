#!/usr/bin/env bash
# Writes a small finished run of each model, shape of data, method and back end into
# tests/formats/vN, where N is the version of the checkpoint. Run it once, for a new version. The
# files of a released version must never be written again.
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
printf '%s\n' name,age,team ann,31,red bo,45,red cy,28,blue di,52,blue \
    ed,39,red flo,23,blue >people.csv
printf '%s\n' from,to,weight ann,bo,2 ann,cy,1 bo,cy,3 cy,di,1 di,ed,2 \
    di,flo,3 ed,flo,1 >weighted.csv
printf '%s\n' x,y,z 1,2,0 3,1,1 2,2,0 1,3,NA 3,1,1 2,3,0 >ratings.csv

# fit NAME SETTING...
fit() {
    printf '%s\n' "${@:2}" sampler.chains=2 sampler.warmup=50 sampler.draws=10 \
        parallel.kernel=portable "output.file=$1.h5" >"$1.ini"
    "$stiefel" run "$1.ini" --force >/dev/null
}

for method in auto gibbs; do
    fit eigenmodel-$method data.network=network.csv sampler.method=$method
    fit bmf-$method model.type=bmf data.a=a.txt data.b=b.txt data.c=c.txt sampler.method=$method
done
fit svd-auto model.type=svd data.table=table.csv
fit pca-auto model.type=pca data.table=table.csv
fit moments data.network=network.csv parallel.likelihood=moments
fit node-effects data.network=network.csv model.node_effects=true data.covariates=people.csv
fit ordinal data.network=weighted.csv model.response=ordinal
fit directed data.network=network.csv data.kind=directed model.node_effects=true
fit two-mode data.network=network.csv data.kind=two-mode
fit ordinal-table model.type=svd model.response=ordinal data.table=ratings.csv
