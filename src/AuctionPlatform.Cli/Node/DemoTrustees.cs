using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

/// <summary>
/// A round whose bids the node cannot read: three trustees hold the keys, and one of them never comes.
/// </summary>
internal sealed class DemoTrustees(
    Uri server,
    AuctionClient host,
    string path,
    TextWriter output,
    CancellationToken cancel
)
{
    private static readonly string[] Ids = ["guild", "notary", "absent"];

    private readonly Dictionary<string, (TrusteeKey PublicKey, AuctionClient Client)> _trustees = [];

    public async Task RunAsync(NewRound terms, IReadOnlyList<(AuctionClient Client, decimal Amount)> bidders)
    {
        foreach (var id in Ids)
        {
            var (publicKey, _) = TrusteeFolder.Create(Path.Combine(path, id), $"example.org/{id}");
            var account = await host.CreateTrusteeAsync(id, publicKey.ToString(), cancel);
            _trustees[id] = (publicKey, new(server, account.Key));
        }

        TrusteeKey[] keys = [.. _trustees.Values.Select(trustee => trustee.PublicKey)];
        var (round, receipts) = await BidInTimeAsync(terms, bidders, keys);
        output.WriteLine(
            $"\nRound '{round.Id}' names the trustees {string.Join(", ", Ids)}, and any two can open it. Its "
                + $"{receipts.Length} bids were sealed by the bidders themselves, so the node cannot read them.\n"
        );
        while ((await host.GetRoundAsync(round.Id, cancel: cancel)).Status == RoundStatus.Open)
        {
            await Task.Delay(100, cancel);
        }

        var logKey = VerifierKey.Parse(await host.GetLogKeyAsync(cancel));
        do
        {
            await WorkAsync(Ids[0], logKey);
            await WorkAsync(Ids[1], logKey);
        } while ((await host.GetTrusteeProgressAsync(round.Id, cancel)).Confirmed.Count < 2);

        var copy = await bidders[0].Client.GetAuditBundleAsync(round.Id, cancel);
        var verified = BundleVerifier.Verify(copy, logKey, receipts[0], allowPartial: true).RequireTrustees(copy, keys);
        output.WriteLine(
            $"\nThe private copy of '{receipts[0].Bidder}' shows no rival's bid, but says who checked them:\n"
        );
        output.WriteLine(VerificationReport.Of(verified));
    }

    /// <summary>The deadline is seconds away, so a slow machine may need another round with more time.</summary>
    private async Task<(RoundView Round, Receipt[] Receipts)> BidInTimeAsync(
        NewRound terms,
        IReadOnlyList<(AuctionClient Client, decimal Amount)> bidders,
        TrusteeKey[] keys
    )
    {
        for (var seconds = 2; ; seconds *= 2)
        {
            try
            {
                var request = terms with
                {
                    Id = $"sealed-{seconds}s",
                    ClosesAt = DateTimeOffset.UtcNow.AddSeconds(seconds),
                    MinBids = bidders.Count,
                    Trustees = new(Ids, Threshold: 2),
                };
                var round = await host.CreateRoundAsync(request, cancel);
                var options = new SealingOptions { Trustees = keys };
                var bids = bidders.Select(bidder =>
                    bidder.Client.BidSealedAsync(round.Id, bidder.Amount, options, cancel)
                );
                return (round, await Task.WhenAll(bids));
            }
            catch (AuctionApiException late) when (IsLate(late.Problem.Code) && seconds < 60)
            {
                // With too few bids, that round cancels itself.
            }
        }
    }

    private static bool IsLate(string code) =>
        new[] { ErrorCodes.DeadlinePassed, ErrorCodes.RoundClosed, ErrorCodes.RoundCancelled }.Any(late =>
            late.Name == code
        );

    private async Task WorkAsync(string id, VerifierKey logKey)
    {
        using var folder = TrusteeFolder.Open(Path.Combine(path, id));
        var worker = new TrusteeWorker(
            folder,
            _trustees[id].Client,
            logKey,
            done => output.WriteLine($"  {id, -8}{done}"),
            trouble => throw new CommandException(trouble, ExitCodes.Refused)
        );
        await worker.RunOnceAsync(cancel);
    }
}
