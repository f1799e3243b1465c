#!/usr/bin/env bash
# Fuzzes parsers with AFL++.
#   run.sh build                 builds and instruments the fuzzer
#   run.sh SECONDS TARGET...     runs each target from that build, two at a time (or JOBS)
# It prints each target's executions and finds, and each find's stack. It exits 1 if there is one.
set -euo pipefail
cd "$(dirname "$0")/../.."
project=tests/AuctionPlatform.Fuzzing
work=artifacts/fuzzing
program=AuctionPlatform.Fuzzing.dll

build() {
    local sharpfuzz=$work/tool/sharpfuzz
    dotnet build $project --verbosity quiet
    [ -x $sharpfuzz ] || dotnet tool install SharpFuzz.CommandLine --version 2.3.0 --tool-path $work/tool
    rm -rf $work/plain $work/traced
    cp -r $project/bin/Debug/net10.0 $work/plain
    cp -r $work/plain $work/traced
    for library in Mechanisms Domain Audit EventStore Tables Text; do
        $sharpfuzz $work/traced/AuctionPlatform.$library.dll
    done
    $sharpfuzz $work/traced/AuctionPlatform.Server.dll AuctionPlatform.Server.Series.Timetable
    $sharpfuzz $work/traced/auction.dll AuctionPlatform.Cli.Trustee AuctionPlatform.Cli.JsonDocuments
    $sharpfuzz $work/traced/Cronos.dll
}

fuzz() {
    local seconds=$1 target=$2 own=$work/runs/$2
    rm -rf "$own"
    mkdir -p "$own/seeds" "$own/tmp"
    export TMPDIR=$PWD/$own/tmp
    dotnet $work/plain/$program seed "$target" "$own/seeds"
    AFL_SKIP_BIN_CHECK=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_NO_UI=1 AFL_FAST_CAL=1 AFL_DISABLE_TRIM=1 \
        AFL_FORKSRV_INIT_TMOUT=60000 \
        afl-fuzz -i "$own/seeds" -o "$own/out" -x $project/words.dict -t 20000 -V "$seconds" \
        -- dotnet $work/traced/$program fuzz "$target" >"$own/afl.log" ||
        { tail -20 "$own/afl.log"; return 1; }

    shopt -s nullglob
    local crashes=("$own"/out/default/crashes/id*) hangs=("$own"/out/default/hangs/id*)
    awk -v target="$target" -v finds=$((${#crashes[@]} + ${#hangs[@]})) '{ stat[$1] = $3 } END {
        print target ": " stat["execs_done"] " executions in " stat["run_time"] " s, " stat["edges_found"] " edges, " finds " finds"
    }' "$own/out/default/fuzzer_stats"
    for hang in "${hangs[@]}"; do
        echo "$hang: took over 20 s"
    done
    ((${#crashes[@]} == 0)) || dotnet $work/plain/$program replay "$target" "${crashes[@]}"
    ((${#crashes[@]} + ${#hangs[@]} == 0))
}

if [ "${1:-}" = build ]; then
    build
elif [ $# -lt 2 ] || [ ! -d $work/traced ]; then
    echo "Run 'run.sh build', and then 'run.sh SECONDS TARGET...'. docs/testing.md lists the targets." >&2
    exit 2
elif [ $# -eq 2 ]; then
    fuzz "$1" "$2"
else
    printf '%s\n' "${@:2}" | xargs -n 1 -P "${JOBS:-2}" $project/run.sh "$1" || exit 1
fi
