using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Checks;

/// <summary>Holds each round's final log against what its bidders were told.</summary>
internal sealed class Inspection(Api api, Ledger ledger)
{
    /// <summary>Asks only the list, which wakes no round: those with a deadline must have settled by themselves.</summary>
    public Task WaitUntilListedAsSettledAsync(IReadOnlyCollection<Round> rounds) =>
        Wait.UntilAsync("every round is listed as settled", async () =>
        {
            var listed = new List<string>();
            for (var after = ""; after is not null; )
            {
                var page = (
                    await api.AsOperatorAsync(HttpMethod.Get, $"/v1/rounds?status=settled&limit=200{after}")
                ).Json;
                listed.AddRange(page["items"]!.AsArray().Select(round => (string)round!["id"]!));
                after = page["next"] is { } next ? $"&after={Uri.EscapeDataString(next.ToString())}" : null;
            }

            return !rounds.Select(round => round.Id).Except(listed).Any();
        });

    public async Task CheckAsync(IEnumerable<Round> rounds)
    {
        var key = VerifierKey.Parse((await api.AsOperatorAsync(HttpMethod.Get, "/v1/log-key")).Text);
        foreach (var round in rounds)
        {
            var bundle = await api.AsOperatorAsync(HttpMethod.Get, $"/v1/rounds/{round.Id}/audit");
            try
            {
                foreach (
                    var violation in bundle.Succeeded
                        ? Violations(round, bundle, key)
                        : [$"it has no bundle: {bundle.Text}"]
                )
                {
                    ledger.Violation($"Round {round.Id}: {violation}");
                }
            }
            catch (VerificationException failure)
            {
                ledger.Violation($"Round {round.Id} does not verify: {failure.Message}");
            }
        }
    }

    /// <summary>Runs <c>auction audit</c>, which also computes every draw again, and holds each bill to its budgets.</summary>
    public async Task AuditAsync(Testbed bed)
    {
        var key = (await api.AsOperatorAsync(HttpMethod.Get, "/v1/log-key")).Text.Trim();
        var start = new ProcessStartInfo("dotnet", [NodeProcess.Program, "audit", "--log-key", key])
        {
            RedirectStandardOutput = true,
            Environment = { ["AUCTION_URL"] = $"{bed.Front.Url}", ["AUCTION_KEY"] = bed.OperatorKey },
        };
        using var audit = Process.Start(start)!;
        var printed = await audit.StandardOutput.ReadToEndAsync();
        await audit.WaitForExitAsync();
        if (audit.ExitCode != 0)
        {
            ledger.Violation($"The audit fails: {printed}");
        }
    }

    private IEnumerable<string> Violations(Round round, Reply reply, VerifierKey key)
    {
        var bundle = reply.Json;
        var texts = bundle["entries"]!.AsArray().Select(entry => (string)entry!).ToList();
        var entries = texts.ConvertAll(text => JsonNode.Parse(text)!);
        foreach (var violation in ReceiptViolations(round, texts, key).Concat(BidViolations(round, entries)))
        {
            yield return violation;
        }

        if (entries.Count(entry => (string)entry["type"]! == "settled") is not 1 and var settlements)
        {
            yield return $"it settled {settlements} times.";
        }

        if (ledger.OutcomesOf(round.Id).Any(outcome => !JsonNode.DeepEquals(outcome, bundle["outcome"])))
        {
            yield return "a call to close it gave another outcome than its bundle holds.";
        }

        BundleVerifier.Verify(AuditFiles.ReadBundle(Encoding.UTF8.GetBytes(reply.Text)), key);
    }

    private IEnumerable<string> ReceiptViolations(Round round, List<string> entries, VerifierKey key)
    {
        var tree = new MerkleTree();
        entries.ForEach(entry => tree.Append(Encoding.UTF8.GetBytes(entry)));
        foreach (var receipt in ledger.ReceiptsOf(round.Id))
        {
            // Checkpoints that all match the final log cannot differ from each other.
            var checkpoint = key.Open(receipt.Checkpoint);
            if (entries.ElementAtOrDefault(receipt.Index) != receipt.Entry)
            {
                yield return $"the receipt for entry {receipt.Index} is not in the final log.";
            }
            else if (
                checkpoint.Size != receipt.Index + 1
                || !checkpoint.Root.Span.SequenceEqual(tree.RootAt(checkpoint.Size))
            )
            {
                yield return $"two checkpoints of size {checkpoint.Size} differ.";
            }
        }
    }

    private IEnumerable<string> BidViolations(Round round, List<JsonNode> entries)
    {
        // Every request was repeated until it was answered, so entries and receipts must pair off.
        var receipts = ledger.ReceiptsOf(round.Id).ToLookup(receipt => receipt.Index);
        foreach (var entry in entries.Where(entry => (string)entry["type"]! is "bid" or "withdrawn"))
        {
            var index = (int)entry["index"]!;
            if (receipts[index].Count() is not 1 and var count)
            {
                yield return count == 0
                    ? $"entry {index} ({entry["type"]}) has no receipt: a retried request was stored twice, or a refused one was stored."
                    : $"entry {index} answered {count} different requests.";
            }

            if ((DateTimeOffset)entry["at"]! > round.ClosesAt)
            {
                yield return $"entry {index} is stamped after the deadline.";
            }
        }
    }
}
