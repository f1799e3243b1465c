using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Server.Tests.Simulation;

public sealed class RoundSimulationTests
{
    private const int Seeds = 300;

    private static readonly VerifierKey LogKey = VerifierKey.Parse(RoundSimulation.Signer.VerifierKey);

    [Fact]
    public void Whatever_the_store_does_no_receipt_is_lost_no_request_is_stored_twice_and_the_round_settles_once()
    {
        var (conflicts, receipts, late) = (0, 0, 0);
        for (var seed = 0; seed < Seeds; seed++)
        {
            var simulation = new RoundSimulation(seed);
            var failure = Record.Exception(() =>
            {
                simulation.Run();
                Check(simulation);
            });
            Assert.True(failure is null, $"Seed {seed}: {failure}");
            conflicts += simulation.Store.Conflicts;
            receipts += simulation.Answers.Count(answer => !answer.Answer.Refused);
            late += simulation.Entries.Count(entry => EntryText.Read(entry) is Closed { Reason: Closed.AtDeadline });
        }

        // The runs must really meet rivals, receipts, and both ways to close.
        Assert.True(
            conflicts > Seeds && receipts > 10 * Seeds && late is > Seeds / 10 and < Seeds * 9 / 10,
            $"{conflicts} conflicts, {receipts} receipts, {late} deadlines"
        );
    }

    [Fact]
    public void A_seed_fixes_the_whole_run()
    {
        static List<(int, int?)> Trace(RoundSimulation simulation)
        {
            simulation.Run();
            return simulation.Answers.ConvertAll(answer => (answer.Request, answer.Answer.Value?.Index));
        }

        Assert.Equal(Trace(new(7)), Trace(new(7)));
    }

    private static void Check(RoundSimulation simulation)
    {
        var entries = simulation.Entries;
        var acknowledged = simulation
            .Answers.Where(answer => !answer.Answer.Refused)
            .ToLookup(answer => answer.Request, answer => answer.Answer.Value!);
        Assert.All(acknowledged, copies => Assert.Single(copies.Select(Json).Distinct()));

        // Every caller retried until it was answered, so the log's bids are exactly the acknowledged ones.
        var receipts = acknowledged.Select(copies => copies.First()).OrderBy(receipt => receipt.Index).ToList();
        Assert.Equal(entries[1..^3], receipts.Select(receipt => receipt.Entry));
        Assert.All(receipts, receipt => Assert.True(EntryText.Read(receipt.Entry).At < RoundSimulation.Terms.ClosesAt));

        var latest = receipts
            .GroupBy(receipt => receipt.Bidder)
            .Select(own => own.Last())
            .OrderBy(receipt => receipt.Index)
            .ToList();
        var bundle = simulation.Bundle();
        BundleVerifier.Verify(bundle, LogKey);
        latest.ForEach(receipt => BundleVerifier.Verify(bundle, LogKey, receipt));

        var expected = Auctioneer.Settle(
            new(RoundSimulation.Terms, [.. latest.Where(receipt => receipt.Amount is not null).Select(AsBid)])
        );
        Assert.All(simulation.Outcomes.Append(bundle.Outcome), outcome => Assert.Equal(Json(expected), Json(outcome)));
    }

    private static Bid AsBid(Receipt receipt) => new(receipt.Bidder, Exact.Parse(receipt.Amount!));

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, AuctionJson.Options);
}
