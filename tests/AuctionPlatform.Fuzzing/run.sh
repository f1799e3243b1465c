#!/usr/bin/env bash
# Fuzzes one parser with AFL++: run.sh TARGET [SECONDS]. Prints each find, and exits 1 if there is one.
# With NO_BUILD=1 it uses the last build.
set -euo pipefail
cd "$(dirname "$0")/../.."
target=${1:?Name a target: numbers, json, tables, checkpoints, bundles, backups or connections.}
seconds=${2:-300}
project=tests/AuctionPlatform.Fuzzing
work=artifacts/fuzzing/$target
sharpfuzz=artifacts/fuzzing/tool/sharpfuzz

[ -n "${NO_BUILD:-}" ] || dotnet build $project --verbosity quiet
[ -x $sharpfuzz ] || dotnet tool install SharpFuzz.CommandLine --version 2.3.0 --tool-path "$(dirname $sharpfuzz)"

rm -rf "$work"
mkdir -p "$work/seeds"
cp -r $project/bin/Debug/net10.0 "$work/plain"
cp -r "$work/plain" "$work/traced"
for library in Mechanisms Domain Audit EventStore Tables; do
    $sharpfuzz "$work/traced/AuctionPlatform.$library.dll"
done

dotnet "$work/plain/AuctionPlatform.Fuzzing.dll" seed "$target" "$work/seeds"
AFL_SKIP_BIN_CHECK=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_NO_UI=1 AFL_FORKSRV_INIT_TMOUT=60000 \
    afl-fuzz -i "$work/seeds" -o "$work/out" -t 20000 -V "$seconds" \
    -- dotnet "$work/traced/AuctionPlatform.Fuzzing.dll" fuzz "$target" >"$work/afl.log" ||
    { tail -20 "$work/afl.log"; exit 2; }
grep -E '^(run_time|execs_done|corpus_count|edges_found|saved_crashes|saved_hangs) ' "$work/out/default/fuzzer_stats"

shopt -s nullglob
crashes=("$work"/out/default/crashes/id*)
hangs=("$work"/out/default/hangs/id*)
for hang in "${hangs[@]}"; do
    echo "$hang: took over 20 s"
done
dotnet "$work/plain/AuctionPlatform.Fuzzing.dll" replay "$target" "${crashes[@]}"
((${#crashes[@]} + ${#hangs[@]} == 0))
