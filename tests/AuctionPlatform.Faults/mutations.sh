#!/bin/bash
# Shows that the harness works. It builds copies of the server that each lack one safeguard, and succeeds only if the
# harness fails on every one. Arguments go to the harness's "faults" command.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dotnet build "$root/tests/AuctionPlatform.Faults" -c Release -v quiet -p:RunAnalyzers=false
tar -C "$root" --exclude bin --exclude obj -c src .editorconfig global.json Directory.Build.props Directory.Packages.props | tar -C "$work" -x

# replace FILE OLD NEW
replace() {
  local text
  text=$(<"$work/$1")
  [[ $text == *"$2"* ]] || { echo "$1 no longer holds '$2'. Update this script." >&2; exit 2; }
  printf '%s\n' "${text/"$2"/"$3"}" > "$work/$1"
}

# expect_failure SAFEGUARD FILE ARGUMENTS...
expect_failure() {
  echo "== Without the $1"
  dotnet build "$work/src/AuctionPlatform.Cli" -c Release -v quiet -p:RunAnalyzers=false
  AUCTION_TEST_PROGRAM="$work/src/AuctionPlatform.Cli/bin/Release/net10.0/auction.dll" \
    dotnet run --project "$root/tests/AuctionPlatform.Faults" -c Release --no-build -- faults "${@:3}" | tee "$work/report" || true
  grep -q '^Round ' "$work/report" || { echo "The harness did not notice that the $1 was gone." >&2; exit 1; }
  cp "$root/$2" "$work/$2"
}

# Events go to the end of their stream, whatever its version.
store=src/AuctionPlatform.EventStore/Events/PostgresEventStore.cs
replace $store ' and s.version = b.expected' ''
replace $store 'set version = b.size' 'set version = s.version + b.size - b.expected'
replace $store 'e.stream, e.version, e.type' \
  'e.stream, e.version + coalesce((select s.version - b.expected from auction.mt_streams s join batch b on b.stream = s.id where s.id = e.stream), 0), e.type'
expect_failure 'version fence' $store "$@"

# No request is ever recognised as a repeat.
bids=src/AuctionPlatform.Server/Rounds/RoundBidding.cs
replace $bids 'writer.IndexOf(digest)' 'writer.IndexOf(null)'
expect_failure 'idempotency check' $bids "$@"

echo "The harness caught both."
